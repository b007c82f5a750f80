"""Looking for faults in every record of a kind, while people go on working."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any
from uuid import UUID

from django.db import DatabaseError, InterfaceError, transaction
from django.db.models import QuerySet

from foundation.errors import NotFound
from foundation.records.plain import plain
from foundation.records.queries import R, find, lock

BATCH_SIZE = 500


def findings_in(records: QuerySet[R], faults_of: Callable[[R], Iterable[str]]) -> Iterator[str]:
    """Each fault, after the name of its record. One record is in memory at a time."""
    for record_id in in_batches(records, "pk"):
        if not _inspect(find, records, record_id, faults_of):
            continue

        # A change that is under way can look like a fault, so look again under the lock.
        # Locking every record would keep SQLite's writers waiting throughout.
        with transaction.atomic():
            findings = _inspect(lock, records, record_id, faults_of)
        yield from findings


def mismatches(row: object, place: str = "", **expected: object) -> Iterator[str]:
    """A fault for each attribute that is not what the documents behind it give."""
    for name, value in expected.items():
        if (stored := getattr(row, name)) != value:
            yield f"{place}{name} is {plain(stored)}, but should be {plain(value)}"


def in_batches(rows: QuerySet[Any], column: str) -> Iterator[Any]:
    """The values of a unique column. Unlike `iterator()`, this keeps no cursor open."""
    values = rows.order_by(column).values_list(column, flat=True)
    batch = list(values[:BATCH_SIZE])
    while batch:
        yield from batch
        batch = list(values.filter(**{f"{column}__gt": batch[-1]})[:BATCH_SIZE])


def _inspect(
    load: Callable[[QuerySet[R], UUID], R],
    records: QuerySet[R],
    record_id: UUID,
    faults_of: Callable[[R], Iterable[str]],
) -> list[str]:
    name = str(record_id)
    try:
        record = load(records, record_id)
        name = str(record)
        faults = list(faults_of(record))
    except NotFound:
        faults = []
    except (DatabaseError, InterfaceError):
        raise
    except Exception as error:
        # SQL can put anything in a column. One such row must not hide the rest.
        faults = [f"it cannot be read ({type(error).__name__}: {error})"]

    return [f"{records.model._meta.verbose_name} {name}: {fault}" for fault in faults]
