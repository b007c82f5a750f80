"""How an uploaded file would be read. A short one is also checked in full."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _

from foundation.errors import Problem, Refusal
from foundation.money.formats import format_number
from foundation.tabular.fields import FIGURES, Field, Kind
from foundation.tabular.findings import RowProblem
from foundation.tabular.headers import Column
from foundation.tabular.reader import open_table
from foundation.tabular.tables import Row, Table
from imports.engine import import_table
from imports.importers import Importer
from imports.models import Import
from imports.reports import BadRows, Report

# As many as can be read and checked while someone waits for a page.
CHECKED_ROWS = 2000
SHOWN_ROWS = 5


@dataclass(frozen=True, slots=True)
class ShownCell:
    text: str
    is_figure: bool
    is_bad: bool = False


@dataclass(slots=True)
class Preview:
    columns: Sequence[Column] = ()
    headings: Sequence[ShownCell] = ()
    rows: Sequence[tuple[int, list[ShownCell]]] = ()
    header_row: int = 0
    sheet: str = ""
    # Only the start of the file was read, so nothing was checked.
    is_partial: bool = False

    report: Report | None = None
    error: str = ""
    questions: list[Problem] = field(default_factory=list)
    problems: Sequence[RowProblem] = ()
    problem_count: int = 0


def preview_of(upload: Import, importer: Importer) -> Preview:
    preview = Preview()
    try:
        with (
            upload.file.open("rb") as file,
            open_table(file, importer.layout, importer.given, most_rows=CHECKED_ROWS) as table,
        ):
            _describe(table, preview)
            importer.check()
            if preview.is_partial:
                # A later row may yet settle a date order or a decimal mark.
                preview.questions = [each for each in table.questions if each.path == ("map",)]
            else:
                preview.report = import_table(importer, table, name=upload.name, dry_run=True)
    except BadRows as refusal:
        preview.report, preview.problems = refusal.report, refusal.rows
        preview.problem_count = refusal.count
    except Refusal as refusal:
        preview.questions = list(refusal.problems)
        preview.error = "" if refusal.problems else refusal.message
    return preview


def _describe(table: Table, preview: Preview) -> None:
    fields = list(dict.fromkeys(column.field for column in table.columns if column.field))
    rows = [table[index] for index in range(min(SHOWN_ROWS, len(table)))] if fields else []

    preview.columns = [column for column in table.columns if column.header or column.examples]
    preview.headings = [ShownCell(str(each.label), each.kind in FIGURES) for each in fields]
    preview.rows = [(row.number, [_shown(row, each) for each in fields]) for row in rows]
    preview.header_row, preview.sheet = table.header_row, table.sheet.name
    preview.is_partial = len(table.sheet) >= CHECKED_ROWS


def _shown(row: Row, of: Field) -> ShownCell:
    if of.name in row.unreadable:
        return ShownCell(row.unreadable[of.name], of.kind in FIGURES, is_bad=True)

    match value := row.values.get(of.name, ""):
        case bool():
            text = _("yes") if value else _("no")
        case Decimal():
            text = format_number(value, min_decimals=2 if of.kind is Kind.MONEY else 0)
        case date():
            # With the month in words, a wrong date order shows at a glance.
            text = f"{value.day} {value:%b %Y}"
        case _:
            text = value
    return ShownCell(text, of.kind in FIGURES)
