"""XLSX, XLS and ODS.

calamine lays a sheet out as a dense grid in native code. A damaged file, or two cells far apart,
can make it panic or abort the whole process, so it runs in a process of its own with a memory cap.
That also gives its memory back, which a web worker never would.
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import IO, Any

from django.utils.translation import gettext as _

from foundation.tabular import limits
from foundation.tabular.findings import (
    Unreadable,
    Unsettled,
    listed,
    question,
    quoted,
    too_many_columns,
    too_many_rows,
)
from foundation.tabular.sheets import Sheet

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# In what Rust, Python and calamine say when a sheet does not fit.
_TOO_BIG = (b"memory", b"cell limit")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def read_workbook(
    path: Path, spool: IO[bytes], *, sheet_name: str, most_rows: int | None
) -> list[Sheet]:
    """The named sheet, or else every visible one that has something in it."""
    request = {"path": str(path), "sheet": sheet_name, "most_rows": most_rows}
    try:
        process = subprocess.run(
            [sys.executable, "-P", "-m", "foundation.tabular.unpacking"],
            input=json.dumps(request).encode(),
            stdout=spool,
            stderr=subprocess.PIPE,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path), "RUST_BACKTRACE": "0"},
            timeout=limits.WORKBOOK_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise _refusal({"refusal": "too_big"}) from None

    if process.returncode:
        is_out_of_memory = any(sign in process.stderr.lower() for sign in _TOO_BIG)
        raise _refusal({"refusal": "too_big" if is_out_of_memory else "damaged"})
    return _sheets_in(spool)


def _sheets_in(spool: IO[bytes]) -> list[Sheet]:
    sheets: list[Sheet] = []
    offset = spool.seek(0)
    for line in spool:
        if line.startswith(b"["):
            sheets[-1].note_row_at(offset)
        elif "refusal" in (event := json.loads(line)):
            raise _refusal(event)
        else:
            sheets.append(Sheet(spool, event["sheet"]))
            sheets[-1].hides_formats = event["hides_formats"]
        offset += len(line)
    return [sheet for sheet in sheets if len(sheet)]


def _refusal(event: dict[str, Any]) -> Unreadable | Unsettled:
    match event["refusal"]:
        case "too_many_rows":
            return too_many_rows()
        case "too_many_columns":
            return too_many_columns()
        case "choose_sheet":
            message = _("Choose one of the workbook's sheets: %s.")
            names = listed([quoted(name) for name in event["sheets"]], most=20)
            return Unsettled([question("sheet", "unknown", message % names)])
        case "unpacks_too_large":
            message = _("The workbook unpacks to more than %d MB. Split it, or save it as CSV.")
            size = limits.MAX_UNPACKED_BYTES // limits.MEGABYTE
            return Unreadable("workbook_too_large", message % size)
        case "too_big":
            message = _(
                "The workbook is damaged, or has too many cells to read. Delete any stray cells "
                "far from the table, or save the sheet as CSV."
            )
            return Unreadable("workbook_too_large", message)
        case "password":
            message = _("The workbook has a password. Save a copy without one.")
            return Unreadable("workbook_locked", message)
        case "doctype":
            message = _("The workbook declares a DTD, which is never read. Save it again as XLSX.")
            return Unreadable("doctype", message)
    message = _("This is not a workbook, or it is damaged. Save it again as XLSX or CSV.")
    return Unreadable("not_a_spreadsheet", message)
