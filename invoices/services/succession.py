"""Putting a corrected invoice in the place of its originals. The caller holds the payables lock."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from django.utils.translation import gettext as _

from foundation.locales import for_anyone
from foundation.money.parts import worth
from foundation.money.rounding import ZERO
from invoices.models import Invoice, InvoiceLine, InvoiceOrder, MatchStatus, Payment, Source
from invoices.queries.advances import advances_on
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
    """Money that `invoice` calls prepaid, or does not ask for, becomes an advance.

    What is left of a credit is free again.
    """
    if not payments:
        return

    discount = _discount_kept(payments, invoice)
    room, prepaid = invoice.outstanding - discount, _prepaid_by_payments(invoice)

    parts, aside = [], []
    for payment in payments:
        early = ZERO if payment.credit_note_id else min(payment.amount, prepaid)
        amount = min(payment.amount - early, room)
        prepaid, room = prepaid - early, room - amount

        if amount:
            parts.append(_Part(payment, amount))
        if amount < payment.amount and not payment.credit_note_id:
            aside.append(_Part(payment, payment.amount - amount))

    in_money = [part for part in parts if not part.payment.credit_note_id]
    for part in parts:
        is_last = bool(in_money) and part is in_money[-1]
        _settle_again(replace(part, discount=discount) if is_last else part, invoice, actor)

    if aside:
        advance = _advance_for(sum((each.amount for each in aside), ZERO), invoice, actor)
        for part in aside:
            _settle_again(part, advance, actor)


def _discount_kept(payments: Sequence[Payment], invoice: Invoice) -> Decimal:
    """The discount that was earned, at the same rate on a lower amount."""
    taken = sum((each.discount for each in payments), ZERO)
    settled = taken + sum(each.amount for each in payments if not each.credit_note_id)
    return min(taken, worth(taken, settled, invoice.outstanding, invoice.currency))


def _prepaid_by_payments(invoice: Invoice) -> Decimal:
    """What it states as prepaid, and its orders' advances do not explain."""
    advances = advances_on([link.order_id for link in invoice.link_list])
    unused = (each.unused for (_id, code), each in advances.items() if code == invoice.currency)
    return max(invoice.prepaid - sum(unused, ZERO), ZERO)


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
        source=Source.CARRIED,
        match_status=MatchStatus.MATCHED,
        is_counted=True,
        entered_by=actor.user,
        comment=_("Paid on what %s replaces. The supplier did not issue this.") % invoice.title,
    )
    for name in ("company", "vendor", "currency", "issue_date", "year", "exchange_rate"):
        setattr(advance, name, getattr(invoice, name))
    advance.subtotal = advance.total = advance.amount_due = advance.outstanding = amount

    name = _("%s overpaid") if amount > invoice.prepaid else _("%s prepaid")
    advance.number = stem = name % invoice.number[:80]
    advance.number_key, serial = number_key(advance.number), 1
    while duplicate_of(advance):
        serial += 1
        advance.number = f"{stem} {serial}"
        advance.number_key = number_key(advance.number)

    line = InvoiceLine(invoice=advance, position=1, description=_("Paid earlier"))
    line.unit_price = line.net = amount
    advance.line_list = [line]
    advance.link_list = [
        InvoiceOrder(invoice=advance, order_id=link.order_id) for link in invoice.link_list[:1]
    ]
    store(advance, {}, "created", actor=actor)
    return advance
