"""What must be undone before an invoice is voided. Pages ask too, to say so beforehand."""

from django.utils.translation import gettext as _

from foundation.errors import Conflict
from invoices.models import Invoice
from invoices.queries.advances import advances_on
from invoices.queries.replacements import versions_before


def voiding_obstacle(invoice: Invoice) -> Conflict | None:
    if note := invoice.credit_notes.filter(voided_at=None).first():
        message = _("%s corrects it. Void that first.")
        return Conflict("invoice_has_credit_notes", message % note.title)
    if later := _billed_in_its_place(invoice):
        message = _("%s bills what this credits. Void that first.")
        return Conflict("billed_again", message % later.title)
    return payment_obstacle(invoice)


def payment_obstacle(invoice: Invoice) -> Conflict | None:
    """Its own credit notes aside, which go when they are voided."""
    if invoice.payments.filter(reversed_at=None).exclude(credit_note__credits=invoice).exists():
        message = _("%s has payments or credits applied. Reverse them first.")
        return Conflict("invoice_paid", message % invoice.title)
    return None


def _billed_in_its_place(note: Invoice) -> Invoice | None:
    """A correction or an advance that went through because of this credit."""
    if not note.is_credit or note.is_held:
        return None

    counted = Invoice.objects.filter(is_counted=True, vendor=note.vendor_id)
    if note.credits and note.credits.replacements.exists():
        for correction in counted.exclude(replaces=None):
            if note.credits in versions_before(correction):
                return correction

    for link in note.link_list if note.is_advance and note.is_counted else ():
        billed = advances_on([link.order_id], without=[note])[link.order_id, note.currency].billed
        if billed > link.order.agreed_advance:
            others = counted.filter(links__order=link.order_id, is_advance=True, kind="invoice")
            return others.exclude(credit_notes=note).first()
    return None
