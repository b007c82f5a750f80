"""Putting a corrected invoice in the place of its originals. The caller holds the payables lock."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext as _

from foundation.locales import for_anyone
from foundation.money.rounding import ZERO
from invoices.models import Invoice, InvoiceLine, InvoiceOrder, MatchStatus, Payment
from invoices.queries.duplicates import duplicate_of, number_key
from invoices.queries.replacements import replacement_obstacle
from invoices.services.settling import settle, unsettle
from invoices.services.storage import reload, store
from organization.access import Actor


@dataclass(frozen=True, slots=True)
class _Part:
    """Of a payment that is carried over."""

    payment: Payment
    amount: Decimal
    discount: Decimal = ZERO


def lift_payments(invoice: Invoice, originals: list[Invoice], *, actor: Actor) -> list[Payment]:
    """Reverse the originals' payments, so that they can be voided. Money comes before credits."""
    if obstacle := replacement_obstacle(invoice, originals):
        raise obstacle

    payments = Payment.objects.filter(invoice__in=originals, reversed_at=None)
    lifted = sorted(payments, key=lambda each: (bool(each.credit_note_id), each.created_at))
    for payment in lifted:
        unsettle(payment, actor=actor, reason=_("Carried over to %s.") % invoice.title)
    return lifted


def carry_over(payments: Sequence[Payment], invoice: Invoice, *, actor: Actor) -> None:
    """Money beyond what `invoice` asks for becomes an advance. A credit's rest is free again."""
    room, overpaid = invoice.outstanding, []
    for payment in payments:
        amount = min(payment.amount, room)
        # Money that was paid counts before a discount that was taken.
        later = sum(each.amount for each in payments[payments.index(payment) + 1 :])
        discount = min(payment.discount, max(room - amount - later, ZERO))
        room -= amount + discount

        if amount:
            _settle_again(_Part(payment, amount, discount), invoice, actor)
        if amount < payment.amount and not payment.credit_note_id:
            overpaid.append(_Part(payment, payment.amount - amount))

    if overpaid:
        advance = _advance_for(sum((each.amount for each in overpaid), ZERO), invoice, actor)
        for part in overpaid:
            _settle_again(part, advance, actor)


def _settle_again(part: _Part, invoice: Invoice, actor: Actor) -> None:
    earlier = part.payment
    payment = Payment(
        invoice=invoice,
        credit_note=reload(earlier.credit_note_id) if earlier.credit_note_id else None,
        amount=part.amount,
        discount=part.discount,
        carried_from=earlier,
    )
    for name in ("paid_on", "method", "reference", "bank_account"):
        setattr(payment, name, getattr(earlier, name))
    settle(payment, actor=actor)


@for_anyone()
def _advance_for(amount: Decimal, invoice: Invoice, actor: Actor) -> Invoice:
    """The supplier has not earned it, so it is set against later invoices or refunded."""
    advance = Invoice(
        is_advance=True,
        match_status=MatchStatus.MATCHED,
        is_counted=True,
        entered_by=actor.user,
        comment=_("Paid beyond what %s asks for. The supplier did not issue this.") % invoice.title,
    )
    for name in ("company", "vendor", "currency", "issue_date", "year", "exchange_rate"):
        setattr(advance, name, getattr(invoice, name))
    advance.subtotal = advance.total = advance.amount_due = advance.outstanding = amount

    advance.number = _("%s overpaid") % invoice.number[:80]
    advance.number_key, serial = number_key(advance.number), 1
    while duplicate_of(advance):
        serial += 1
        advance.number = f"{_('%s overpaid') % invoice.number[:80]} {serial}"
        advance.number_key = number_key(advance.number)

    line = InvoiceLine(invoice=advance, position=1, description=_("Overpayment"))
    line.unit_price = line.net = amount
    advance.line_list = [line]
    advance.link_list = [
        InvoiceOrder(invoice=advance, order_id=link.order_id) for link in invoice.link_list[:1]
    ]
    store(advance, {}, "created", actor=actor)
    return advance
