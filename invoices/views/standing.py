"""Where an invoice stands, in one word."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from invoices.models import Invoice, Payment
from invoices.queries.payable import Payable, payable_of


class Standing(models.TextChoices):
    HELD = "held", _("Held")
    PENDING_APPROVAL = "pending_approval", _("Pending approval")
    WAITS = "waits", _("Waits with its invoice")
    TO_PAY = "to_pay", _("To pay")
    PARTLY_PAID = "partly_paid", _("Partly paid")
    OVERDUE = "overdue", _("Overdue")
    PAID = "paid", _("Paid")
    CREDITED = "credited", _("Credited")
    UNUSED = "unused", _("Credit to use")
    USED = "used", _("Credit used")
    VOID = "void", _("Void")


def standing_of(invoice: Invoice, payable: Payable | None = None) -> Standing:
    """A list hands in each row's `payable`, to save the queries."""
    if invoice.is_void:
        return Standing.VOID
    if invoice.is_held:
        return Standing.PENDING_APPROVAL if invoice.awaits_approval else Standing.HELD
    if not invoice.is_counted:
        return Standing.WAITS
    if invoice.is_credit:
        return Standing.UNUSED if invoice.outstanding else Standing.USED
    if not invoice.outstanding:
        return Standing.CREDITED if _is_credited(payable or payable_of(invoice)) else Standing.PAID
    if invoice.due_date and invoice.due_date < invoice.company.today():
        return Standing.OVERDUE
    return Standing.PARTLY_PAID if invoice.is_settled_in_part else Standing.TO_PAY


def _is_credited(payable: Payable) -> bool:
    settled = payable.settled
    return bool(settled.credits) and not settled.money and not payable.invoice.advance_used


def reasons_held(invoice: Invoice) -> str:
    """The kinds of its discrepancies, each once."""
    found = invoice.discrepancies if invoice.is_held else ()
    return ", ".join(dict.fromkeys(str(each.code.label) for each in found))


def payment_kind(payment: Payment) -> str:
    kind = _("Refund") if payment.invoice.is_credit else _("Payment")
    kind = _("Credit applied") if payment.credit_note_id else kind
    return str(_("%s carried over") % kind if payment.carried_from_id else kind)
