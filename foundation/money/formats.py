"""Numbers as text: plain for machines, grouped for people."""

from decimal import Decimal
from functools import cache

from babel import Locale
from babel.numbers import NumberPattern, get_currency_symbol, parse_pattern

from foundation.locales import active_locale
from foundation.money.currencies import MINOR_DIGITS
from foundation.money.rounding import EXACT, exact, round_money

LOCALE = "en"
_FOR_ANYONE = Locale(LOCALE)


def plain_number(value: Decimal) -> str:
    """1200.50 as "1200.5": no exponent, no trailing zeros."""
    return f"{value.normalize(EXACT):f}" if value else "0"


def plain_amount(value: Decimal, currency: str) -> str:
    """1200.5 as "1200.50": exactly the currency's decimals."""
    return f"{round_money(value, currency):f}"


def plain_price(value: Decimal, currency: str) -> str:
    """A unit price with the currency's decimals, and more only where it has them."""
    rounded = round_money(value, currency)
    return f"{rounded:f}" if rounded == value else plain_number(value)


def format_number(value: Decimal) -> str:
    return _grouped(value, 0)


def format_amount(value: Decimal, currency: str) -> str:
    """An amount or a unit price without its currency, for a column that names it."""
    return _grouped(value, MINOR_DIGITS[currency])


def format_money(value: Decimal, currency: str) -> str:
    return f"{currency} {format_amount(value, currency)}"


def currency_symbol(currency: str) -> str:
    return get_currency_symbol(currency, LOCALE)


def _grouped(value: Decimal, min_decimals: int) -> str:
    locale = active_locale() or _FOR_ANYONE
    with exact():
        return _pattern(locale, min_decimals).apply(value or Decimal(0), locale)


@cache
def _pattern(locale: Locale, min_decimals: int) -> NumberPattern:
    """The locale's own grouping, with every decimal that a figure can have."""
    whole = locale.decimal_formats[None].pattern.partition(".")[0]
    return parse_pattern(f"{whole}.{'0' * min_decimals}{'#' * (10 - min_decimals)}")
