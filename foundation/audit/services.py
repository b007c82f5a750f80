"""Writing to the trail. The caller holds the record's lock, or has only just created it."""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.utils import timezone

from foundation.audit.authors import Author
from foundation.audit.models import AuditEntry
from foundation.records.models import Record
from foundation.records.plain import plain
from foundation.records.snapshots import Change, difference, values_of
from foundation.sql.writing import write

DELETED = "deleted"

# Each hears of every entry inside its transaction, and may only queue work in the outbox.
LISTENERS: list[Callable[[Record, AuditEntry], None]] = []


def log(
    record: Record,
    action: str,
    *,
    author: Author,
    change: Change | None = None,
    comment: str = "",
    details: Mapping[str, Any] | None = None,
) -> AuditEntry:
    """Append an entry, and save the record with the new head of its chain.

    Only a change moves the version, so a note or an email does not make anyone's form stale.
    """
    entry = next_entry(
        record, action, author=author, change=change, comment=comment, details=details
    )
    write(record)
    write(entry)
    for listener in LISTENERS:
        listener(record, entry)
    return entry


def next_entry(
    record: Record,
    action: str,
    *,
    author: Author,
    change: Change | None = None,
    comment: str = "",
    details: Mapping[str, Any] | None = None,
) -> AuditEntry:
    """Extend the record's chain in memory. The caller stores both, in one transaction."""
    change = change or Change()
    content = {"before": change.before, "after": change.after, "details": plain(details or {})}
    entry = AuditEntry(
        record_type=record._meta.label_lower,
        record_id=record.pk,
        record_label=str(record)[:255],
        company_id=getattr(record, "company_id", None),
        sequence=record.audit_length + 1,
        at=timezone.now(),
        user_id=author.user_id,
        author=author.name,
        door=author.door,
        key_name=author.key_name,
        action=action,
        comment=comment,
        content=json.dumps(content, separators=(",", ":")),
    )
    entry.digest = entry.compute_digest(record.audit_head)

    if change and record.audit_length:
        record.version += 1
        record.updated_at = entry.at
    record.audit_head, record.audit_length = entry.digest, entry.sequence
    return entry


@contextmanager
def logged(
    record: Record,
    action: str,
    *,
    author: Author,
    comment: str = "",
    details: Mapping[str, Any] | None = None,
) -> Iterator[None]:
    """Save and log whatever the block does to the record's own fields."""
    before = values_of(record)
    yield
    change = difference(before, values_of(record))
    log(record, action, author=author, change=change, comment=comment, details=details)


def log_deletion(record: Record, *, author: Author) -> None:
    log(record, DELETED, author=author, change=Change(before=record.snapshot()))
