"""Takes a request on standard input, and writes lines of JSON: a sheet's name, then its rows."""

import json
import math
import resource
import sys
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from python_calamine import (
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from foundation.tabular import limits
from foundation.tabular.unpacking import Refused
from foundation.tabular.unpacking.xlsx import Looks, apply_look, check_archive, looks_of


def main() -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(ValueError):  # macOS has no such limit, and a lower one may be set already.
        resource.setrlimit(resource.RLIMIT_AS, (limits.WORKBOOK_MEMORY_BYTES,) * 2)

    request = json.load(sys.stdin)
    try:
        _write_sheets(Path(request["path"]), request["sheet"], request["most_rows"])
    except Refused as refusal:
        _write(json.dumps({"refusal": refusal.args[0], "sheets": refusal.args[1:]}))
    except PasswordError:
        _write(json.dumps({"refusal": "password"}))


def _write_sheets(path: Path, wanted: str, most_rows: int | None) -> None:
    with path.open("rb") as file:
        archive = ZipFile(path) if file.read(2) == b"PK" else None
        if archive:
            check_archive(archive)
        file.seek(0)
        # From a path, calamine would trust the file's extension.
        workbook = CalamineWorkbook.from_filelike(file)

    for name in _chosen_sheets(workbook, wanted):
        looks = looks_of(archive, name) if archive else None
        _write(json.dumps({"sheet": name, "hides_formats": looks is None}))
        for line in islice(_rows(workbook.get_sheet_by_name(name), looks or {}), most_rows):
            _write(line)


def _chosen_sheets(workbook: CalamineWorkbook, wanted: str) -> list[str]:
    sheets = [each for each in workbook.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    if wanted:
        chosen = [each.name for each in sheets if each.name.casefold() == wanted.casefold()]
    else:
        chosen = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]

    if not 0 < len(chosen) <= limits.MAX_SHEETS:
        raise Refused("choose_sheet", *(each.name for each in sheets))
    return chosen


def _rows(sheet: CalamineSheet, looks: Looks) -> Iterator[str]:
    if sheet.start is None or sheet.end is None:
        return
    if sheet.end[1] >= limits.MAX_COLUMNS:
        raise Refused("too_many_columns")

    count = 0
    # calamine yields the empty rows above a table, but not the empty columns to its left.
    margin: list[Any] = [""] * sheet.start[1]
    for index, row in enumerate(sheet.iter_rows()):
        cells = (margin + row)[-(sheet.end[1] + 1) :]
        for column, look in looks.get(index, ()):
            cells += [""] * (column + 1 - len(cells))
            cells[column] = apply_look(cells[column], look)
        if not any(map(_is_filled, cells)):
            continue

        while cells and not _is_filled(cells[-1]):
            cells.pop()
        if (count := count + 1) > limits.MAX_FILLED_ROWS:
            raise Refused("too_many_rows")
        yield f"[{','.join([str(index + 1), *map(_as_json, cells)])}]"


def _is_filled(value: Any) -> bool:
    return bool(value.strip()) if isinstance(value, str) else True


def _as_json(value: Any) -> str:
    if value == "":
        return '""'
    if isinstance(value, bool):
        return '"TRUE"' if value else '"FALSE"'
    if isinstance(value, int | float) and math.isfinite(value):
        return _digits(value)
    if isinstance(value, date):
        value = (value.date() if isinstance(value, datetime) else value).isoformat()
    return json.dumps(str(value).strip())


def _digits(number: float) -> str:
    """The decimal that was meant: a formula stores 0.1 + 0.2 as 0.30000000000000004."""
    shown = f"{number:.15g}"
    is_noise = abs(number) < 1e11 and len(Decimal(shown).as_tuple().digits) <= 13
    return shown if is_noise else repr(number).removesuffix(".0")


def _write(line: str) -> None:
    sys.stdout.write(f"{line}\n")


if __name__ == "__main__":
    main()
