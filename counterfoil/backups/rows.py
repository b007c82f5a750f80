"""A database's rows as lines of JSON, in the shape that its applied migrations give them."""

import json
from base64 import b64decode, b64encode
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import Any

from django.core.management.color import no_style
from django.db import connection, models, transaction
from django.db.migrations.loader import MigrationLoader

from foundation.records.plain import plain

Model = type[models.Model]
Migration = tuple[str, str]

BATCH_SIZE = 1000

# Django rebuilds these itself, and nothing of ours refers to them. Everyone signs in afresh.
_NOT_KEPT = {"admin", "auth", "contenttypes", "sessions"}


@contextmanager
def snapshot() -> Iterator[None]:
    """Every read in the block sees the same moment, and no writer waits for it."""
    if connection.vendor != "sqlite":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
        return

    # Not `atomic`, which takes SQLite's write lock.
    with connection.cursor() as cursor:
        cursor.execute("BEGIN DEFERRED")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def models_at(migrations: Iterable[Migration]) -> list[Model]:
    state = MigrationLoader(None).project_state(list(migrations))
    every = state.apps.get_models(include_auto_created=True)
    return [
        each for each in every if each._meta.app_label not in _NOT_KEPT and not each._meta.proxy
    ]


def dump(model: Model) -> Iterator[bytes]:
    """The columns' names, and then a row a line."""
    names = [field.attname for field in model._meta.concrete_fields]
    yield _line(names)
    for row in model._base_manager.order_by("pk").values_list(*names).iterator(BATCH_SIZE):
        yield _line([_as_json(value) for value in row])


def load(model: Model, lines: Iterator[bytes]) -> None:
    """Plain inserts, so that no default or timestamp takes the place of what was stored."""
    by_name = {field.attname: field for field in model._meta.concrete_fields}
    fields = [by_name[name] for name in json.loads(next(lines))]

    quote = connection.ops.quote_name
    columns = ", ".join(quote(str(field.column)) for field in fields)
    places = ", ".join(["%s"] * len(fields))
    insert = f"INSERT INTO {quote(model._meta.db_table)} ({columns}) VALUES ({places})"

    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {quote(model._meta.db_table)}")
        while batch := list(islice(lines, BATCH_SIZE)):
            cursor.executemany(insert, [_for_database(fields, json.loads(line)) for line in batch])
        for statement in connection.ops.sequence_reset_sql(no_style(), [model]):
            cursor.execute(statement)


def _line(values: Sequence[Any]) -> bytes:
    return json.dumps(values, separators=(",", ":")).encode() + b"\n"


def _as_json(value: Any) -> Any:
    if isinstance(value, bytes | memoryview):
        return b64encode(value).decode()
    # What a plain JSON column holds is JSON already, and may have floats, which `plain` refuses.
    return value if isinstance(value, dict | list | float) else plain(value)


def _for_database(fields: Sequence[Any], values: Sequence[Any]) -> list[Any]:
    row = []
    for field, value in zip(fields, values, strict=True):
        if value is not None:
            is_binary = isinstance(field, models.BinaryField)
            value = field.get_db_prep_save(
                b64decode(value) if is_binary else field.to_python(value), connection
            )
        row.append(value)
    return row
