"""A sheet's filled rows, kept on disk so that a long file takes little memory."""

import json
from array import array
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import IO

from foundation.tabular.findings import too_many_rows
from foundation.tabular.limits import MAX_FILLED_ROWS

# A workbook's number cell is a Decimal. All else is text, a date cell in ISO 8601.
Cell = str | Decimal

_DECODER = json.JSONDecoder(parse_float=Decimal, parse_int=Decimal)


class Sheet:
    """Each row is a line of JSON in `spool`: its number, then its cells up to the last filled."""

    def __init__(self, spool: IO[bytes], name: str = "") -> None:
        self.name = name
        self.delimiter = ""
        # True where a number cell may show as a percentage without the reader knowing.
        self.hides_formats = False
        self._spool = spool
        self._offsets = array("q")

    def __len__(self) -> int:
        return len(self._offsets)

    def __getitem__(self, index: int) -> tuple[int, list[Cell]]:
        self._spool.seek(self._offsets[index])
        number, *cells = _DECODER.decode(self._spool.readline().decode())
        return int(number), cells

    def rows(self, start: int = 0, stop: int | None = None) -> Iterator[tuple[int, list[Cell]]]:
        return (self[index] for index in range(len(self))[start:stop])

    def append(self, number: int, cells: Sequence[str]) -> None:
        self.note_row_at(self._spool.tell())
        line = json.dumps([number, *cells], ensure_ascii=False)
        self._spool.write(f"{line}\n".encode(errors="replace"))

    def note_row_at(self, offset: int) -> None:
        if len(self) == MAX_FILLED_ROWS:
            raise too_many_rows()
        self._offsets.append(offset)
