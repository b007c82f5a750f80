"""A record's values as plain data, and the difference between two such snapshots."""

from dataclasses import dataclass, field
from functools import cache
from typing import Any
from uuid import UUID

from django.db import models

from foundation.records.plain import Fields, plain

Snapshot = dict[str, Any]

# Bookkeeping that changes with every save, or says nothing that a row's place does not.
_UNAUDITED = {"id", "version", "created_at", "updated_at", "audit_head", "audit_length"}

# The key under which a snapshot holds rows that keep their identity, such as an order's lines.
ROWS = "lines"


@dataclass(frozen=True, slots=True)
class Change:
    """The values that differ. Under ROWS, a row that is absent on one side is None there."""

    before: Snapshot = field(default_factory=dict)
    after: Snapshot = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.before or self.after)


def values_of(instance: models.Model) -> Snapshot:
    """The instance's own columns. Related records should be loaded already."""
    values, relations = _audited_fields(type(instance))
    snapshot = {name: plain(getattr(instance, name)) for name in values}
    for name, column in relations:
        snapshot[name] = reference(getattr(instance, name)) if getattr(instance, column) else None
    return Fields(snapshot)


class _Reference(dict[str, Any]):
    """A type of its own, because users' attributes may be called "id" and "label" too."""


def reference(record: models.Model) -> Snapshot:
    """Which record is meant, and what it was called at the time."""
    return _Reference(id=str(record.pk), label=str(record))


def restore(instance: models.Model, values: Snapshot) -> None:
    """Set fields from their snapshot values. A related record is set by its id alone."""
    for name, value in values.items():
        field: Any = instance._meta.get_field(name)
        if value is not None and field.is_relation:
            value = UUID(value["id"])
        elif value is not None:
            value = field.load(value) if hasattr(field, "load") else field.to_python(value)
        setattr(instance, field.attname, value)


def difference(before: Snapshot, after: Snapshot) -> Change:
    if not before:
        return Change({}, after)

    change = Change()
    for key in {**before, **after}:
        old, new = before.get(key), after.get(key)
        if key == ROWS:
            old, new = _changed_rows(old or {}, new or {})
        if not same(old, new):
            change.before[key], change.after[key] = old, new
    return change


def same(old: Any, new: Any) -> bool:
    """Equal, except that a record which was merely renamed is still the same record."""
    if old == new:
        return True
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(same, old, new))
    if isinstance(old, dict) and isinstance(new, dict) and old.keys() == new.keys():
        keys = {"id"} if isinstance(new, _Reference) else old.keys()
        return all(same(old[key], new[key]) for key in keys)
    return False


def _changed_rows(before: Snapshot, after: Snapshot) -> tuple[Snapshot, Snapshot]:
    old_rows: Snapshot = {}
    new_rows: Snapshot = {}
    for key in {**before, **after}:
        old, new = before.get(key), after.get(key)
        if old is None or new is None:
            old_rows[key], new_rows[key] = old, new
        elif change := difference(old, new):
            # The position is how a reader knows which row is meant.
            old_rows[key] = {"position": old["position"], **change.before}
            new_rows[key] = {"position": new["position"], **change.after}
    return old_rows, new_rows


@cache
def _audited_fields(model: type[models.Model]) -> tuple[list[str], list[tuple[str, str]]]:
    skipped = _UNAUDITED | set(getattr(model, "unaudited_fields", ()))
    audited = [field for field in model._meta.concrete_fields if field.name not in skipped]
    return (
        [field.name for field in audited if not field.is_relation],
        [(field.name, field.attname) for field in audited if field.is_relation],
    )
