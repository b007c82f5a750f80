"""Storing instances as `save` and `bulk_create` do, without compiling the same SQL each time."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

from django.db import DEFAULT_DB_ALIAS, DatabaseError, models, transaction

from foundation.sql.signatures import NeedsOrm
from foundation.sql.statements import current_database, executed
from foundation.sql.storable import is_plain_row, is_plain_value, is_saved_as_usual, settle_links
from foundation.sql.ways import is_quick

Columns = tuple["models.Field[Any, Any]", ...]

_BATCH_SIZE = 500
_NOTHING = object()


def write(instance: models.Model, *names: str) -> None:
    """Insert a new instance, or else update the named fields, or else all of them."""
    if is_quick() and is_plain_row(instance) and is_saved_as_usual(instance, names):
        with suppress(NeedsOrm):
            _write_quickly(instance, names)
            return

    if instance._state.adding:
        instance.save(force_insert=True)
    else:
        instance.save(force_update=True, update_fields=names or None)


def insert_all(instances: Sequence[models.Model]) -> None:
    """New instances of one model."""
    if not instances:
        return

    model = type(instances[0])
    if any(type(each) is not model for each in instances):
        raise TypeError("The instances must all be of one model.")

    if is_quick() and all(each._state.adding and is_plain_row(each) for each in instances):
        with suppress(NeedsOrm):
            _insert_quickly(instances)
            return

    model._base_manager.bulk_create(instances, batch_size=_BATCH_SIZE)


def _write_quickly(instance: models.Model, names: tuple[str, ...]) -> None:
    database, model = current_database(), type(instance)
    is_new = instance._state.adding
    sql, columns = _insertion(model) if is_new else _update(model, names)

    settle_links(instance)
    given = [each.pre_save(instance, is_new) for each in columns]
    if not all(map(is_plain_value, set(map(type, given)))):
        raise NeedsOrm
    values = [
        each.get_db_prep_save(own, database) for each, own in zip(columns, given, strict=True)
    ]

    is_unnumbered, is_postgres = instance.pk is None, database.vendor == "postgresql"
    if is_unnumbered and is_postgres:
        sql += f" RETURNING {_quoted(model._meta.pk.column)}"

    with transaction.mark_for_rollback_on_error(), executed(database, sql, values) as cursor:
        if cursor.rowcount != 1:
            raise DatabaseError(f"{model.__name__} {instance.pk} is no longer there.")
        if is_unnumbered:
            instance.pk = cursor.fetchone()[0] if is_postgres else cursor.lastrowid
    _mark_stored(instance)


def _insert_quickly(instances: Sequence[models.Model]) -> None:
    if len(instances) == 1:
        _write_quickly(instances[0], ())
        return

    database, model = current_database(), type(instances[0])
    if model._meta.auto_field:
        # COPY cannot give back the keys that the database chooses.
        raise NeedsOrm

    sql, columns = _insertion(model)
    for instance in instances:
        settle_links(instance)
    rows = list(zip(*(_values(each, instances, database) for each in columns), strict=True))

    with transaction.atomic(savepoint=False), database.cursor() as cursor:
        if database.vendor == "postgresql":
            statement = f"COPY {_table_with(model, columns)} FROM STDIN"
            with database.wrap_database_errors, cursor.copy(statement) as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            cursor.executemany(sql, rows)

    for instance in instances:
        _mark_stored(instance)


def _values(
    column: "models.Field[Any, Any]", instances: Sequence[models.Model], database: Any
) -> Iterator[Any]:
    """Most of a column is often one default, which is converted only once."""
    earlier = converted = _NOTHING
    for instance in instances:
        value = column.pre_save(instance, True)
        if value is not earlier:
            kind: type = type(value)
            if not is_plain_value(kind):
                raise NeedsOrm
            earlier, converted = value, column.get_db_prep_save(value, database)
        yield converted


@cache
def _insertion(model: type[models.Model]) -> tuple[str, Columns]:
    meta = model._meta
    columns = tuple(each for each in meta.concrete_fields if each is not meta.auto_field)
    places = ", ".join(["%s"] * len(columns))
    return f"INSERT INTO {_table_with(model, columns)} VALUES ({places})", columns


@cache
def _update(model: type[models.Model], names: tuple[str, ...]) -> tuple[str, Columns]:
    meta = model._meta
    others = [each for each in meta.concrete_fields if not each.primary_key]
    named = [each for each in others if each.name in names or each.attname in names]
    columns = named or others

    changes = ", ".join(f"{_quoted(each.column)} = %s" for each in columns)
    sql = f"UPDATE {_quoted(meta.db_table)} SET {changes} WHERE {_quoted(meta.pk.column)} = %s"
    return sql, (*columns, meta.pk)


def _table_with(model: type[models.Model], columns: Columns) -> str:
    names = ", ".join(_quoted(each.column) for each in columns)
    return f"{_quoted(model._meta.db_table)} ({names})"


def _quoted(name: str | None) -> str:
    return f'"{name}"'


def _mark_stored(instance: models.Model) -> None:
    instance._state.adding, instance._state.db = False, DEFAULT_DB_ALIAS
