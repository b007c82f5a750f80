"""Recording payments and applying credits, never beyond what is outstanding."""

from collections.abc import Iterator
from decimal import Decimal
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from foundation.errors import Conflict, Invalid, Problem
from foundation.money.formats import format_money
from foundation.money.rounding import ZERO
from foundation.money.validators import minor_unit_problems
from foundation.records.comments import clean_comment
from foundation.records.queries import find
from foundation.records.validation import field_problems
from invoices.inputs import PaymentInput
from invoices.models import Invoice, Payment
from invoices.queries.payable import Payable, payable_of
from invoices.queries.payee import Payee
from invoices.queries.payments import payments_visible_to
from invoices.services.settling import settle, unsettle
from invoices.services.storage import lock_invoice, lock_orders_of, reload, require_not_void
from invoices.services.voiding import drop_unpaid_surplus
from organization.access import Actor
from organization.roles import Permission


@transaction.atomic
def record_payment(
    invoice_id: UUID, data: PaymentInput, *, actor: Actor, version: int | None = None
) -> Payment:
    """Record a payment, a supplier's refund of a credit, or a credit set against an invoice."""
    invoice = lock_invoice(invoice_id, actor=actor, needing=Permission.PAY, version=version)
    _require_released(invoice)
    # So that a return cannot slip in between the look at what is withheld and the payment.
    lock_orders_of(invoice)

    payment = Payment(
        invoice=invoice,
        amount=data.amount,
        discount=data.discount,
        paid_on=data.paid_on or invoice.company.today(),
        method=data.method,
        reference=data.reference,
    )
    payable = payable_of(invoice, payment.paid_on, with_money=not data.credit_note)

    problems = field_problems(payment) or list(_figure_problems(payment))
    if data.credit_note:
        problems += _set_credit_note(payment, data.credit_note)
    else:
        problems += _set_account(payment, data.bank_account, payable.payee)
    if problems:
        raise Invalid(problems)

    _require_room(payment, payable)
    _require_discount_earned(payment, payable)
    settle(payment, actor=actor)
    return payment


@transaction.atomic
def reverse_payment(payment_id: UUID, *, actor: Actor, reason: str) -> Payment:
    payments = payments_visible_to(actor)
    lock_invoice(find(payments, payment_id).invoice_id, actor=actor, needing=Permission.PAY)
    payment = find(payments, payment_id)

    if payment.is_reversed:
        raise Conflict("already_reversed", _("This payment has been reversed already."))
    if payment.credit_note and payment.credit_note.credits_id == payment.invoice_id:
        message = _("%s corrects this invoice, so it stays applied. Void it if it is mistaken.")
        raise Conflict("credit_corrects_invoice", message % payment.credit_note.title)

    reason = clean_comment(reason, "reason", required=True)
    unsettle(payment, actor=actor, reason=reason)
    if payment.carried_from_id:
        drop_unpaid_surplus(payment.invoice_id, actor=actor, reason=reason)
    return find(payments, payment_id)


def _require_released(invoice: Invoice) -> None:
    require_not_void(invoice)
    if not invoice.is_counted:
        message = _(
            "%s is held, so it cannot be paid or applied. Clear its discrepancies, or accept it."
        )
        raise Conflict(
            "invoice_held",
            message % (invoice if invoice.is_held else invoice.credits or invoice).title,
        )


def _figure_problems(payment: Payment) -> Iterator[Problem]:
    invoice = payment.invoice
    yield from minor_unit_problems(payment.amount, invoice.currency, ("amount",))
    yield from minor_unit_problems(payment.discount, invoice.currency, ("discount",))


def _require_discount_earned(payment: Payment, payable: Payable) -> None:
    if not payment.discount:
        return

    allowed = payable.discount_allowed if not payment.credit_note else ZERO
    if payment.discount > allowed:
        message = _("The terms allow a discount of %s on that day.")
        raise Invalid.field("discount", "too_large", message % payable.money(allowed))

    if payment.amount + payment.discount < payable.amount:
        message = _(
            "The discount goes with the payment that settles the invoice. Pay %s with it, "
            "or leave it out for now."
        )
        rest = payable.money(payable.amount - payment.discount)
        raise Invalid.field("discount", "part_payment", message % rest)


def _set_credit_note(payment: Payment, note_id: UUID) -> Iterator[Problem]:
    invoice = payment.invoice
    peers = Invoice.objects.filter(
        company=invoice.company, vendor=invoice.vendor, currency=invoice.currency
    )
    note = peers.filter(pk=note_id).first()

    if note is None or not note.is_credit or invoice.is_credit:
        message = _("Choose a credit of the same company, vendor and currency as the invoice.")
        yield Problem(("credit_note",), "unknown", message)
    else:
        payment.credit_note = reload(note.pk)
        _require_released(payment.credit_note)


def _set_account(payment: Payment, chosen: UUID | None, payee: Payee) -> Iterator[Problem]:
    account = payee.account
    if chosen:
        account = next((each for each in payee.choices if each.pk == chosen), None)
        if account is None:
            message = _("This is not a confirmed account of the vendor, and was none on that day.")
            yield Problem(("bank_account",), "unknown", message)

    if not payment.invoice.is_credit:
        payment.bank_account = account


def _require_room(payment: Payment, payable: Payable) -> None:
    invoice, note = payment.invoice, payment.credit_note
    settled = payment.amount + payment.discount

    message = _(
        "%(title)s has %(limit)s outstanding, so this is %(excess)s too much. Record at most that."
    )
    _require_within(invoice, settled, abs(invoice.outstanding), "overpayment", message)
    if note:
        _require_within(note, payment.amount, abs(note.outstanding), "overpayment", message)

    if payable.withheld:
        message = _("Only %(limit)s of %(title)s can be paid now, so this is %(excess)s too much.")
        _require_within(
            invoice, settled, payable.amount, "payment_withheld", message, payable.explanation
        )


def _require_within(
    invoice: Invoice, amount: Decimal, limit: Decimal, code: str, message: str, why: str = ""
) -> None:
    if amount > limit:
        message %= {
            "title": invoice.title,
            "limit": format_money(limit, invoice.currency),
            "excess": format_money(amount - limit, invoice.currency),
        }
        message = f"{message} {why}".strip()
        raise Conflict(code, message, [Problem(("amount",), code, message)])
