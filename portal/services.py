"""Taking in a supplier's invoice. Refusals are reworded, since payables' own may say too much."""

from typing import Any

from django.core.files import File
from django.utils.translation import gettext as _

from foundation.errors import Conflict, Invalid, Refusal
from invoices.models import Invoice, Source
from invoices.queries.invoices import of_order
from invoices.reading.documents import Unreadable
from invoices.services.intake import AlreadyTakenIn, take_in
from portal import limits
from portal.queries import invoices_of
from procurement.suppliers import Supplier


def send_invoice(file: "File[Any]", *, actor: Supplier) -> None:
    """It bills the link's order, whatever it says. The same file again changes nothing."""
    order = actor.link.order
    check_upload_size(file.size)
    sent = of_order(Invoice.objects.filter(source=Source.SUPPLIER), order)
    if sent.count() >= limits.MAX_INVOICES:
        raise _refused(_("This page takes no more invoices for this order. Send it by email."))

    try:
        take_in(file, actor=actor, order_id=order.pk, source=Source.SUPPLIER)
    except AlreadyTakenIn as repeat:
        if not invoices_of(order).filter(pk=repeat.invoice.pk).exists():
            raise _duplicate() from None
    except Unreadable as refusal:
        raise _refused(_why_unreadable(refusal)) from None
    except (Conflict, Invalid) as refusal:
        if refusal.code == "duplicate_invoice":
            raise _duplicate() from None
        raise _refused(_("The file cannot be taken in here. Send it by email.")) from None


def check_upload_size(size: int) -> None:
    if size > limits.MAX_UPLOAD_BYTES:
        message = _("The file is over %d MB. Send a smaller one.") % limits.MAX_UPLOAD_MEGABYTES
        raise _refused(message)


def _why_unreadable(refusal: Unreadable) -> str:
    """Its problems are all about what the file itself says."""
    if refusal.code == "invalid_invoice":
        faults = (problem.message for problem in refusal.problems[:5])
        return " ".join([_("The invoice has faults. Correct it, and send it again."), *faults])
    return _("The file cannot be read. Send a PDF, or an e-invoice in UBL, CII or Factur-X.")


def _duplicate() -> Refusal:
    return _refused(_("We have this invoice already. If it is a new one, give it a new number."))


def _refused(message: str) -> Refusal:
    return Invalid.field("file", "refused", message)
