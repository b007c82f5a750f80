"""Bar charts, laid out in percentages so that they fit any width without a script."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.utils.text import Truncator
from django.utils.translation import gettext as _

from foundation.money.rounding import HUNDRED, ZERO
from reports.display import Cell, Display
from reports.groupings import MONTH
from reports.shape import Unit

_MOST_ROWS, _MOST_MONTHS = 10, 24
# In pixels.
_ROW_HEIGHT = 38
# What fits beside a figure on a phone.
_LABEL_LENGTH = 32


@dataclass(frozen=True, slots=True)
class Bar:
    label: str
    text: str
    url: str
    top: int
    start: str
    length: str
    # Below zero, or above 100%. The figure beside it says so too.
    stands_out: bool

    @property
    def short_label(self) -> str:
        return Truncator(self.label).chars(_LABEL_LENGTH)


@dataclass(frozen=True, slots=True)
class Chart:
    title: str
    bars: list[Bar]
    # Which rows it shows, if not all.
    note: str = ""

    @property
    def height(self) -> int:
        return len(self.bars) * _ROW_HEIGHT


def chart_of(display: Display) -> Chart | None:
    """None where there is nothing to compare."""
    result = display.result
    report, by = result.question.report, result.question.scope.by
    if result.lists_documents:
        return None

    if len(report.charted) > 1:
        cells = map(display.total().cell, report.charted)
        title = f"{report.title} ({result.total.currency})"
        return _chart(title, [(str(cell.figure.label), cell.url, cell) for cell in cells])

    keys = result.keys[-_MOST_MONTHS:] if by is MONTH else result.keys[:_MOST_ROWS]
    figure = report.figure(report.charted[0])
    lines = map(display.line, result.rows(keys))
    points = [(line.label.name, line.url, line.cell(figure.name)) for line in lines]

    title = str(figure.label) + (f" ({result.total.currency})" if figure.unit is Unit.MONEY else "")
    note = (
        _("The last %(shown)d of %(all)d") if by is MONTH else _("The first %(shown)d of %(all)d")
    )
    note = note % {"shown": len(keys), "all": len(result.keys)} if keys != result.keys else ""
    return _chart(title, [point for point in points if point[2].value is not None], note)


def _chart(title: str, points: Sequence[tuple[str, str, Cell]], note: str = "") -> Chart | None:
    values = [cell.value or ZERO for _label, _url, cell in points]
    if len(values) < 2 or not any(values):
        return None

    is_share = points[0][2].figure.unit is Unit.PERCENT
    lowest, highest = min(*values, ZERO), max(*values, HUNDRED if is_share else ZERO)

    def percent(distance: Decimal) -> str:
        return f"{distance * HUNDRED / (highest - lowest):.2f}%"

    bars = [
        Bar(
            label=label,
            text=cell.text,
            url=cell.url or url,
            top=index * _ROW_HEIGHT,
            start=percent(min(value, ZERO) - lowest),
            length=percent(abs(value)),
            stands_out=value < 0 or (is_share and value > HUNDRED),
        )
        for index, ((label, url, cell), value) in enumerate(zip(points, values, strict=True))
    ]
    return Chart(title, bars, note)
