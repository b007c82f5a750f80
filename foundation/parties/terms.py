"""Payment terms as figures, and reading them from the usual wordings.

A text is first put into a few standard words, such as "14 days 2 % discount 30 days net". One word
that is not known may change its meaning, so the text is then not read at all.
"""

import re
import unicodedata
from calendar import monthrange
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from functools import lru_cache

from django.db import models
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from foundation.money.formats import format_number
from foundation.parties.wordings import FILLERS, LATER, PHRASES


class DaysFrom(models.TextChoices):
    INVOICE_DATE = "invoice_date", _("The invoice's date")
    END_OF_MONTH = "end_of_month", _("The end of its month")
    END_OF_NEXT_MONTH = "end_of_next_month", _("The end of the next month")


@dataclass(frozen=True, slots=True)
class Terms:
    """The discount's days always count from the invoice's date."""

    days: int | None = None
    days_from: str = DaysFrom.INVOICE_DATE.value
    discount_percent: Decimal | None = None
    discount_days: int | None = None

    def due_on(self, issue_date: date) -> date | None:
        if self.days is None:
            return None

        start = issue_date
        if self.days_from != DaysFrom.INVOICE_DATE:
            start = _end_of_month(start)
        if self.days_from == DaysFrom.END_OF_NEXT_MONTH:
            start = _end_of_month(start + timedelta(1))
        return start + timedelta(self.days)

    @property
    def due_in_words(self) -> str:
        days = self.days
        if days is None:
            return ""

        if self.days_from == DaysFrom.END_OF_MONTH:
            later = ngettext(
                "%d day after the end of the month", "%d days after the end of the month", days
            )
            return later % days if days else gettext("End of the month")
        if self.days_from == DaysFrom.END_OF_NEXT_MONTH:
            later = ngettext(
                "%d day after the end of next month", "%d days after the end of next month", days
            )
            return later % days if days else gettext("End of next month")
        return gettext("Net %d days") % days if days else gettext("Due on receipt")

    @property
    def discount_in_words(self) -> str:
        if not self.discount_percent:
            return ""

        figures = {"percent": format_number(self.discount_percent), "days": self.discount_days}
        if self.discount_days is None:
            return gettext("%s%% off for early payment") % figures["percent"]
        return gettext("%(percent)s%% off within %(days)d days") % figures

    def __str__(self) -> str:
        return "; ".join(filter(None, [self.due_in_words, self.discount_in_words]))


def _end_of_month(day: date) -> date:
    return day.replace(day=monthrange(day.year, day.month)[1])


_LONGEST_TEXT = 255
_WORD = re.compile(r"[0-9]+(?:[.,][0-9]+(?= ?[%/]))?|[^\W\d_]+|[^\s.,;:()'’+]")

_DAYS = r"(?P<days>[0-9]{1,3})"
_PERCENT = r"(?P<percent>[0-9]{1,2}(?:[.,][0-9]{1,3})?)"
_PERIOD = rf"(?:net (?:/ )?)?{_DAYS}(?: days)?(?: net)?"

_DUE = [
    (re.compile(pattern), days_from.value)
    for pattern, days_from in [
        (rf"(?=.*(?:net|days)){_PERIOD}(?: receipt)?(?: net)?", DaysFrom.INVOICE_DATE),
        (r"(?:net )?(?:now|receipt|now receipt)(?: net)?", DaysFrom.INVOICE_DATE),
        (rf"(?:{_PERIOD} |net )?eom(?: net)?", DaysFrom.END_OF_MONTH),
        (rf"(?:net )?eom {_PERIOD}", DaysFrom.END_OF_MONTH),
        # Not every month has a 29th.
        (r"(?:net )?(?P<days>[1-9]|1[0-9]|2[0-8])(?: th)? next", DaysFrom.END_OF_MONTH),
        (rf"(?:{_PERIOD} |net )?eonm(?: net)?", DaysFrom.END_OF_NEXT_MONTH),
    ]
]
_DISCOUNTS = [
    re.compile(pattern)
    for pattern in [
        rf"{_PERCENT} (?:% )?/ {_DAYS}(?: days)?(?: discount)?",
        rf"(?:discount )?{_PERCENT} %(?: discount)? {_DAYS}(?: days)?(?: receipt)?(?: discount)?",
        rf"{_DAYS} days(?: receipt)?(?: discount)? {_PERCENT} %(?: discount)?",
    ]
]


@lru_cache(maxsize=1024)
def read_terms(text: str) -> Terms | None:
    """None unless the whole text is understood, and in one way only."""
    words = _standard_words(text) if len(text) <= _LONGEST_TEXT else []
    readings = {terms for terms in _readings(words) if _is_plausible(terms, words)}
    return readings.pop() if len(readings) == 1 else None


def _standard_words(text: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", text.casefold())
    plain = "".join(each for each in letters if not unicodedata.combining(each))
    # A dash between two figures is a range or a list of instalments, and so stays.
    plain = re.sub(r"(?<![0-9])[-–—]|[-–—](?![0-9])", " ", plain)

    spaced = " ".join(_WORD.findall(plain))
    for word, phrases in PHRASES.items():
        spaced = re.sub(rf"(?<!\S)(?:{phrases})(?!\S)", word, spaced)

    # "2% after 30 days" is interest on a late payment.
    if re.search(rf"% (?:{LATER}) ", spaced):
        return []

    kept = " ".join(word for word in spaced.split() if word not in FILLERS)
    return re.sub(r"\b(net|discount)(?: \1)+\b", r"\1", kept).split()


def _readings(words: list[str]) -> Iterator[Terms]:
    whole = " ".join(words)
    yield from filter(None, [_due(whole), _discount(whole)])

    for place in range(1, len(words)):
        first, second = " ".join(words[:place]), " ".join(words[place:]).removeprefix("/ ")
        for due, discount in [(_due(first), _discount(second)), (_due(second), _discount(first))]:
            if due and discount:
                yield replace(discount, days=due.days, days_from=due.days_from)


def _due(clause: str) -> Terms | None:
    for pattern, days_from in _DUE:
        if found := pattern.fullmatch(clause):
            return Terms(int(found.groupdict().get("days") or 0), days_from)
    return None


def _discount(clause: str) -> Terms | None:
    for pattern in _DISCOUNTS:
        if found := pattern.fullmatch(clause):
            percent = Decimal(found["percent"].replace(",", "."))
            return Terms(discount_percent=percent, discount_days=int(found["days"]))
    return None


def _is_plausible(terms: Terms, words: list[str]) -> bool:
    if terms.discount_percent is None or terms.discount_days is None:
        return True

    # "30/60" and "50% in 30 days" are instalments.
    most = 50 if "discount" in words else 10 if "net" in words else 5
    ends_in_time = (
        terms.days is None
        or terms.days_from == DaysFrom.END_OF_NEXT_MONTH
        or terms.discount_days <= terms.days
    )
    return 0 < terms.discount_percent <= most and ends_in_time
