from invoices.models.discrepancies import Code, Discrepancy
from invoices.models.invoices import Invoice, InvoiceKind, InvoiceOrder, MatchStatus, Source
from invoices.models.lines import InvoiceLine, LineKind
from invoices.models.originals import Original
from invoices.models.payments import Payment

__all__ = [
    "Code",
    "Discrepancy",
    "Invoice",
    "InvoiceKind",
    "InvoiceLine",
    "InvoiceOrder",
    "LineKind",
    "MatchStatus",
    "Original",
    "Payment",
    "Source",
]
