from collections.abc import Iterable

from django.db.models import QuerySet

from foundation.audit.models import AuditEntry
from foundation.records.models import Record
from foundation.records.snapshots import ROWS, Snapshot


def history_of(record: Record) -> QuerySet[AuditEntry]:
    """A record's entries, oldest first. Whoever may see the record may see these."""
    return AuditEntry.objects.filter(record_id=record.pk).order_by("sequence")


def state_after(entries: Iterable[AuditEntry]) -> Snapshot:
    """The record as its first entries left it."""
    state: Snapshot = {}
    for entry in entries:
        after = dict(entry.change.after)
        for key, row in after.pop(ROWS, {}).items():
            rows = state.setdefault(ROWS, {})
            if row is None:
                rows.pop(key, None)
            else:
                rows[key] = {**rows.get(key, {}), **row}
        state.update(after)
    return state
