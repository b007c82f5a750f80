"""Which rows belong to which order. They need not be next to each other."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from foundation.tabular.findings import quoted
from foundation.tabular.tables import Row
from imports.importers import BATCH_SIZE, Run
from procurement.imports.fields import ORDER_FIELDS
from procurement.inputs import MAX_LINES
from vendors.imports.directory import name_key

_ORDER_NAMES = frozenset(field.name for field in ORDER_FIELDS)
# Vendors and currencies are compared once it is known what they refer to.
_COMPARED_LATER = {"vendor", "vendor_code", "currency"}


@dataclass(slots=True)
class Group:
    """One order's rows, and for each of the order's own fields the first row that gives it."""

    rows: list[Row]
    sources: dict[str, Row]

    @property
    def number(self) -> str:
        return self.sources["number"].values["number"]

    @property
    def values(self) -> dict[str, Any]:
        return {name: row.values[name] for name, row in self.sources.items()}

    def shared(self, name: str) -> Any:
        """A line field's value, if all rows have the same."""
        values = {row.values.get(name) for row in self.rows}
        return values.pop() if len(values) == 1 else None


def batches_of_orders(run: Run) -> Iterator[list[Group]]:
    batch: list[Group] = []
    done = size = 0
    for indexes in _indexes_by_order(run):
        size += len(indexes)
        if len(indexes) > MAX_LINES:
            message = _("An order has at most 10,000 lines; this has %s. Split it into several.")
            run.refuse(run.table[indexes[0]], "number", "too_many", message % f"{len(indexes):,}")
        else:
            batch.append(_group(run, [run.table[index] for index in indexes]))

        if size >= BATCH_SIZE:
            yield batch
            batch, done, size = [], done + size, 0
            run.on_rows_done(done)

    yield batch
    run.on_rows_done(len(run.table))


def _indexes_by_order(run: Run) -> list[list[int]]:
    orders: dict[str, list[int]] = {}
    latest: list[int] | None = None
    for index, row in enumerate(run.table):
        run.add_problems(row.problems)
        if "number" in row.values:
            latest = orders.setdefault(row.values["number"].upper(), [])
        elif latest and _ORDER_NAMES.isdisjoint([*row.values, *row.unreadable]):
            # As with merged cells, and in exports that give an order's fields only once.
            message = _("A row with a line and nothing else was added to the order above it.")
            run.remark(row, message)
        else:
            run.refuse(row, "number", "required", _("Enter the order's number."))
            continue
        latest.append(index)
    return list(orders.values())


def _group(run: Run, rows: list[Row]) -> Group:
    sources: dict[str, Row] = {}
    for row in rows:
        for name in _ORDER_NAMES.intersection(row.values):
            first = sources.setdefault(name, row)
            if name not in _COMPARED_LATER and not _same(first.values[name], row.values[name]):
                refuse_second_value(run, first, row, name)
    return Group(rows, sources)


def _same(first: object, second: object) -> bool:
    return first == second or (isinstance(first, str) and name_key(first) == name_key(str(second)))


def refuse_second_value(run: Run, first: Row, row: Row, fields: str) -> None:
    def shown(each: Row) -> str:
        return quoted(next(each.values[name] for name in fields.split() if name in each.values))

    message = _(
        "This is %(value)s, but row %(row)d gives the same order %(first)s. An order has only one."
    )
    words = {"value": shown(row), "row": first.number, "first": shown(first)}
    run.refuse(row, fields, "conflicting_rows", message % words)
