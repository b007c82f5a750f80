"""Finding the header, and which column holds which field."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from foundation.errors import Problem
from foundation.tabular.fields import IGNORE, Field, Layout, ReadOptions
from foundation.tabular.findings import Unsettled, listed, question, quoted
from foundation.tabular.limits import HEADER_WINDOW
from foundation.tabular.numbers import currency_sign_in
from foundation.tabular.sheets import Cell, Sheet

_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_LETTER = re.compile(r"\$[A-Z]+|[A-Z]")
_SAME_WORDS = {
    **dict.fromkeys(["no", "nr", "num", "nbr", "nummer", "numero"], "number"),
    **dict.fromkeys(["supplier", "seller", "creditor"], "vendor"),
    **{"qty": "quantity", "amt": "amount", "desc": "description", "centre": "center"},
}


@dataclass(slots=True)
class Column:
    index: int
    header: str
    field: Field | None = None
    # Its first few values, to recognize it by.
    examples: tuple[str, ...] = ()

    @property
    def letter(self) -> str:
        letters, number = "", self.index + 1
        while number:
            number, rest = divmod(number - 1, 26)
            letters = chr(ord("A") + rest) + letters
        return letters

    def __str__(self) -> str:
        return f"{self.letter} {quoted(self.header)}" if self.header else self.letter


def header_key(text: Cell) -> str:
    """The same for "PO No.", "po_number" and "PO #"."""
    spelled = str(text)[:200].replace("#", " number ").replace("%", " percent ")
    letters = unicodedata.normalize("NFKD", spelled.casefold())
    words = re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))
    return "".join(_SAME_WORDS.get(word, word) for word in words)


class Matcher:
    def __init__(self, layout: Layout, options: ReadOptions) -> None:
        self.layout, self.options = layout, options
        self._named = {header_key(name) for name in options.columns if not _LETTER.fullmatch(name)}

        self._known: dict[str, tuple[int, Field]] = {}
        for field in layout.fields:
            wordings = [field.name, *field.wordings.split(","), str(field.label)]
            for rank, wording in enumerate(filter(None, map(str.strip, wordings))):
                # Written as one word, a header escapes the replacement of whole words.
                joined = wording.replace(" ", "").replace("_", "")
                for spelling in (wording, joined, joined.replace("vendor", "supplier")):
                    self._known.setdefault(header_key(spelling), (rank, field))

    def score(self, cells: Sequence[Cell]) -> int:
        """How many different fields a row would name, were it the header."""
        fields = {match[1].name for cell in cells if (match := self._match(cell))}
        named = {key for cell in cells if not self._match(cell) if (key := header_key(cell))}
        return len(fields) + len(named & self._named)

    def find_header(self, sheet: Sheet) -> int:
        """The header's index among the sheet's filled rows, or -1 if it has none."""
        if self.options.header_row == 0:
            return -1
        if self.options.header_row:
            for index, (number, _cells) in enumerate(sheet.rows()):
                if number == self.options.header_row:
                    return index
            message = _("Row %d is empty, so it cannot be the header.") % self.options.header_row
            raise Unsettled([question("header_row", "unknown", message)])

        rows = [cells for _number, cells in sheet.rows(stop=HEADER_WINDOW)]
        scores = [self.score(cells) for cells in rows]
        widths = [sum(cell != "" for cell in cells) for cells in rows]
        if max(scores) > 1 or (max(scores) and widths[scores.index(1)] * 2 > max(widths)):
            return scores.index(max(scores))

        # Nothing familiar: the first full row, unless it has figures and so is data.
        first = next(index for index, width in enumerate(widths) if width * 2 > max(widths))
        has_figures = any(re.fullmatch(r"\W*\d[\d\W]*", str(cell)[:50]) for cell in rows[first])
        return -1 if has_figures else first

    def assign(self, columns: Sequence[Column]) -> list[Problem]:
        """Give each column its field: first as the user said, then by the surest wording."""
        chosen: set[int] = set()
        questions = list(self._assign_chosen(columns, chosen))
        taken = {column.field.name: (-1, column) for column in columns if column.field}

        free = (column for column in columns if column.index not in chosen)
        matches = [(match, column) for column in free if (match := self._match(column.header))]
        # A column with nothing in it gives way to one with values.
        matches.sort(key=lambda each: (not each[1].examples, each[0][0]))
        for (rank, field), column in matches:
            best_rank, holder = taken.setdefault(field.name, (rank, column))
            if holder is column:
                column.field = field
            elif best_rank == rank and column.examples:
                questions.append(_two_columns(holder, column, field))

        return [*questions, *self._missing(columns)]

    def _match(self, header: Cell) -> tuple[int, Field] | None:
        text = str(header)[:200]
        if match := self._known.get(header_key(text)):
            return match

        bare = _BRACKETS.sub(" ", text)
        if sign := currency_sign_in(bare):
            bare = re.sub(rf"(\bin\s+)?{re.escape(sign)}", " ", bare)
        return self._known.get(header_key(bare))

    def _assign_chosen(self, columns: Sequence[Column], chosen: set[int]) -> Iterator[Problem]:
        for name, field_name in self.options.columns.items():
            column = _column_called(name, columns)
            field = self.layout.field(field_name)
            if column is None:
                message = _("There is no column %(name)s. The file has: %(columns)s.")
                words = {"name": quoted(name), "columns": listed(columns, most=40)}
                yield question("map", "unknown_column", message % words)
            elif field is None and field_name != IGNORE:
                message = _("There is no field %(name)s. Use one of: %(fields)s.")
                names = ", ".join([*(each.name for each in self.layout.fields), IGNORE])
                words = {"name": quoted(field_name), "fields": names}
                yield question("map", "unknown_field", message % words)
            else:
                if field and (other := next((c for c in columns if c.field is field), None)):
                    yield _two_columns(other, column, field)
                column.field = field
                chosen.add(column.index)

    def _missing(self, columns: Sequence[Column]) -> Iterator[Problem]:
        present = {column.field.name for column in columns if column.field}
        spare = listed([column for column in columns if not column.field], most=40) or _("none")
        for group in self.layout.required:
            if present.isdisjoint(group):
                message = _("Say which column holds %(fields)s. Columns not in use: %(spare)s.")
                words = {"fields": _(" or ").join(map(quoted, group)), "spare": spare}
                yield question("map", "missing_column", message % words)


def _column_called(name: str, columns: Sequence[Column]) -> Column | None:
    """By its header or its letter. Written as $B, a letter cannot be taken for a header."""
    by_letter = {column.letter: column for column in columns}
    if name.startswith("$") and name[1:] in by_letter:
        return by_letter[name[1:]]

    exact = (column for column in columns if column.header == name)
    key = header_key(name)
    alike = (column for column in columns if key and header_key(column.header) == key)
    return next(exact, None) or next(alike, None) or by_letter.get(name)


def _two_columns(first: Column, second: Column, field: Field) -> Problem:
    message = _("Columns %(first)s and %(second)s would both be %(field)s. Ignore one of them.")
    words = {"first": first, "second": second, "field": quoted(field.name)}
    return question("map", "two_columns", message % words)
