"""Checks that each chain is whole, and that each record is what its chain says it is."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.apps import apps
from django.db.models import Exists, OuterRef

from foundation.audit.models import AuditEntry
from foundation.audit.queries import history_of, state_after
from foundation.audit.services import DELETED
from foundation.records.inspection import findings_in, in_batches
from foundation.records.models import Record
from foundation.records.plain import Fields
from foundation.records.snapshots import ROWS, Snapshot, same


def audit_findings() -> Iterator[str]:
    logged = set(AuditEntry.objects.order_by().values_list("record_type", flat=True).distinct())
    for model in apps.get_models():
        if issubclass(model, Record):
            yield from findings_in(model._base_manager.all(), _record_faults)
        if issubclass(model, Record) and model._meta.label_lower in logged:
            yield from _vanished(model)


def trail_findings(record: Record) -> Iterator[str]:
    return findings_in(type(record)._base_manager.filter(pk=record.pk), _record_faults)


def _record_faults(record: Record) -> Iterator[str]:
    entries = list(history_of(record))
    if fault := _chain_fault(entries):
        yield fault
    elif not entries or (entries[-1].digest, len(entries)) != (
        record.audit_head,
        record.audit_length,
    ):
        yield "its audit trail does not end where the record says it does"
    else:
        yield from _differences(state_after(entries), record.snapshot())


def _chain_fault(entries: Sequence[AuditEntry]) -> str | None:
    previous = ""
    for entry in entries:
        if entry.digest != entry.compute_digest(previous):
            return f"audit entry {entry.sequence} was altered, or one before it was removed"
        previous = entry.digest
    return None


def _differences(logged: Snapshot, stored: Snapshot, place: str = "") -> Iterator[str]:
    logged_rows, stored_rows = logged.get(ROWS, {}), stored.get(ROWS, {})
    if logged_rows.keys() != stored_rows.keys():
        yield "lines were added or removed outside the audit trail"
    for key in logged_rows.keys() & stored_rows.keys():
        row = logged_rows[key]
        yield from _differences(row, stored_rows[key], f"line {row['position']} ")

    # A field that is newer than the record's last entry has nothing to be compared with.
    for key in sorted(logged.keys() & stored.keys() - {ROWS}):
        if not _agrees(logged[key], stored[key]):
            yield f"{place}{key} is {stored[key]!r}, but the audit trail says {logged[key]!r}"


def _agrees(logged: Any, stored: Any) -> bool:
    """An entry holds a part or an address whole, but only with the fields that it had then."""
    if same(logged, stored):
        return True
    if isinstance(logged, list) and isinstance(stored, list):
        return len(logged) == len(stored) and all(map(_agrees, logged, stored))
    if isinstance(logged, dict) and isinstance(stored, Fields):
        return all(name in stored and _agrees(logged[name], stored[name]) for name in logged)
    return False


def _vanished(model: type[Record]) -> Iterator[str]:
    """A record may be gone only if its chain is whole and ends with its deletion."""
    first_entries = AuditEntry.objects.filter(record_type=model._meta.label_lower, sequence=1)
    still_there = Exists(model._base_manager.filter(pk=OuterRef("record_id")))

    for record_id in in_batches(first_entries.filter(~still_there), "record_id"):
        entries = list(AuditEntry.objects.filter(record_id=record_id).order_by("sequence"))
        fault = _chain_fault(entries)
        if not fault and entries[-1].action != DELETED:
            fault = "it was removed outside the audit trail"
        if fault:
            yield f"{model._meta.verbose_name} {entries[-1].record_label}: {fault}"
