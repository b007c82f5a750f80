"""Telling totals rows from data. A vendor may be called Total, and so may a total station."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal

from foundation.money.rounding import EXACT, ZERO
from foundation.tabular.fields import FIGURES
from foundation.tabular.headers import Column
from foundation.tabular.numbers import read_figure
from foundation.tabular.sheets import Cell

_WORD = (
    r"(?:grand|sub|order|net|overall)?[ -]?totals?|sum|(?:gesamt|zwischen|end)?summe|gesamt|"
    r"total(?:e|es| g[eé]n[eé]ral)|totaal|razem|итого|всего|合計|合计"
)
_LABEL = re.compile(rf"\W*(?:{_WORD})(?: amount| value)?\W*(?:\(.*\)|(?-i:[A-Z]{{3}}))?\W*", re.I)
_MENTION = re.compile(rf"^\W*(?:{_WORD})\b|\b(?:{_WORD})\W*$", re.IGNORECASE)
_TOLERANCE = Decimal("0.005")


class Totals:
    """Follows the running sums of a sheet's figure columns."""

    def __init__(self, columns: Sequence[Column], marks: Mapping[int, str]) -> None:
        self._figures = [c.index for c in columns if c.field and c.field.kind in FIGURES]
        self._texts = [c.index for c in columns if c.field and c.field.kind not in FIGURES]
        self._marks = marks
        self._overall: dict[int, Decimal] = defaultdict(Decimal)
        self._since_last: dict[int, Decimal] = defaultdict(Decimal)
        self._data_rows = 0
        self._texts_above = 0
        # Whether the latest totals row agreed with the rows above it.
        self.added_up = True

    def is_total(self, cells: Sequence[Cell]) -> bool:
        figures = {i: n for i in self._figures if (n := self._number(cells, i)) is not None}
        texts = [str(cells[index])[:100] for index in self._texts if cells[index] != ""]
        if self._looks_like_total(cells, texts, figures):
            self.added_up = not figures or any(self._is_sum(*each) for each in figures.items())
            self._since_last.clear()
            return True

        self._data_rows, self._texts_above = self._data_rows + 1, len(texts)
        for index, number in figures.items():
            for sums in (self._overall, self._since_last):
                sums[index] = EXACT.add(sums[index], number)
        return False

    def _looks_like_total(
        self, cells: Sequence[Cell], texts: Sequence[str], figures: Mapping[int, Decimal]
    ) -> bool:
        if len(texts) == 1 and _LABEL.fullmatch(texts[0]):
            return True
        if not texts and any(_LABEL.fullmatch(str(cell)[:100]) for cell in cells if cell):
            return True
        if not figures or not all(self._is_sum(*each) for each in figures.items()):
            return False

        # A second row that equals the first is its sum too, so it takes more than the figures.
        if not texts:
            return self._texts_above > 0
        is_telling = len(figures) < len(self._figures) or self._data_rows > 1
        return is_telling and len(texts) <= 2 and any(map(_MENTION.search, texts))

    def _is_sum(self, index: int, number: Decimal) -> bool:
        sums = (self._overall.get(index, ZERO), self._since_last.get(index, ZERO))
        return any(each and EXACT.subtract(each, number).copy_abs() <= _TOLERANCE for each in sums)

    def _number(self, cells: Sequence[Cell], index: int) -> Decimal | None:
        if isinstance(cell := cells[index], Decimal):
            return cell
        return read_figure(cell).values.get(self._marks.get(index, "point")) if cell else None
