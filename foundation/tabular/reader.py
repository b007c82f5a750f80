"""Opening a file as a table, whatever its format. Its content decides, never its name."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import NamedTemporaryFile, TemporaryFile
from typing import IO

from django.utils.translation import gettext as _

from foundation.tabular.delimited import read_delimited
from foundation.tabular.encodings import detect_encoding
from foundation.tabular.fields import Layout, ReadOptions
from foundation.tabular.findings import (
    Remark,
    Unreadable,
    Unsettled,
    check_file_size,
    listed,
    question,
    quoted,
)
from foundation.tabular.headers import Matcher
from foundation.tabular.limits import HEADER_WINDOW, MAX_FILE_BYTES
from foundation.tabular.sheets import Sheet
from foundation.tabular.tables import Table
from foundation.tabular.workbooks import is_workbook, read_workbook

_OTHER_FORMATS = (b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"\x1f\x8b", b"{\\rtf")


@contextmanager
def open_table(
    file: IO[bytes],
    layout: Layout,
    options: ReadOptions | None = None,
    *,
    most_rows: int | None = None,
) -> Iterator[Table]:
    """Raises `Unreadable` or `Unsettled`. For a preview, `most_rows` reads only the start."""
    matcher = Matcher(layout, options or ReadOptions())
    remarks: list[Remark] = []
    with TemporaryFile() as spool:
        sheets = _sheets_of(file, spool, matcher, remarks, most_rows)
        yield Table(_choose_sheet(sheets, matcher, remarks), matcher, remarks)


def _sheets_of(
    file: IO[bytes],
    spool: IO[bytes],
    matcher: Matcher,
    remarks: list[Remark],
    most_rows: int | None,
) -> list[Sheet]:
    data = file.read(MAX_FILE_BYTES + 1)
    check_file_size(len(data))

    if is_workbook(data):
        with NamedTemporaryFile() as copy:
            copy.write(data)
            copy.flush()
            del data
            name = matcher.options.sheet
            return read_workbook(Path(copy.name), spool, sheet_name=name, most_rows=most_rows)

    if data.startswith(_OTHER_FORMATS):
        message = _("This is not a spreadsheet. Use a CSV, TSV, XLSX, XLS or ODS file.")
        raise Unreadable("not_a_spreadsheet", message)

    encoding, remark = detect_encoding(data, matcher.options.encoding)
    remarks += filter(None, [remark])
    sheet = read_delimited(data, encoding, spool, header_score=matcher.score, most_rows=most_rows)
    return [sheet] if len(sheet) else []


def _choose_sheet(sheets: list[Sheet], matcher: Matcher, remarks: list[Remark]) -> Sheet:
    if not sheets:
        raise Unreadable("empty_file", _("The file has nothing in it."))
    if len(sheets) == 1:
        return sheets[0]

    scores = [
        max(matcher.score(cells) for _number, cells in sheet.rows(stop=HEADER_WINDOW))
        for sheet in sheets
    ]
    # A sheet of instructions or of lookup values names far fewer fields than the data does.
    likely = [s for s, score in zip(sheets, scores, strict=True) if score * 3 >= max(scores) * 2]
    if len(likely) > 1:
        message = _("Several sheets could hold the data. Choose one: %s.")
        names = listed([quoted(sheet.name) for sheet in likely], most=20)
        raise Unsettled([question("sheet", "ambiguous", message % names)])

    message = _("The sheet %(read)s was read. These were not: %(others)s.")
    others = listed([quoted(sheet.name) for sheet in sheets if sheet is not likely[0]])
    remarks.append(Remark(message % {"read": quoted(likely[0].name), "others": others}, "sheet"))
    return likely[0]
