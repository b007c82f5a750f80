"""A result as the page shows it: each figure as text, with the address of its documents."""

from dataclasses import dataclass
from decimal import Decimal

from django.urls import reverse
from django.utils.translation import gettext as _

from foundation.money.formats import format_amount, format_number
from foundation.ui.templatetags.ui import NOTHING
from reports.forms import ReportForm
from reports.groupings import Label, document_url
from reports.results import Result, Row
from reports.shape import Figure, Unit


@dataclass(frozen=True, slots=True)
class Cell:
    figure: Figure
    value: Decimal | None
    text: str
    url: str


@dataclass(frozen=True, slots=True)
class Line:
    label: Label
    url: str
    cells: list[Cell]

    def cell(self, name: str) -> Cell:
        return next(each for each in self.cells if each.figure.name == name)


class Display:
    def __init__(self, result: Result, form: ReportForm) -> None:
        self.result, self.form = result, form
        self.documents = reverse("reports:documents", args=[form.report.slug])

    def line(self, row: Row) -> Line:
        if self.result.lists_documents:
            return Line(row.label, document_url(row.key, row.label), self._cells(row, None))

        which = {"row": self.result.question.scope.by.key_text(row.key)}
        return Line(row.label, self._url(**which), self._cells(row, which))

    def total(self) -> Line:
        which: dict[str, str] | None = None if self.result.lists_documents else {}
        return Line(Label("", _("Total")), "", self._cells(self.result.total, which))

    def without_rate(self) -> list[Line]:
        lines = []
        for row in self.result.without_rate:
            which = {"without_rate": row.currency}
            label = Label("", _("In %s, without an exchange rate") % row.currency)
            lines.append(Line(label, self._url(**which), self._cells(row, which)))
        return lines

    def _cells(self, row: Row, which: dict[str, str] | None) -> list[Cell]:
        cells = []
        for figure in self.result.figures:
            value, url = row.values[figure.name], ""
            if which is not None and value and figure.has_documents and not figure.ratio:
                url = self._url(**which, figure=figure.name)
            cells.append(Cell(figure, value, as_text(figure, value, row.currency), url))
        return cells

    def _url(self, **changes: str) -> str:
        return self.documents + self.form.query(**changes)


def as_text(figure: Figure, value: Decimal | None, currency: str) -> str:
    if figure.unit is Unit.PERCENT and value is not None:
        return f"{format_number(value, min_decimals=1)}%"
    if not value:
        return NOTHING
    return format_amount(value, currency) if figure.unit is Unit.MONEY else format_number(value)
