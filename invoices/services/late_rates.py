"""Converting an invoice that was released before there was an exchange rate for it."""

from decimal import Decimal
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from foundation.audit.services import logged
from foundation.errors import Conflict
from foundation.locales import format_day
from invoices.models import Invoice
from invoices.queries.invoices import orders_of
from invoices.services.budgeting import post_invoice
from invoices.services.storage import lock_invoice, reload
from organization.access import Actor
from organization.queries import exchange_rate
from organization.roles import Permission


@transaction.atomic
def apply_exchange_rate(invoice_id: UUID, *, actor: Actor, version: int | None = None) -> Invoice:
    """The rate of its own date, once. Its credit notes follow, since they give back at its rate."""
    invoice = lock_invoice(
        invoice_id, actor=actor, needing=Permission.ENTER_INVOICES, version=version
    )
    if not lacks_rate(invoice):
        message = _("%s is not a released document without an exchange rate.")
        raise Conflict("wrong_status", message % invoice.title)
    if (rate := rate_for(invoice)) is None:
        raise no_rate(invoice)

    _apply(invoice, rate, actor)
    post_invoice(invoice, "rate_applied", actor=actor)

    notes = invoice.credit_notes.filter(is_counted=True, currency=invoice.currency)
    for note in map(reload, notes.values_list("pk", flat=True)):
        if lacks_rate(note):
            _apply(note, rate_for(note) or rate, actor)
        post_invoice(note, "rate_applied", actor=actor)
    return invoice


def lacks_rate(invoice: Invoice) -> bool:
    return invoice.is_counted and invoice.exchange_rate is None


def rate_for(invoice: Invoice) -> Decimal | None:
    return exchange_rate(invoice.currency, invoice.company.currency, invoice.issue_date)


def no_rate(invoice: Invoice) -> Conflict:
    message = _(
        "There is no exchange rate from %(currency)s to %(base)s for %(day)s. An admin can add one."
    )
    words = {"currency": invoice.currency, "base": invoice.company.currency}
    return Conflict("no_rate", message % {**words, "day": format_day(invoice.issue_date)})


def _apply(invoice: Invoice, rate: Decimal, actor: Actor) -> None:
    first = next(iter(orders_of(invoice)), None)
    of_order = first.exchange_rate if first and first.currency == invoice.currency else None

    with logged(invoice, "rate_applied", author=actor, details={"rate": rate}):
        invoice.exchange_rate = rate
        invoice.order_rate = invoice.order_rate or (of_order if of_order != rate else None)
