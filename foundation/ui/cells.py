"""A column's cells, as django-tables2 gives them.

The library looks up signatures and choices again for every cell, which took half a list's time.
"""

from collections.abc import Callable
from contextlib import suppress
from inspect import signature
from operator import attrgetter
from typing import Any

from django.core.exceptions import FieldDoesNotExist
from django.db.models import Model
from django_tables2 import Column
from django_tables2.columns import BoundColumn


class Cells:
    def __init__(self, column: BoundColumn, model: type[Model]) -> None:
        self.column = column
        self._read = attrgetter(column.accessor.replace("__", "."))
        self._labels = _labels_of(model, column.accessor)

        self._render = self._calling(column.render)
        # Unless a column says otherwise, it exports what it shows.
        exports_as_shown = getattr(column.value, "__func__", None) is Column.value
        self._export = self._calling(column.column.render if exports_as_shown else column.value)

    def shown(self, record: Model) -> Any:
        value = self._value(record)
        if value in self.column.column.empty_values:
            return ""

        content, link = self._render(value, record), self.column.link
        if link:
            return link(content, value=value, record=record, bound_column=self.column)
        return content

    def exported(self, record: Model) -> Any:
        value = self._value(record)
        return None if value in self.column.column.empty_values else self._export(value, record)

    def _value(self, record: Model) -> Any:
        try:
            value = self._read(record)
        except AttributeError:
            # A relation on the way is empty, or the column makes its cell from the whole record.
            return None
        return self._labels.get(value, value) if self._labels else value

    def _calling(self, method: Callable[..., Any]) -> Callable[[Any, Model], Any]:
        names = list(signature(method).parameters)

        def call(value: Any, record: Model) -> Any:
            known = {"value": value, "record": record, "bound_column": self.column}
            return method(*(known[name] for name in names))

        return call


def _labels_of(model: type[Model], name: str) -> dict[Any, str]:
    with suppress(FieldDoesNotExist):
        choices = getattr(model._meta.get_field(name), "flatchoices", ())
        return {value: str(label) for value, label in choices}
    return {}
