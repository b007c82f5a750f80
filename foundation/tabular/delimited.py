"""CSV, TSV and whatever is pasted from a spreadsheet."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import IO

from django.utils.translation import gettext as _

from foundation.characters import is_storable
from foundation.tabular.findings import Unreadable, bad_character_in_line, too_many_columns
from foundation.tabular.limits import HEADER_WINDOW, MAX_COLUMNS, MEGABYTE
from foundation.tabular.sheets import Cell, Sheet

DELIMITERS = ",;\t|"

_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t]*(\r\n|\r|\n)', re.IGNORECASE)
_MARKUP = re.compile(r"\s*(<(\?xml|!doctype|html|table|meta|head|style)|[\[{]\s*[\"{])", re.I)


def read_delimited(
    data: bytes,
    encoding: str,
    spool: IO[bytes],
    *,
    header_score: Callable[[Sequence[Cell]], int],
    most_rows: int | None,
) -> Sheet:
    text = io.TextIOWrapper(io.BytesIO(data), encoding, newline="")
    start = text.read(MEGABYTE // 4).lstrip("\ufeff")
    text.seek(0)
    if _MARKUP.match(start):
        message = _(
            "This is a web page, XML or JSON, whatever its name says. Open it in a spreadsheet "
            "program and save it as XLSX or CSV."
        )
        raise Unreadable("not_a_spreadsheet", message)

    sheet = Sheet(spool)
    if declared := _DECLARATION.match(start):
        # Excel obeys this line and does not show it, so it is not counted as a row.
        text.readline()
    is_usable = declared and declared[1] in DELIMITERS
    sheet.delimiter = declared[1] if declared and is_usable else _delimiter(start, header_score)

    for number, cells in islice(_filled_rows(_lines(text), sheet.delimiter), most_rows):
        sheet.append(number, cells)
    return sheet


def _lines(text: IO[str]) -> Iterator[str]:
    for number, line in enumerate(iter(lambda: text.readline(MEGABYTE), ""), start=1):
        if not is_storable(line):
            raise bad_character_in_line(number)
        if len(line) == MEGABYTE:
            raise too_many_columns()
        # Joined files have a byte-order mark inside, and DOS ended a file with Ctrl-Z.
        yield line.lstrip("\ufeff").rstrip("\x1a")


def _filled_rows(lines: Iterable[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    # Strictly, or one stray quotation mark would swallow the rows after it unnoticed.
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    number = 0
    try:
        for number, row in enumerate(reader, start=1):
            cells = [cell.strip() for cell in row]
            while cells and not cells[-1]:
                cells.pop()
            if len(cells) > MAX_COLUMNS:
                raise too_many_columns()
            if cells:
                yield number, cells
    except csv.Error:
        message = _(
            "Row %d has a quotation mark that is not closed where its cell ends, or a cell that "
            "is far too long. Correct it, or save the file as XLSX."
        )
        raise Unreadable("bad_quoting", message % (number + 1)) from None


def _delimiter(start: str, header_score: Callable[[Sequence[Cell]], int]) -> str:
    """The one that reveals a header; failing that, the one that splits most rows alike."""

    def merit(delimiter: str) -> tuple[int, int, bool]:
        rows = []
        lines = io.StringIO(start.replace("\x00", ""), newline="")
        with suppress(csv.Error):
            filled = filter(any, csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
            for row in islice(filled, HEADER_WINDOW):
                rows.append(row[:MAX_COLUMNS])

        widths = Counter(len(row) for row in rows if len(row) > 1)
        score = max((header_score(row) for row in rows), default=0)
        return score, max(widths.values(), default=0), delimiter in start

    # A tab is rarely part of the text, and a comma often, so that is how a tie is settled.
    return max("\t;,|", key=merit)
