"""Columns that show a value one way on the page and another in an export."""

from collections.abc import Iterable, Iterator
from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext as _

from foundation.ui.cells import Cells
from foundation.ui.templatetags import ui

RIGHT = {"cell": {"class": "number"}}
# Left out on a narrow screen.
MINOR = {"cell": {"class": "minor"}}


class Table(tables.Table):
    """A column with `visible=False` is left off the page, and is still exported."""

    def __init__(self, records: Iterable[Any]) -> None:
        # Not in Meta, which a subclass does not inherit.
        super().__init__(list(records), template_name="ui/table.html", default="")

    def body(self) -> Iterator[tuple[Any, list[tuple[str, Any]]]]:
        """Each record, and its cells with their attributes."""
        model = type(self.data[0])
        columns = [(each.attrs["td"].as_html(), Cells(each, model)) for each in self.columns]
        for record in self.data:
            yield record, [(attributes, cells.shown(record)) for attributes, cells in columns]


class DayColumn(tables.Column):
    def render(self, value: Any) -> str:
        return ui.day(value)

    def value(self, value: Any) -> Any:
        return value


class MoneyColumn(tables.Column):
    """An amount in its record's `currency`."""

    attrs = RIGHT

    def render(self, value: Any, record: Any) -> str:
        return ui.money(value, record.currency)

    def value(self, value: Any) -> Any:
        return value


class StateColumn(tables.Column):
    """A field with choices, as a badge."""

    def render(self, value: Any, record: Any, bound_column: Any) -> str:
        return ui.badge(getattr(record, bound_column.name), value)

    def value(self, value: Any) -> str:
        return str(value)


class ActiveColumn(tables.Column):
    def render(self, value: bool) -> str:
        return ui.badge("active" if value else "archived", self.value(value))

    def value(self, value: bool) -> str:
        return _("Active") if value else _("Archived")
