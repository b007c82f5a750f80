"""Queries that are compiled once and run many times."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Generic, TypeVar
from uuid import UUID

from django.core.exceptions import EmptyResultSet
from django.db.models import Expression, Model, QuerySet
from django.db.models.query import ModelIterable

from foundation.sql.instances import Builder, built_quickly
from foundation.sql.statements import current_database, executed

M = TypeVar("M", bound=Model)

Value = UUID | str | int

# Beyond this, compiling is a small part of the work, and not worth the memory to keep.
MAX_VALUES = 500


class prepared(Generic[M]):
    """Decorates a function that returns a queryset. Calling it then gives a list of instances.

    Positional arguments are values, or collections of them, that the function may only hand to a
    lookup. Keyword arguments may shape the query, and each combination is compiled once.
    """

    def __init__(self, describe: Callable[..., QuerySet[M]]) -> None:
        self.describe = describe
        self.compiled = lru_cache(maxsize=256)(self._compile)

    def __call__(self, *arguments: Value | Collection[Value], **shape: Any) -> list[M]:
        values = [[each] if isinstance(each, Value) else _padded(each) for each in arguments]
        sizes = tuple(map(len, values))
        if sum(sizes) > MAX_VALUES:
            return list(built_quickly(self.describe(*arguments, **shape)))

        database = current_database()
        try:
            sql, parameters, builder = self.compiled(database.vendor, sizes, **shape)
        except EmptyResultSet:
            return []

        bound = [
            _adapted(values[each.argument][each.item], database) if type(each) is _Slot else each
            for each in parameters
        ]
        with executed(database, sql, bound) as cursor:
            return builder.build_all(cursor.fetchall(), database)

    def _compile(
        self, vendor: str, sizes: Sequence[int], /, **shape: Any
    ) -> tuple[str, Sequence[Any], Builder]:
        arguments: list[Any] = [
            _Argument(place, size) if size else [] for place, size in enumerate(sizes)
        ]
        records = self.describe(*arguments, **shape)
        if records._iterable_class is not ModelIterable or records._prefetch_related_lookups:  # type: ignore[attr-defined]
            raise TypeError("A prepared query gives instances, and prefetches nothing.")
        compiler = records.query.get_compiler(connection=current_database())
        sql, parameters = compiler.as_sql()
        return sql, parameters, Builder(compiler)


@dataclass(frozen=True, slots=True)
class _Slot:
    """Stands among the compiled parameters where a value will go."""

    argument: int
    item: int


class _Argument(Expression):
    """Stands for one value or for a list of them, which SQL writes alike."""

    def __init__(self, place: int, size: int) -> None:
        super().__init__()
        self.slots = [_Slot(place, item) for item in range(size)]

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        return f"({', '.join(['%s'] * len(self.slots))})", self.slots[:]


def _padded(values: Collection[Value]) -> list[Value]:
    """Repeats one up to a power of two, so that a few statements serve every length."""
    items = list(values)
    return items + items[:1] * ((1 << (len(items) - 1).bit_length()) - len(items))


def _adapted(value: Value, database: Any) -> Value:
    if isinstance(value, UUID) and not database.features.has_native_uuid_field:
        return value.hex
    return value
