"""How the person in front of a page writes numbers and dates.

Outside a page there is no locale, and they look like 1,200.50 and 2 Mar 2026.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date, datetime
from functools import cache, lru_cache

from babel import Locale, UnknownLocaleError, dates
from django.utils.dateformat import format as format_in_english
from django.utils.translation.trans_real import parse_accept_lang_header

# To choose from. A browser can ask for any other that Babel knows.
OFFERED = (
    *("en_AU", "en_CA", "en_GB", "en_IE", "en_IN", "en_NZ", "en_SG", "en_US", "en_ZA", "cs_CZ"),
    *("da_DK", "de_AT", "de_CH", "de_DE", "el_GR", "es_AR", "es_ES", "es_MX", "fi_FI", "fr_BE"),
    *("fr_CA", "fr_CH", "fr_FR", "hi_IN", "hu_HU", "id_ID", "it_IT", "ja_JP", "ko_KR", "nb_NO"),
    *("nl_BE", "nl_NL", "pl_PL", "pt_BR", "pt_PT", "ro_RO", "sv_SE", "tr_TR", "uk_UA", "zh_CN"),
)

_NAME = re.compile(r"[a-z]{2,3}(_[a-z]{4})?(_[a-z]{2}|_\d{3})?", re.ASCII | re.IGNORECASE)
_active: ContextVar[Locale | None] = ContextVar("locale", default=None)


def active_locale() -> Locale | None:
    return _active.get()


def activate(locale: Locale | None) -> None:
    """Until the enclosing `using` ends."""
    _active.set(locale)


@contextmanager
def using(locale: Locale | None) -> Iterator[None]:
    token = _active.set(locale)
    try:
        yield
    finally:
        _active.reset(token)


@contextmanager
def for_anyone() -> Iterator[None]:
    """For text that is stored or sent, which must not depend on who happened to cause it."""
    with using(None):
        yield


def locale_named(name: str) -> Locale | None:
    """As in de_DE or de-DE. None if there is no such locale."""
    name = name.replace("-", "_")
    return _parsed(name) if _NAME.fullmatch(name) else None


def locale_of_browser(accept_language: str) -> Locale | None:
    wanted = (locale_named(name) for name, _weight in parse_accept_lang_header(accept_language))
    return next(filter(None, wanted), None)


@cache
def locale_choices() -> list[tuple[str, str]]:
    english, parts = Locale("en"), (name.split("_") for name in OFFERED)
    labels = (f"{english.territories[land]} ({english.languages[word]})" for word, land in parts)
    return sorted(zip(OFFERED, labels, strict=True), key=lambda choice: choice[1])


def format_day(value: date) -> str:
    if locale := active_locale():
        return dates.format_date(value, "medium", locale)
    return format_in_english(value, "j M Y")


def format_moment(value: datetime) -> str:
    if locale := active_locale():
        return f"{format_day(value)}, {dates.format_time(value, 'short', locale=locale)}"
    return format_in_english(value, "j M Y, H:i")


@lru_cache(maxsize=256)
def _parsed(name: str) -> Locale | None:
    try:
        return Locale.parse(name)
    except (UnknownLocaleError, ValueError):
        return None
