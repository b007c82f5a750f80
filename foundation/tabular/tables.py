"""A sheet with its header found, its columns understood and its rows ready to be read."""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from foundation.money.rounding import DECIMAL_PLACES, EXACT
from foundation.tabular import values
from foundation.tabular.conventions import Conventions
from foundation.tabular.fields import FIGURES, Kind
from foundation.tabular.findings import Remark, RowProblem, listed, too_many_rows
from foundation.tabular.headers import Column, Matcher, header_key
from foundation.tabular.limits import MAX_ROWS
from foundation.tabular.numbers import currency_sign_in
from foundation.tabular.sheets import Cell, Sheet
from foundation.tabular.totals import Totals

_SMALLEST = Decimal(1).scaleb(-DECIMAL_PLACES)
_EXAMPLES = 3


@dataclass(slots=True)
class Row:
    """`values` has each filled cell that could be read, by its field's name."""

    number: int
    values: dict[str, Any] = field(default_factory=dict)
    problems: list[RowProblem] = field(default_factory=list)
    # The fields whose cells could not be read, and what those cells hold.
    unreadable: dict[str, str] = field(default_factory=dict)
    # By field: the currency sign in its cell, or else in its header.
    signs: dict[str, str] = field(default_factory=dict)


class Table:
    """Rows can be read in any order. Trust none of them while there are `questions`."""

    def __init__(self, sheet: Sheet, matcher: Matcher, remarks: list[Remark]) -> None:
        self.sheet = sheet
        self._remarks = remarks
        self._rounded: set[int] = set()

        header_index = matcher.find_header(sheet)
        self.header_row, header = sheet[header_index] if header_index >= 0 else (0, [])
        self._start, self._header_width = header_index + 1, len(header)
        self.columns = self._survey(header)

        self.questions = matcher.assign(self.columns)
        self._mapped = {column.field.name: column for column in self.columns if column.field}
        self._header_signs = {c.index: currency_sign_in(c.header) for c in self.columns}

        self._conventions = self._settle_conventions(matcher)
        self._data = self._find_data()
        if len(self._data) > MAX_ROWS:
            raise too_many_rows()

    def __len__(self) -> int:
        return len(self._data)

    def __iter__(self) -> Iterator[Row]:
        return (self[index] for index in range(len(self)))

    def __getitem__(self, index: int) -> Row:
        number, cells = self.sheet[self._data[index]]
        row = Row(number)
        if self.sheet.delimiter and 0 < self._header_width < len(cells):
            message = _(
                "This row has more cells than the header. Put quotation marks around any text or "
                "number that has the separator in it, or give the last column a header."
            )
            row.problems.append(RowProblem(number, "", "too_many_cells", message))

        for name, column in self._mapped.items():
            written = cells[column.index] if column.index < len(cells) else ""
            cell = values.tidy(written)
            try:
                values.check_characters(written)
                if cell != "":
                    self._read(cell, column, row)
            except values.BadCell as bad:
                row.problems.append(RowProblem(number, str(column), bad.code, bad.message))
                row.unreadable[name] = str(cell)
        return row

    def has(self, field_name: str) -> bool:
        return field_name in self._mapped

    def column_of(self, *field_names: str) -> str:
        """What to call the column of the first of these fields that has one."""
        return next((str(self._mapped[name]) for name in field_names if self.has(name)), "")

    @property
    def ignored(self) -> list[Column]:
        return [each for each in self.columns if not each.field and (each.header or each.examples)]

    @property
    def remarks(self) -> list[Remark]:
        """Complete once every row has been read."""
        if not self._rounded:
            return self._remarks
        message = _("Figures were rounded to %(places)d decimal places in rows: %(rows)s.")
        words = {"places": DECIMAL_PLACES, "rows": listed(sorted(self._rounded))}
        return [*self._remarks, Remark(message % words)]

    def _survey(self, header: list[Cell]) -> list[Column]:
        headers = [" ".join(str(values.tidy(cell)).split())[:200] for cell in header]
        columns = [Column(index, text) for index, text in enumerate(headers)]

        for _number, cells in self.sheet.rows(self._start):
            columns += [Column(index, "") for index in range(len(columns), len(cells))]
            for column, cell in zip(columns, cells, strict=False):
                if cell != "" and len(column.examples) < _EXAMPLES:
                    column.examples = tuple(dict.fromkeys([*column.examples, str(cell)[:80]]))
        return columns

    def _padded_rows(self) -> Iterator[tuple[int, list[Cell]]]:
        for number, cells in self.sheet.rows(self._start):
            yield number, cells + [""] * (len(self.columns) - len(cells))

    def _settle_conventions(self, matcher: Matcher) -> dict[int, str]:
        conventions = Conventions(self.columns)
        for number, cells in self._padded_rows():
            conventions.observe(number, cells)
        conventions.settle(matcher.options, self.sheet.delimiter)

        self.questions += conventions.questions
        self._remarks += conventions.remarks
        return conventions.chosen

    def _find_data(self) -> "array[int]":
        """The indexes of the rows that are neither totals, repeated headers nor footnotes."""
        totals = Totals(self.columns, self._conventions)
        data, skipped, unbalanced = array("l"), [], []
        footnotes: list[int] = []
        last_data_row = self.header_row

        for index, (number, cells) in enumerate(self._padded_rows(), start=self._start):
            if totals.is_total(cells):
                skipped.append(number)
                unbalanced += [] if totals.added_up else [number]
            elif self._repeats_header(cells) or self._is_comment(cells):
                skipped.append(number)
            else:
                data.append(index)
                if self._is_aside(cells) and (footnotes or number > last_data_row + 1):
                    footnotes.append(number)
                else:
                    footnotes, last_data_row = [], number

        if footnotes and len(footnotes) < len(data):
            del data[-len(footnotes) :]
            skipped += footnotes
        self._remark_on(sorted(skipped), unbalanced)
        return data

    def _repeats_header(self, cells: list[Cell]) -> bool:
        return len(self._mapped) > 1 and all(
            each.header and header_key(cells[each.index]) == header_key(each.header)
            for each in self._mapped.values()
        )

    def _is_comment(self, cells: list[Cell]) -> bool:
        if self._is_aside(cells) and str(cells[0]).startswith(("# ", "```")):
            return True
        return all(cells[column.index] == "" for column in self._mapped.values())

    def _is_aside(self, cells: list[Cell]) -> bool:
        """One text alone, where a row of data has several cells."""
        filled = [cell for cell in cells if cell != ""]
        return len(self._mapped) > 1 and len(filled) == 1 and isinstance(filled[0], str)

    def _remark_on(self, skipped: list[int], unbalanced: list[int]) -> None:
        if skipped and self._mapped:
            message = _("Rows left out as totals, notes or repeated headers: %s.")
            self._remarks.append(Remark(message % listed(skipped)))
        if unbalanced:
            message = _("These totals rows are not the sum of the rows above them: %s.")
            self._remarks.append(Remark(message % listed(unbalanced)))

    def _read(self, cell: Cell, column: Column, row: Row) -> None:
        assert column.field
        name, kind = column.field.name, column.field.kind
        values.check_not_an_error(cell)

        if kind in (Kind.TEXT, Kind.PROSE, Kind.CODE):
            row.values[name] = values.as_text(cell, kind)
        elif str(cell).casefold() in values.PLACEHOLDERS:
            return
        elif kind in FIGURES:
            self._read_figure(cell, column, row)
        elif kind is Kind.DATE:
            row.values[name] = values.as_date(cell, self._conventions.get(column.index, ""))
        else:
            row.values[name] = values.as_answer(cell)

    def _read_figure(self, cell: Cell, column: Column, row: Row) -> None:
        assert column.field
        name, kind = column.field.name, column.field.kind
        number, sign = values.as_number(cell, kind, self._conventions.get(column.index, ""))

        is_unknown = self.sheet.hides_formats and isinstance(cell, Decimal)
        if kind is Kind.PERCENT and is_unknown and 0 < number < 1:
            message = _("This could be %(low)s%% or %(high)s%%. Save the file as XLSX or CSV.")
            words = {"low": number, "high": f"{number.scaleb(2):f}"}
            raise values.BadCell("ambiguous", message % words)

        if (rounded := number.quantize(_SMALLEST, context=EXACT)) != number:
            number = rounded
            self._rounded.add(row.number)
        row.values[name] = number
        if kind is Kind.MONEY and (sign := sign or self._header_signs[column.index]):
            row.signs[name] = sign
