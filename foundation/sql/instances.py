"""Model instances from a query's rows.

Unlike the ORM's own way, this calls no `__init__` and sends no signal, and rows that join the same
record share one instance of it, as they do after `prefetch_related`.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS
from django.db.models import Model, QuerySet
from django.db.models.base import ModelState
from django.db.models.query import ModelIterable

from foundation.sql.statements import current_database

M = TypeVar("M", bound=Model)


def built_quickly(records: QuerySet[M]) -> QuerySet[M]:
    """The same query. It may join along foreign keys, and may not annotate."""
    records = records.all()
    records._iterable_class = _Iterable
    return records


class Builder:
    """For one model's columns in the rows of a compiled query, and the models that it joins."""

    def __init__(self, compiler: Any, part: Any = None) -> None:
        part = part or compiler.klass_info
        if compiler.annotation_col_map or part.get("reverse"):
            raise TypeError("Annotations and reverse joins need the ORM's own way.")

        places = part["select_fields"]
        columns = [compiler.select[place][0] for place in places]
        self.model = part["model"]
        self.span = slice(places[0], places[-1] + 1)
        self.names = [column.target.attname for column in columns]
        self.key_place = places[self.names.index(self.model._meta.pk.attname)]
        self.conversions = [
            (self.names[index], convert, column)
            for index, (converters, column) in compiler.get_converters(columns).items()
            for convert in converters
        ]
        self.joined = [
            (each["field"].name, Builder(compiler, each))
            for each in part.get("related_klass_infos", ())
        ]

    def build_all(self, rows: Iterable[Sequence[Any]], database: Any) -> list[Any]:
        shared: dict[Any, Any] = {}
        return [self._build(row, database, shared) for row in rows]

    def _build(self, row: Sequence[Any], database: Any, shared: dict[Any, Any]) -> Any:
        values = dict(zip(self.names, row[self.span], strict=True))
        for name, convert, column in self.conversions:
            if (value := values[name]) is not None:
                values[name] = convert(value, column, database)

        related = {}
        for name, builder in self.joined:
            key = builder, row[builder.key_place]
            if key not in shared:
                shared[key] = None if key[1] is None else builder._build(row, database, shared)
            related[name] = shared[key]

        state = values["_state"] = ModelState()
        vars(state).update(adding=False, db=DEFAULT_DB_ALIAS, fields_cache=related)
        instance = self.model.__new__(self.model)
        instance.__dict__ = values
        return instance


class _Iterable(ModelIterable[Any]):
    def __iter__(self) -> Iterator[Any]:
        database = current_database()
        compiler = self.queryset.query.get_compiler(connection=database)
        rows = [row for chunk in compiler.execute_sql() for row in chunk]
        return iter(Builder(compiler).build_all(rows, database) if rows else ())
