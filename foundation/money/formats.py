"""Numbers as text: plain for machines, grouped for people."""

from decimal import Decimal

from babel.numbers import get_currency_symbol

from foundation.money.currencies import MINOR_DIGITS
from foundation.money.notation import LOCALE, active_notation
from foundation.money.rounding import DECIMAL_PLACES, EXACT, round_money

_SMALLEST = Decimal(1).scaleb(-DECIMAL_PLACES)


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


def format_number(value: Decimal, *, min_decimals: int = 0) -> str:
    return _grouped(value, min_decimals)


def format_amount(value: Decimal, currency: str) -> str:
    """An amount or a unit price without its currency, for a column that names it."""
    return _grouped(value, MINOR_DIGITS[currency])


def format_money(value: Decimal, currency: str) -> str:
    return f"{currency} {format_amount(value, currency)}"


def currency_symbol(currency: str) -> str:
    return get_currency_symbol(currency, LOCALE)


def _grouped(value: Decimal, min_decimals: int) -> str:
    notation = active_notation()
    rounded = EXACT.quantize(value, _SMALLEST)
    whole, _point, decimals = plain_number(rounded.copy_abs()).partition(".")

    text = notation.grouped(whole)
    if decimals or min_decimals:
        text += notation.decimal_mark + decimals.ljust(min_decimals, "0")
    return f"-{text}" if rounded < 0 else text
