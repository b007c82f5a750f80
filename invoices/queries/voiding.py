"""What must be undone before an invoice is voided. Pages ask too, to say so beforehand."""

from django.utils.translation import gettext as _

from foundation.errors import Conflict
from invoices.models import Invoice


def voiding_obstacle(invoice: Invoice) -> Conflict | None:
    if note := invoice.credit_notes.filter(voided_at=None).first():
        message = _("%s corrects it. Void that first.")
        return Conflict("invoice_has_credit_notes", message % note.title)
    return payment_obstacle(invoice)


def payment_obstacle(invoice: Invoice) -> Conflict | None:
    """Its own credit notes aside, which go when they are voided."""
    if invoice.payments.filter(reversed_at=None).exclude(credit_note__credits=invoice).exists():
        message = _("%s has payments or credits applied. Reverse them first.")
        return Conflict("invoice_paid", message % invoice.title)
    return None
