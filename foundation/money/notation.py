"""The marks and groups with which a locale writes a number.

Babel supplies them, but does not apply them: it takes two apostrophes in its own result for
quotation marks and drops them, and the Swiss group their digits with apostrophes.
"""

import re
from dataclasses import dataclass
from functools import cache

from babel import Locale
from babel.numbers import get_decimal_symbol, get_group_symbol

from foundation.locales import active_locale

LOCALE = "en"
_FOR_ANYONE = Locale(LOCALE)


@dataclass(frozen=True, slots=True)
class Notation:
    decimal_mark: str
    group_mark: str
    last_group_size: int
    other_group_size: int

    def grouped(self, digits: str) -> str:
        groups, size = [], self.last_group_size
        while digits:
            groups.append(digits[-size:])
            digits, size = digits[:-size], self.other_group_size
        return self.group_mark.join(reversed(groups))

    def ungrouped(self, whole: str) -> str:
        """The bare digits, if every mark stands where `grouped` puts it. Otherwise unchanged."""
        # No keyboard has the unbreakable spaces that locales prescribe.
        marked = re.sub(r"\s", self.group_mark, whole) if self.group_mark.isspace() else whole
        digits = marked.replace(self.group_mark, "")

        is_number = digits.isdecimal() and not digits.startswith("0")
        return digits if is_number and self.grouped(digits) == marked else whole


def active_notation() -> Notation:
    return _notation_of(active_locale() or _FOR_ANYONE)


@cache
def _notation_of(locale: Locale) -> Notation:
    sizes = locale.decimal_formats[None].grouping
    return Notation(get_decimal_symbol(locale), get_group_symbol(locale), *sizes)
