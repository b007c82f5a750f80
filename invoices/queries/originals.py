"""The files that invoices arrived as."""

from django.db.models import Q, QuerySet

from foundation.files.storage import StoreUnavailable
from foundation.notes.models import Attachment
from invoices.models import Invoice, Original
from invoices.queries.invoices import inbox
from invoices.reading.documents import Document, Unreadable


def original_of(invoice: Invoice) -> Original | None:
    return Original.objects.select_related("file", "xml", "pdf").filter(invoice=invoice).first()


def document_of(original: Original | None) -> Document | None:
    """All that the supplier's XML says, whatever has been corrected since."""
    from invoices.reading.files import read_xml

    if original is None or original.xml is None:
        return None
    try:
        with original.xml.file.open("rb") as file:
            return read_xml(file.read())
    except (OSError, StoreUnavailable, Unreadable):
        # `counterfoil verify` reports a lost or altered file. The invoice's pages still open.
        return None


def taken_in_as(fingerprint: str) -> Invoice | None:
    return Invoice.objects.filter(original__fingerprint=fingerprint, voided_at=None).first()


def attached_to(sha256: str) -> Invoice | None:
    """Such as the PDF that a clerk attached to an invoice that was typed."""
    record_ids = Attachment.objects.filter(sha256=sha256).values("note__record_id")
    return Invoice.objects.filter(pk__in=record_ids, voided_at=None).first()


def next_in_inbox(invoices: QuerySet[Invoice], *, after: Invoice) -> Invoice | None:
    """It does not start again at the top, since an invoice can stay there after it was seen to."""
    is_later = Q(created_at__gt=after.created_at) | Q(created_at=after.created_at, id__gt=after.pk)
    return inbox(invoices).filter(is_later).first()
