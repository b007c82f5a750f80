"""Dates as people and their spreadsheets write them. A time of day is dropped, never converted."""

import re
import unicodedata
from contextlib import suppress
from datetime import date, timedelta
from functools import cache, lru_cache

from babel.dates import get_day_names, get_month_names

DATE_ORDERS = ("dmy", "mdy")

_LANGUAGES = ("en", "de", "fr", "es", "it", "nl", "pt")
_TIME = re.compile(
    r"(?:t|,? +(?:at +)?)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? *(?:[ap]\.?m\.?)?"
    r" *(?:z|utc|gmt|[a-z]{2,3}t)? *(?:[-+]\d\d?(?::?\d\d)?)?$"
)
_COMPACT = re.compile(r"((?:19|2[01])\d\d)(\d\d)(\d\d)(?:t?\d{4}(?:\d\d)?z?|\.0+)?", re.ASCII)
_SERIAL = re.compile(r"(\d{5})(?:[.,]\d+)?", re.ASCII)
_FILLERS = {"st", "nd", "rd", "th", "of", "the", "de", "er", "年", "月", "日"}
_SERIAL_ZERO = date(1899, 12, 30)


@lru_cache(maxsize=4096)
def read_date(text: str) -> dict[str, date]:
    """What a text comes to in each order of day and month that it fits."""
    if len(text) > 60:
        return {}
    text = _TIME.sub("", _folded(text).removeprefix("'"))

    if serial := _SERIAL.fullmatch(text):
        return dict.fromkeys(DATE_ORDERS, _SERIAL_ZERO + timedelta(days=int(serial[1])))
    if compact := _COMPACT.fullmatch(text):
        return _in_any_order(*compact.groups())

    parts = [part for part in re.findall(r"[0-9]+|[^\W0-9_]+", text) if part not in _FILLERS]
    if len(parts) == 4 and parts[0] in _weekdays():
        del parts[0]
    if len(parts) != 3:
        return {}

    numbers = [part for part in parts if part.isascii() and part.isdigit()]
    if len(numbers) == 2 and (month := next(filter(None, map(_months().get, parts)), None)):
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        return _in_any_order(year, str(month), day)
    if len(numbers) != 3:
        return {}
    if len(numbers[0]) == 4:
        return _in_any_order(*numbers)

    first, second, year = numbers
    readings = {"dmy": _date(year, second, first), "mdy": _date(year, first, second)}
    return {order: day for order, day in readings.items() if day}


def _in_any_order(year: str, month: str, day: str) -> dict[str, date]:
    found = _date(year, month, day)
    return dict.fromkeys(DATE_ORDERS, found) if found else {}


def _date(year: str, month: str, day: str) -> date | None:
    if len(year) == 2:
        year = ("20" if year < "69" else "19") + year
    if len(year) == 4 and len(month) <= 2 and len(day) <= 2:
        with suppress(ValueError):
            return date(int(year), int(month), int(day))
    return None


def _folded(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(each for each in letters if not unicodedata.combining(each)).strip()


@cache
def _months() -> dict[str, int]:
    months = {"sept": 9, "mrz": 3}
    for language in _LANGUAGES:
        for number, name in get_month_names("wide", locale=language).items():
            short = get_month_names("abbreviated", locale=language)[number]
            months.setdefault(_folded(name), number)
            months.setdefault(_folded(short).rstrip("."), number)
    return months


@cache
def _weekdays() -> set[str]:
    names = {_folded(n) for each in _LANGUAGES for n in get_day_names("wide", locale=each).values()}
    return names | {name[:length] for name in names for length in (2, 3)}
