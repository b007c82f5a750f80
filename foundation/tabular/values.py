"""Turning one cell into the value of its column's field."""

import re
import unicodedata
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import TypeVar

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from foundation.characters import is_storable
from foundation.money.formats import plain_number
from foundation.money.rounding import LIMIT
from foundation.money.validators import too_large
from foundation.tabular.dates import read_date
from foundation.tabular.fields import Kind
from foundation.tabular.findings import quoted
from foundation.tabular.numbers import read_figure
from foundation.tabular.sheets import Cell

T = TypeVar("T")

# What people and databases write for "nothing" in a column of figures or dates.
PLACEHOLDERS = frozenset({"-", "--", "–", "—", "n/a", "na", "null", "none", "\\n"})

_ERROR = re.compile(r"#(N/A|NAME\?|(DIV/0|REF|VALUE|NUM|NULL|SPILL|CALC|FORMULA)!|#{3,})")
# A terminal's color codes, control characters and characters without width.
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\xad\u200b\u2060\ufeff]")
# Two ways of making a spreadsheet keep a text as it is.
_PROTECTED = re.compile(r"=\"([^\"]*)\"|'([-=+@].*|\d+)", re.DOTALL)
_SHORTENED = re.compile(r"\d[.,]\d+E\+\d\d")
_ANSWERS = {
    **dict.fromkeys(["yes", "y", "true", "t", "1", "x", "active", "ja", "oui", "si", "sí"], True),
    **dict.fromkeys(["no", "n", "false", "f", "0", "inactive", "archived", "nein", "non"], False),
}
_CONVENTIONS = {
    "point": gettext_lazy("a decimal point"),
    "comma": gettext_lazy("a decimal comma"),
    "dmy": gettext_lazy("the day first"),
    "mdy": gettext_lazy("the month first"),
}


class BadCell(Exception):
    def __init__(self, code: str, message: str) -> None:
        self.code, self.message = code, message


def tidy(cell: Cell) -> Cell:
    if isinstance(cell, Decimal) or not cell:
        return cell
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).strip()
    if protected := _PROTECTED.fullmatch(cell):
        return (protected[1] or protected[2] or "").strip()
    return cell


def check_characters(cell: Cell) -> None:
    if isinstance(cell, str) and not is_storable(cell):
        raise BadCell("bad_character", _("The cell has a NUL or a broken character. Remove it."))


def check_not_an_error(cell: Cell) -> None:
    if cell == "#FORMULA!":
        message = _("This formula has no stored result. Open the workbook and save it again.")
        raise BadCell("cell_error", message)
    if isinstance(cell, str) and _ERROR.fullmatch(cell):
        raise BadCell("cell_error", _("The cell shows the error %s. Correct it.") % cell[:20])


def as_text(cell: Cell, kind: Kind) -> str:
    text = plain_number(cell) if isinstance(cell, Decimal) else cell
    if kind is Kind.PROSE:
        return "\n".join(line.rstrip() for line in text.replace("\xa0", " ").splitlines())

    is_too_long = isinstance(cell, Decimal) and cell.copy_abs() >= 10**15
    if kind is Kind.CODE and (is_too_long or _SHORTENED.fullmatch(text)):
        message = _("A spreadsheet has rounded this code to %s. Enter it again as text.")
        raise BadCell("code_rounded", message % quoted(text))
    return " ".join(text.split())


def as_number(cell: Cell, kind: Kind, mark: str) -> tuple[Decimal, str]:
    """The number, and the currency sign that was written with it."""
    if isinstance(cell, Decimal):
        number, sign = cell, ""
    else:
        figure = read_figure(cell)
        is_misplaced = figure.is_percent and kind is not Kind.PERCENT
        if not figure.values or is_misplaced or (figure.currency_sign and kind is not Kind.MONEY):
            raise BadCell("not_a_number", _("%s is not a number.") % quoted(cell))
        number, sign = _reading(cell, figure.values, mark), figure.currency_sign

    if number.copy_abs() > LIMIT:
        raise BadCell("too_large", too_large())
    return number or Decimal(0), sign


def as_date(cell: Cell, order: str) -> date:
    text = plain_number(cell) if isinstance(cell, Decimal) else cell
    if not (readings := read_date(text)):
        message = _("%s is not a date. Write it like 2027-03-10 or 10 Mar 2027.")
        raise BadCell("not_a_date", message % quoted(text))
    return _reading(text, readings, order)


def as_answer(cell: Cell) -> bool:
    answer = _ANSWERS.get(str(cell).casefold())
    if answer is None:
        raise BadCell("not_yes_or_no", _("%s is neither yes nor no.") % quoted(cell))
    return answer


def _reading(text: str, readings: Mapping[str, T], convention: str) -> T:
    if convention in readings:
        return readings[convention]
    if convention:
        message = _("%(value)s does not fit this column, which is read with %(convention)s.")
        words = {"value": quoted(text), "convention": _CONVENTIONS[convention]}
        raise BadCell("mixed_conventions", message % words)
    if len(set(readings.values())) > 1:
        raise BadCell("ambiguous", _("%s can be read in two ways.") % quoted(text))
    return next(iter(readings.values()))
