"""Moving what is outstanding. The caller holds the company's payables lock, and has checked."""

from decimal import Decimal

from django.utils import timezone

from foundation.audit.services import log, logged
from foundation.records.snapshots import Change
from invoices.models import Invoice, Payment
from invoices.services.storage import reload
from organization.access import Actor


def settle(payment: Payment, *, actor: Actor) -> None:
    """Store a new payment, and take it off its invoice and off any credit note that funds it."""
    payment.company, payment.currency = payment.invoice.company, payment.invoice.currency
    payment.created_by = actor.user
    log(payment, "created", author=actor, change=Change(after=payment.snapshot()))

    event = "credit_applied" if payment.credit_note else "paid"
    _take_off(payment.invoice, payment.amount + payment.discount, event, payment, actor=actor)
    if payment.credit_note:
        _take_off(payment.credit_note, payment.amount, event, payment, actor=actor)


def unsettle(payment: Payment, *, actor: Actor, reason: str) -> None:
    with logged(payment, "reversed", author=actor, comment=reason):
        payment.reversed_at, payment.reversal_reason = timezone.now(), reason

    parts = [(payment.invoice_id, payment.amount + payment.discount)]
    parts += [(payment.credit_note_id, payment.amount)] if payment.credit_note_id else []
    for invoice_id, amount in parts:
        _take_off(
            reload(invoice_id), -amount, "payment_reversed", payment, actor=actor, comment=reason
        )


def apply_to_corrected(note: Invoice, *, actor: Actor) -> None:
    """A credit note goes to the invoice that it names, as far as that is still unpaid."""
    assert note.credits_id
    invoice = reload(note.credits_id)
    if (amount := min(note.outstanding, invoice.outstanding)) > 0:
        payment = Payment(invoice=invoice, credit_note=note, amount=amount, paid_on=note.issue_date)
        settle(payment, actor=actor)


def _take_off(
    invoice: Invoice,
    amount: Decimal,
    event: str,
    payment: Payment,
    *,
    actor: Actor,
    comment: str = "",
) -> None:
    details = {"payment": payment.pk, "amount": abs(amount)}
    with logged(invoice, event, author=actor, comment=comment, details=details):
        invoice.outstanding -= amount if invoice.amount_due > 0 else -amount
