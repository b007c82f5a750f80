"""A whole result as a spreadsheet. It has no row of totals, so that a column can be summed."""

from collections.abc import Iterator

from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _

from foundation.exports.writers import Cell, export
from reports.groupings import MONTH
from reports.results import Result, Row
from reports.shape import Unit

_BATCH = 2000


def exported(result: Result, file_format: str) -> HttpResponseBase:
    report, by = result.question.report, result.question.scope.by
    if result.lists_documents:
        headers = [_("Number"), _("Vendor"), _("Kind"), _("Date")]
    else:
        headers = [_("Code"), str(by.label)]

    figures = [
        f"{each.label} (%)" if each.unit is Unit.PERCENT else str(each.label)
        for each in result.figures
    ]
    rows = _rows(result, width=len(headers))
    return export(
        f"{report.slug}-by-{by.name}", file_format, [*headers, _("Currency"), *figures], rows
    )


def _rows(result: Result, width: int) -> Iterator[list[Cell]]:
    for start in range(0, len(result.keys), _BATCH):
        for row in result.rows(result.keys[start : start + _BATCH]):
            yield [*_heading(result, row), row.currency, *row.values.values()]

    heading: list[Cell] = [None, _("Without an exchange rate"), None, None]
    for row in result.without_rate:
        yield [*heading[:width], row.currency, *row.values.values()]


def _heading(result: Result, row: Row) -> list[Cell]:
    label, by = row.label, result.question.scope.by
    if result.lists_documents:
        return [label.code, label.name, label.kind_name, label.day]
    return [by.key_text(row.key) if by is MONTH else label.code, label.name]
