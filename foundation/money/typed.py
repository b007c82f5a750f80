"""Numbers in a form's boxes, written as the user's locale writes them."""

from decimal import Decimal

from babel.numbers import get_decimal_symbol, get_group_symbol

from foundation.locales import active_locale
from foundation.money.formats import plain_amount, plain_number, plain_price
from foundation.tabular.numbers import read_figure

_MAX_LENGTH = 80


def decimal_mark() -> str:
    locale = active_locale()
    return "," if locale and get_decimal_symbol(locale) == "," else "."


def typed_number(value: Decimal) -> str:
    return plain_number(value).replace(".", decimal_mark())


def typed_amount(value: Decimal, currency: str) -> str:
    return plain_amount(value, currency).replace(".", decimal_mark())


def typed_price(value: Decimal, currency: str) -> str:
    return plain_price(value, currency).replace(".", decimal_mark())


def read_typed(text: str) -> Decimal | None:
    """None unless every mark is the locale's own and in its place: 12.50 is no German number."""
    locale, mark = active_locale(), decimal_mark()
    foreign = {".", ","} - {mark, get_group_symbol(locale) if locale else ","}
    if len(text) > _MAX_LENGTH or foreign.intersection(text):
        return None

    figure = read_figure(text)
    if figure.currency_sign or figure.is_percent:
        return None
    return figure.values.get("comma" if mark == "," else "point")
