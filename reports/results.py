"""Running a report: its source's facts, added up into rows."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from django.db import connection

from foundation.money.rounding import HUNDRED, ZERO, exact
from reports.groupings import DOCUMENT, MONTH, Key, Label
from reports.shape import Figure, Report, Scope, Unit

_TENTH = Decimal("0.1")

Sums = dict[str, Decimal]


@dataclass(frozen=True, slots=True, kw_only=True)
class Question:
    report: Report
    scope: Scope
    # Only the rows that add to this figure.
    figure: Figure | None = None
    # The rows that lack a rate for this currency, in place of those in the company's.
    without_rate: str = ""


@dataclass(frozen=True, slots=True)
class Row:
    currency: str
    # By name. A percentage of nothing is None.
    values: dict[str, Decimal | None]
    key: Key = None
    label: Label = Label("", "")  # noqa: RUF009 - it is frozen


@dataclass(frozen=True, slots=True)
class Result:
    question: Question
    figures: Sequence[Figure]
    # Every row's key, in order. Only the rows that get shown are looked up.
    keys: Sequence[Key]
    sums: dict[Key, Sums]
    total: Row
    # One total for each currency.
    without_rate: Sequence[Row]

    @property
    def lists_documents(self) -> bool:
        return self.question.scope.by is DOCUMENT

    def rows(self, keys: Sequence[Key]) -> list[Row]:
        labels = self.question.scope.by.labels(keys)
        return [
            Row(self.total.currency, _values(self.figures, self.sums[key]), key, labels[key])
            for key in keys
        ]


def run(question: Question) -> Result:
    report, scope = question.report, question.scope
    report.require(scope.actor)

    with _one_moment(), exact():
        by_currency = _added_up(question)
        if figure := question.figure:
            for rows in by_currency.values():
                for key in [key for key, sums in rows.items() if not _value(figure, sums)]:
                    del rows[key]

        figures = [
            each for each in report.figures if each.has_documents or scope.by is not DOCUMENT
        ]
        rows = by_currency.pop(question.without_rate, {})
        apart = [
            _total(figures, sums.values(), currency)
            for currency, sums in sorted(by_currency.items())
            if sums and not question.without_rate
        ]
        total = _total(figures, rows.values(), question.without_rate or scope.company.currency)
        return Result(question, figures, _in_order(rows, question), rows, total, apart)


@contextmanager
def _one_moment() -> Iterator[None]:
    """Let all of a report's queries see the same state, without making any writer wait."""
    if connection.in_atomic_block:
        yield
        return

    # Not `atomic`, which on SQLite takes the lock for writing.
    is_sqlite = connection.vendor == "sqlite"
    with connection.cursor() as cursor:
        cursor.execute("BEGIN DEFERRED" if is_sqlite else "BEGIN ISOLATION LEVEL REPEATABLE READ")
        try:
            if not is_sqlite:
                # A report reads all that it asks for, and only once: a plan that starts quickly
                # is no use to it, and nor is compiling one.
                cursor.execute("SET LOCAL cursor_tuple_fraction = 1; SET LOCAL jit = off")
            yield
        finally:
            cursor.execute("ROLLBACK")


def _added_up(question: Question) -> dict[str, dict[Key, Sums]]:
    greatest = {each.name for each in question.report.figures if each.unit is Unit.DAYS}
    by_currency: dict[str, dict[Key, Sums]] = defaultdict(lambda: defaultdict(dict))

    for key, name, value, without_rate in question.report.source(question.scope):
        if value:
            sums = by_currency[without_rate][key.replace(day=1) if isinstance(key, date) else key]
            so_far = sums.get(name, ZERO)
            sums[name] = max(so_far, value) if name in greatest else so_far + value
    return by_currency


def _in_order(rows: dict[Key, Sums], question: Question) -> list[Key]:
    if question.scope.by is MONTH:
        months = _months_across([key for key in rows if isinstance(key, date)])
        rows.update({month: {} for month in months if month not in rows})
        return [*months]

    figure = question.figure or question.report.figure(question.report.ranked_by)
    keys = [key for key, sums in rows.items() if any(sums.values())]
    return sorted(keys, key=lambda key: (-(_value(figure, rows[key]) or ZERO), str(key)))


def _months_across(months: Sequence[date]) -> list[date]:
    """From the first to the last, so that a chart shows a month in which nothing happened."""
    across = [min(months)] if months else []
    last = max(months, default=None)
    while across and across[-1] != last:
        across.append((across[-1] + timedelta(31)).replace(day=1))
    return across


def _total(figures: Sequence[Figure], rows: Iterable[Sums], currency: str) -> Row:
    greatest = {each.name for each in figures if each.unit is Unit.DAYS}
    total: Sums = defaultdict(Decimal)
    for sums in rows:
        for name, value in sums.items():
            total[name] = max(total[name], value) if name in greatest else total[name] + value
    return Row(currency, _values(figures, total))


def _values(figures: Sequence[Figure], sums: Sums) -> dict[str, Decimal | None]:
    return {figure.name: _value(figure, sums) for figure in figures}


def _value(figure: Figure, sums: Sums) -> Decimal | None:
    if figure.ratio is None:
        return sum((sums.get(name, ZERO) for name in figure.adds or [figure.name]), ZERO)

    part, whole = (sums.get(name, ZERO) for name in figure.ratio)
    with exact():
        return (part * HUNDRED / whole).quantize(_TENTH) if whole > 0 else None
