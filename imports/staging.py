"""Rows that wait in temporary tables until a whole import is known to be good.

SQLite has one writer at a time, so a transaction that lasted as long as the checking, pricing and
signing of 100,000 rows would lock everyone else out. Writing to a temporary table takes no lock on
the database; only the last step does, which is one INSERT … SELECT for each table.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any
from uuid import uuid4

from django.db import (
    DEFAULT_DB_ALIAS,
    DatabaseError,
    IntegrityError,
    connections,
    models,
    transaction,
)
from django.utils.translation import gettext as _

from foundation.audit.authors import Author
from foundation.audit.services import next_entry
from foundation.errors import Conflict
from foundation.records.models import Part, Record
from foundation.records.snapshots import Snapshot, difference

_ROWS_A_STATEMENT = 100


class _Shelf:
    """The waiting rows of one model. Those without a key get theirs from the database."""

    def __init__(self, model: type[models.Model], *, has_key: bool) -> None:
        self.connection = connections[DEFAULT_DB_ALIAS]
        quote = self.connection.ops.quote_name

        self.fields = [f for f in model._meta.concrete_fields if has_key or not f.primary_key]
        self.columns = [quote(str(field.column)) for field in self.fields]
        self.key = quote(str(model._meta.pk.column)) if has_key else ""
        self.target, self.name = quote(model._meta.db_table), f"staged_{uuid4().hex}"
        self.waiting: list[list[Any]] = []

        empty_copy = f"SELECT {', '.join(self.columns)} FROM {self.target} WHERE 1 = 0"
        self._execute(f"CREATE TEMPORARY TABLE {self.name} AS {empty_copy}")

    def add(self, row: models.Model) -> None:
        self.waiting.append(
            [f.get_db_prep_save(getattr(row, f.attname), self.connection) for f in self.fields]
        )
        if len(self.waiting) == _ROWS_A_STATEMENT:
            self.flush()

    def flush(self) -> None:
        if self.waiting:
            places = [f"({', '.join(['%s'] * len(self.fields))})"] * len(self.waiting)
            values = [value for row in self.waiting for value in row]
            self._execute(f"INSERT INTO {self.name} VALUES {', '.join(places)}", values)
            self.waiting = []

    def publish(self) -> None:
        columns = ", ".join(self.columns)
        # Without a WHERE, SQLite would read ON CONFLICT as the start of a join.
        sql = f"INSERT INTO {self.target} ({columns}) SELECT {columns} FROM {self.name} WHERE 1 = 1"
        if self.key:
            changes = (f"{each} = excluded.{each}" for each in self.columns if each != self.key)
            sql += f" ON CONFLICT ({self.key}) DO UPDATE SET {', '.join(changes)}"
        self._execute(sql)

    def drop(self) -> None:
        # A broken connection has lost the table already, and its own error says more.
        with suppress(DatabaseError):
            self._execute(f"DROP TABLE {self.name}")

    def _execute(self, sql: str, values: Sequence[Any] | None = None) -> None:
        with self.connection.cursor() as cursor:
            cursor.execute(sql, values)


class Stage:
    def __init__(self) -> None:
        self._shelves: dict[tuple[type[models.Model], bool], _Shelf] = {}
        self._steps: list[Callable[[], object]] = []
        self._is_keeping = True

    def add(self, *rows: models.Model) -> None:
        for row in rows if self._is_keeping else ():
            place = (type(row), row.pk is not None)
            if place not in self._shelves:
                self._shelves[place] = _Shelf(place[0], has_key=place[1])
            self._shelves[place].add(row)

    def add_record(self, record: Record, before: Snapshot, *, author: Author, comment: str) -> bool:
        """Stage a checked record, its parts and its audit entry, if it differs from `before`."""
        change = difference(before, record.snapshot())
        if change:
            action = "changed" if before else "created"
            entry = next_entry(record, action, author=author, change=change, comment=comment)
            parts = (row for name in record.owned_relations for row in getattr(record, name).all())
            self.add(record, *parts, entry)
        return bool(change)

    def add_step(self, step: Callable[[], object]) -> None:
        """Something short to do in the transaction that stores the rows."""
        self._steps.append(step)

    def stop_keeping(self) -> None:
        """Nothing will be stored, so spare the work."""
        self._is_keeping = False

    def commit(self) -> None:
        assert self._is_keeping
        try:
            with transaction.atomic():
                for shelf in self._shelves.values():
                    shelf.flush()
                    shelf.publish()
                for step in self._steps:
                    step()
        except IntegrityError:
            # A code or number was taken, or an audit entry has the place that a staged one claims.
            raise changed_meanwhile() from None

    def close(self) -> None:
        for shelf in self._shelves.values():
            shelf.drop()


def changed_meanwhile() -> Conflict:
    message = _(
        "Nothing was imported, because someone changed the same records meanwhile. Try again."
    )
    return Conflict("changed_meanwhile", message)


def hold_parts(record: Record, **parts: Sequence[Part]) -> None:
    """Make these what `record.addresses.all()` and the like answer, before any is stored."""
    cache: dict[str, Any] = vars(record).setdefault("_prefetched_objects_cache", {})
    for name in record.owned_relations:
        if name in parts or record._state.adding:
            cache[name] = list(parts.get(name, cache.get(name, ())))
