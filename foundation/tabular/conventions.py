"""Deciding a column's decimal mark or date order from all of its values."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from foundation.errors import Problem
from foundation.tabular.dates import DATE_ORDERS, read_date
from foundation.tabular.fields import FIGURES, Kind, ReadOptions
from foundation.tabular.findings import Remark, Unsettled, question, quoted
from foundation.tabular.headers import Column
from foundation.tabular.numbers import DECIMAL_MARKS, read_figure
from foundation.tabular.sheets import Cell


@dataclass(slots=True)
class _Evidence:
    column: Column
    # For each convention, how many values fit it alone.
    votes: Counter[str] = field(default_factory=Counter)
    # The first value that fits both with different results, and its row.
    doubt: tuple[int, str] | None = None
    doubts_have_points: bool = True

    def weigh(self, row: int, text: str, readings: Mapping[str, object]) -> None:
        if len(readings) == 1:
            self.votes.update(readings.keys())
        elif len(set(readings.values())) == 2:
            self.doubt = self.doubt or (row, text)
            self.doubts_have_points &= "." in text[:8]


class Conventions:
    """Shown every row, it settles what it can. `chosen` then holds the result by column index."""

    def __init__(self, columns: list[Column]) -> None:
        kinds = [(column, column.field.kind) for column in columns if column.field]
        self._figures = [_Evidence(column) for column, kind in kinds if kind in FIGURES]
        self._dates = [_Evidence(column) for column, kind in kinds if kind is Kind.DATE]
        self.chosen: dict[int, str] = {}
        self.questions: list[Problem] = []
        self.remarks: list[Remark] = []

    def observe(self, row: int, cells: list[Cell]) -> None:
        for each in self._figures:
            if isinstance(text := cells[each.column.index], str) and text:
                each.weigh(row, text, read_figure(text).values)
        for each in self._dates:
            if isinstance(text := cells[each.column.index], str) and text:
                each.weigh(row, text, read_date(text))

    def settle(self, options: ReadOptions, delimiter: str) -> None:
        for name, known in (("decimal_mark", DECIMAL_MARKS), ("date_order", DATE_ORDERS)):
            if getattr(options, name) not in ("", *known):
                message = _("Choose one of: %s.") % ", ".join(known)
                raise Unsettled([question(name, "invalid", message)])

        for each in self._undecided(self._figures, options.decimal_mark):
            words = _words(each)
            if delimiter == "," and each.doubts_have_points:
                message = _(
                    "In column %(column)s, %(value)s was read with a decimal point, because "
                    "commas separate the columns."
                )
                self.chosen[each.column.index] = "point"
                self.remarks.append(Remark(message % words, "decimal_mark"))
            else:
                message = _(
                    "In row %(row)d, column %(column)s, %(value)s could have decimals or "
                    "thousands, and no other value tells. Choose the decimal mark: point or comma."
                )
                self.questions.append(question("decimal_mark", "ambiguous", message % words))

        for each in self._undecided(self._dates, options.date_order):
            message = _(
                "In row %(row)d, column %(column)s, %(value)s could have the day or the month "
                "first, and no other date tells. Choose the date order: dmy or mdy."
            )
            self.questions.append(question("date_order", "ambiguous", message % _words(each)))

    def _undecided(self, columns: list[_Evidence], given: str) -> list[_Evidence]:
        """A column follows its own values, or else the file's other columns if they agree."""
        elsewhere = {convention for each in columns for convention in each.votes}
        undecided = []
        for each in columns:
            if given:
                self.chosen[each.column.index] = given
            elif each.votes:
                self.chosen[each.column.index] = each.votes.most_common(1)[0][0]
            elif len(elsewhere) == 1:
                self.chosen[each.column.index] = next(iter(elsewhere))
            elif each.doubt:
                undecided.append(each)
        return undecided


def _words(evidence: _Evidence) -> dict[str, object]:
    assert evidence.doubt
    row, text = evidence.doubt
    return {"row": row, "column": evidence.column, "value": quoted(text)}
