import csv
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.http import FileResponse, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.utils import timezone
from django.utils.http import content_disposition_header

from foundation.money.formats import plain_number

Cell = str | Decimal | int | date | None
Rows = Iterable[Sequence[Cell]]

FORMATS = ("csv", "xlsx")
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
# A spreadsheet's number is a float, which keeps this many digits.
_SPREADSHEET_DIGITS = 15
_SHEET_ROWS = 1_048_576


def export(name: str, file_format: str, headers: Sequence[str], rows: Rows) -> HttpResponseBase:
    """Memory stays flat however many rows there are."""
    filename = f"{name}-{timezone.localdate()}.{file_format}"
    response: HttpResponseBase
    if file_format == "xlsx":
        response = FileResponse(_workbook(headers, rows), as_attachment=True, filename=filename)
        response["Content-Type"] = XLSX
    else:
        response = StreamingHttpResponse(
            _csv(headers, rows), content_type="text/csv; charset=utf-8"
        )
        response["Content-Disposition"] = content_disposition_header(True, filename) or ""

    response["Cache-Control"] = "private, no-store"
    return response


class _Echo:
    def write(self, text: str) -> str:
        return text


def _csv(headers: Sequence[str], rows: Rows) -> Iterator[str]:
    writer = csv.writer(_Echo())
    # Without a byte-order mark, Excel reads UTF-8 as a Windows code page.
    yield "\ufeff" + writer.writerow(map(_csv_text, headers))
    for row in rows:
        yield writer.writerow(map(_csv_text, row))


def _csv_text(cell: Cell) -> str:
    match cell:
        case None:
            return ""
        case Decimal():
            return plain_number(cell)
        case datetime():
            return f"{timezone.localtime(cell):%Y-%m-%d %H:%M:%S}"
        case str() if cell.lstrip(" ").startswith(_FORMULA_STARTS):
            return f"'{cell}"
    return str(cell)


def _workbook(headers: Sequence[str], rows: Rows) -> Any:
    import xlsxwriter  # Only the processes that export pay for it.

    file = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it
    with xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        styles = {
            str: book.add_format({"bold": True}),
            date: book.add_format({"num_format": "yyyy-mm-dd"}),
            datetime: book.add_format({"num_format": "yyyy-mm-dd hh:mm"}),
        }
        sheet, line = _new_sheet(book, headers, styles[str]), 0
        for row in rows:
            line += 1
            if line == _SHEET_ROWS:
                sheet, line = _new_sheet(book, headers, styles[str]), 1
            for column, cell in enumerate(row):
                _write(sheet, line, column, cell, styles)

    file.seek(0)
    return file


def _new_sheet(book: Any, headers: Sequence[str], style: Any) -> Any:
    sheet = book.add_worksheet()
    sheet.freeze_panes(1, 0)
    sheet.set_column(0, len(headers) - 1, 18)
    for column, header in enumerate(headers):
        sheet.write_string(0, column, header, style)
    return sheet


def _write(sheet: Any, line: int, column: int, cell: Cell, styles: dict[type, Any]) -> None:
    match cell:
        case None | "":
            pass
        case datetime():
            local = timezone.localtime(cell).replace(tzinfo=None)
            sheet.write_datetime(line, column, local, styles[datetime])
        case date():
            sheet.write_datetime(line, column, cell, styles[date])
        case Decimal() if len(cell.normalize().as_tuple().digits) > _SPREADSHEET_DIGITS:
            sheet.write_string(line, column, plain_number(cell))
        case Decimal() | int():
            sheet.write_number(line, column, cell)
        case _:
            sheet.write_string(line, column, cell)
