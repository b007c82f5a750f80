"""Model instances from a query's rows.

Unlike the ORM's own way, rows that join the same record share one instance of it, as they do after
`prefetch_related`.
"""

from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS
from django.db.models import Model, QuerySet, signals

from foundation.sql.ways import is_quick

M = TypeVar("M", bound=Model)


def built_quickly(records: QuerySet[M]) -> QuerySet[M]:
    """The same query. It is quicker if it joins only along foreign keys, and does not annotate."""
    records = records.all()
    if is_quick():
        from foundation.sql.iterables import QuickIterable

        if issubclass(QuickIterable, records._iterable_class):
            records._iterable_class = QuickIterable
    return records


def can_build(records: Any) -> bool:
    """As far as can be told before the query is compiled."""
    has_more_columns = records.query.annotation_select or records.query.extra_select
    return records.db == DEFAULT_DB_ALIAS and not (
        has_more_columns or records._known_related_objects
    )


class Builder:
    """For one model's columns in the rows of a compiled query, and the models that it joins."""

    def __init__(self, compiler: Any, part: Any = None) -> None:
        from django.db.models.base import ModelState

        part = part or compiler.klass_info
        if compiler.annotation_col_map or part.get("reverse"):
            raise TypeError("Annotations and reverse joins need the ORM's own way.")
        if not _is_built_as_usual(part["model"]):
            raise TypeError(f"{part['model'].__name__} needs the ORM's own way.")

        places = part["select_fields"]
        columns = [compiler.select[place][0] for place in places]
        self.model, self.new_state = part["model"], ModelState
        self.span = slice(places[0], places[-1] + 1)
        self.names = [column.target.attname for column in columns]
        self.key_place = places[self.names.index(self.model._meta.pk.attname)]
        self.conversions = [
            (self.names[index], convert, column, convert(None, column, compiler.connection) is None)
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
        for name, convert, column, keeps_null in self.conversions:
            if (value := values[name]) is not None or not keeps_null:
                values[name] = convert(value, column, database)

        related = {}
        for name, builder in self.joined:
            key = builder, row[builder.key_place]
            if key not in shared:
                shared[key] = None if key[1] is None else builder._build(row, database, shared)
            related[name] = shared[key]

        state = values["_state"] = self.new_state()
        vars(state).update(adding=False, db=DEFAULT_DB_ALIAS, fields_cache=related)
        instance = self.model.__new__(self.model)
        instance.__dict__ = values
        return instance


def _is_built_as_usual(model: type[Model]) -> bool:
    own_classes = (each for each in model.__mro__ if each not in Model.__mro__)
    has_hooks = any("__init__" in vars(each) or "from_db" in vars(each) for each in own_classes)
    is_watched = signals.pre_init.has_listeners(model) or signals.post_init.has_listeners(model)
    return not (has_hooks or is_watched or len(model._meta.pk_fields) > 1)
