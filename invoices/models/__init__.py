from invoices.models.discrepancies import Code, Discrepancy
from invoices.models.invoices import Invoice, InvoiceKind, InvoiceOrder, MatchStatus, Source
from invoices.models.lines import InvoiceLine, LineKind
from invoices.models.originals import Original
from invoices.models.payments import Payment
from invoices.models.search import InvoiceText

__all__ = [
    "Code",
    "Discrepancy",
    "Invoice",
    "InvoiceKind",
    "InvoiceLine",
    "InvoiceOrder",
    "InvoiceText",
    "LineKind",
    "MatchStatus",
    "Original",
    "Payment",
    "Source",
]
