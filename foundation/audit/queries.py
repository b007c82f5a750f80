from django.db.models import QuerySet

from foundation.audit.models import AuditEntry
from foundation.records.models import Record


def history_of(record: Record) -> QuerySet[AuditEntry]:
    """A record's entries, oldest first. Whoever may see the record may see these."""
    return AuditEntry.objects.filter(record_id=record.pk).order_by("sequence")
