"""What reading a file can turn up: a refusal of it, a bad cell, or something worth saying."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from foundation.errors import Problem, Refusal
from foundation.tabular import limits


class Unreadable(Refusal):
    """The file as a whole cannot be used."""


class Unsettled(Refusal):
    """The file can be read in several ways. Each problem's path is the option that settles it."""

    def __init__(self, questions: Sequence[Problem]) -> None:
        super().__init__("unsettled", _("Nothing was imported. Settle the following."), questions)


@dataclass(frozen=True, slots=True)
class RowProblem:
    """`row` counts as a spreadsheet does. `column` is empty where the whole row is meant."""

    row: int
    column: str
    code: str
    message: str
    # An option that would make the problem go away.
    option: str = ""

    def __str__(self) -> str:
        place = _("Row %(row)d, column %(column)s") if self.column else _("Row %(row)d")
        return f"{place % {'row': self.row, 'column': self.column}}: {self.message}"


@dataclass(frozen=True, slots=True)
class Remark:
    """Something that was decided for the user, with the option that would decide it otherwise."""

    message: str
    option: str = ""


def question(option: str, code: str, message: str) -> Problem:
    return Problem((option,), code, message)


def quoted(value: object) -> str:
    """A cell's text, short and printable enough for a message."""
    text = "".join(each if each.isprintable() else " " for each in str(value)[:61])
    return f"“{text[:60]}…”" if len(text) > 60 else f"“{text}”"


def listed(items: Sequence[object], most: int = 8) -> str:
    shown = ", ".join(map(str, items[:most]))
    if len(items) <= most:
        return shown
    return _("%(shown)s and %(count)s more") % {"shown": shown, "count": f"{len(items) - most:,}"}


def check_file_size(size: int) -> None:
    if size > limits.MAX_FILE_BYTES:
        message = _("The file is larger than %d MB. Split it into several.")
        raise Unreadable("file_too_large", message % (limits.MAX_FILE_BYTES // limits.MEGABYTE))


def too_many_rows() -> Unreadable:
    message = _("The file has more than %s rows. Split it into several.")
    return Unreadable("too_many_rows", message % f"{limits.MAX_ROWS:,}")


def too_many_columns() -> Unreadable:
    message = _("The file has more than %d columns. Delete those that are not needed.")
    return Unreadable("too_many_columns", message % limits.MAX_COLUMNS)


def bad_character_in_line(line: int) -> Unreadable:
    message = _(
        "Line %d has a NUL or a broken character, so this is not a spreadsheet, or it is damaged. "
        "Save it again as XLSX or CSV."
    )
    return Unreadable("not_a_spreadsheet", message % line)
