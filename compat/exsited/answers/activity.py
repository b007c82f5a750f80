"""Records' audit trails, as activity logs."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from uuid import UUID

from compat.exsited.answers.values import Json, moment
from foundation.audit.models import AuditEntry
from foundation.records.models import Record


@dataclass(frozen=True, slots=True)
class Trail:
    entries: list[AuditEntry] = field(default_factory=list)

    def last(self, *actions: str) -> str:
        """When a person last did one of these. An order that closes itself is not cancelled."""
        times = [each.at for each in self.entries if each.action in actions and each.user_id]
        return moment(times[-1] if times else None)

    def stamps(self, record: Record) -> Json:
        """Who made the record, and who gave it its present version."""
        authors = [each.author for each in self.entries if each.at <= record.updated_at]
        creator = self.entries[0].author if self.entries else ""
        return {
            "created_by": creator,
            "created_on": moment(record.created_at),
            "last_updated_by": authors[-1] if authors else creator,
            "last_updated_on": moment(record.updated_at),
            "uuid": str(record.pk),
            "version": str(record.version),
        }

    def logs(self) -> list[Json]:
        return [
            {
                "activity": entry.action.upper(),
                "description": entry.comment,
                "source": entry.door.upper(),
                "created_by": entry.author,
                "created_on": moment(entry.at),
            }
            for entry in self.entries
        ]


def trails_of(records: Iterable[Record]) -> dict[UUID, Trail]:
    """In one query, and without the values that changed, which can be a whole order."""
    entries = AuditEntry.objects.filter(record_id__in=[record.pk for record in records])

    trails: dict[UUID, Trail] = defaultdict(Trail)
    for entry in entries.defer("content").order_by("sequence"):
        trails[entry.record_id].entries.append(entry)
    return trails
