"""Where an invoice stands, in one word."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from invoices.models import Invoice, Payment


class Standing(models.TextChoices):
    HELD = "held", _("Held")
    PENDING_APPROVAL = "pending_approval", _("Pending approval")
    WAITS = "waits", _("Waits with its invoice")
    TO_PAY = "to_pay", _("To pay")
    PARTLY_PAID = "partly_paid", _("Partly paid")
    OVERDUE = "overdue", _("Overdue")
    PAID = "paid", _("Paid")
    UNUSED = "unused", _("Credit to use")
    USED = "used", _("Credit used")
    VOID = "void", _("Void")


def standing_of(invoice: Invoice) -> Standing:
    if invoice.is_void:
        return Standing.VOID
    if invoice.is_held:
        return Standing.PENDING_APPROVAL if invoice.awaits_approval else Standing.HELD
    if not invoice.is_counted:
        return Standing.WAITS
    if invoice.is_credit:
        return Standing.UNUSED if invoice.outstanding else Standing.USED
    if not invoice.outstanding:
        return Standing.PAID
    if invoice.due_date and invoice.due_date < invoice.company.today():
        return Standing.OVERDUE
    return Standing.PARTLY_PAID if invoice.is_settled_in_part else Standing.TO_PAY


def reasons_held(invoice: Invoice) -> str:
    """The kinds of its discrepancies, each once."""
    found = invoice.discrepancies if invoice.is_held else ()
    return ", ".join(dict.fromkeys(str(each.code.label) for each in found))


def payment_kind(payment: Payment) -> str:
    if payment.credit_note_id:
        return str(_("Credit applied"))
    return str(_("Refund") if payment.invoice.is_credit else _("Payment"))
