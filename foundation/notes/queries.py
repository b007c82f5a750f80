from uuid import UUID

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from foundation.errors import NotFound
from foundation.notes.models import Attachment, Note
from foundation.records.models import Record


def notes_on(record: Record) -> QuerySet[Note]:
    return Note.objects.filter(record_id=record.pk).prefetch_related("attachments")


def attachment_on(record: Record, attachment_id: UUID) -> Attachment:
    """Files are reached only through their record, so seeing the record is the only check."""
    attachment = Attachment.objects.filter(note__record_id=record.pk, pk=attachment_id).first()
    if attachment is None:
        raise NotFound("not_found", _("There is no such attachment."))
    return attachment
