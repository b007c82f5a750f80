"""When an invoice falls due, its early-payment discount, and its exchange rate."""

from collections.abc import Sequence
from datetime import date, timedelta

from foundation.money.parts import worth
from foundation.money.rounding import HUNDRED, ZERO
from invoices.models import Invoice
from organization.queries import exchange_rate
from procurement.models import PurchaseOrder


def apply_payment_terms(
    invoice: Invoice, orders: Sequence[PurchaseOrder], *, stated_due_date: date | None
) -> None:
    """The order's terms, or else the vendor's. Also the exchange rate, which is the order's too."""
    first = orders[0] if orders else None
    if first and first.currency == invoice.currency and first.exchange_rate:
        invoice.exchange_rate = first.exchange_rate
    else:
        base = invoice.company.currency
        invoice.exchange_rate = exchange_rate(invoice.currency, base, invoice.issue_date)

    invoice.due_date, invoice.discount_until, invoice.early_discount = stated_due_date, None, ZERO
    terms = first or invoice.vendor
    if terms is None or invoice.is_credit:
        return

    if not stated_due_date and terms.payment_days is not None:
        invoice.due_date = invoice.issue_date + timedelta(terms.payment_days)
    invoice.due_date = invoice.due_date or (first.due_date if first else None)

    if terms.early_discount_percent and terms.early_discount_days is not None:
        invoice.discount_until = invoice.issue_date + timedelta(terms.early_discount_days)
        invoice.early_discount = worth(
            abs(invoice.amount_due), HUNDRED, terms.early_discount_percent, invoice.currency
        )
