"""When an invoice falls due, its early-payment discount, and its exchange rate."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal

from foundation.money.parts import worth
from foundation.money.rounding import HUNDRED, ZERO
from foundation.parties.models import PaymentTerms
from invoices.models import Invoice
from organization.queries import exchange_rate
from procurement.models import PurchaseOrder


def apply_payment_terms(
    invoice: Invoice, orders: Sequence[PurchaseOrder], *, stated_due_date: date | None
) -> None:
    """The order's terms, or else the vendor's, unless the supplier's own file is kinder.

    `stated_due_date` is one that a clerk or a program gave. It stays.
    """
    order = orders[0] if orders else None
    _set_rates(invoice, order)

    invoice.due_date, invoice.discount_until, invoice.early_discount = stated_due_date, None, ZERO
    if invoice.is_credit:
        invoice.due_date = stated_due_date or invoice.stated_due_date
        return

    terms = order or invoice.vendor
    if not stated_due_date:
        agreed = terms.due_on(invoice.issue_date) if terms else None
        agreed = agreed or (order.due_date if order else None)
        invoice.due_date = max(filter(None, [agreed, invoice.stated_due_date]), default=None)

    if discounts := list(_discounts(invoice, terms)):
        invoice.early_discount, invoice.discount_until = max(discounts)


def _set_rates(invoice: Invoice, order: PurchaseOrder | None) -> None:
    """At its own date. A credit note takes its invoice's rate, so that the two cancel out."""
    ordered = order.exchange_rate if order and order.currency == invoice.currency else None
    corrected = invoice.credits.exchange_rate if invoice.credits else None

    own = corrected or exchange_rate(invoice.currency, invoice.company.currency, invoice.issue_date)
    invoice.exchange_rate = own or ordered
    invoice.order_rate = None if ordered == invoice.exchange_rate else ordered


def _discounts(invoice: Invoice, terms: PaymentTerms | None) -> Iterator[tuple[Decimal, date]]:
    due = abs(invoice.amount_due)
    if invoice.stated_discount_until and 0 < invoice.stated_discount < due:
        yield invoice.stated_discount, invoice.stated_discount_until

    agreed = terms.understood if terms else None
    if agreed and agreed.discount_percent and agreed.discount_days is not None:
        amount = worth(due, HUNDRED, agreed.discount_percent, invoice.currency)
        yield amount, invoice.issue_date + timedelta(agreed.discount_days)
