"""Numbers in a form's boxes, written as the user's locale writes them."""

import re
import unicodedata
from decimal import Decimal

from foundation.money.formats import plain_amount, plain_number, plain_price
from foundation.money.notation import active_notation
from foundation.tabular.numbers import read_figure

_MAX_LENGTH = 80
_ARABIC_DECIMAL_MARK, _ARABIC_GROUP_MARK = "\u066b", "\u066c"


def decimal_mark() -> str:
    return "," if active_notation().decimal_mark == "," else "."


def typed_number(value: Decimal) -> str:
    return plain_number(value).replace(".", decimal_mark())


def typed_amount(value: Decimal, currency: str) -> str:
    return plain_amount(value, currency).replace(".", decimal_mark())


def typed_price(value: Decimal, currency: str) -> str:
    return plain_price(value, currency).replace(".", decimal_mark())


def read_typed(text: str) -> Decimal | None:
    """None unless every mark is the locale's own and in its place: 12.50 is no German number."""
    if len(text) > _MAX_LENGTH:
        return None

    notation, mark = active_notation(), decimal_mark()
    foreign = {".", ","} - {mark, notation.group_mark}
    if foreign.intersection(unicodedata.normalize("NFKC", text)):
        return None

    # Unlike the point and the comma, these two mean the same everywhere.
    text = re.sub(rf"(?<=\d){_ARABIC_GROUP_MARK}(?=\d)", "'", text.strip())
    if _ARABIC_GROUP_MARK in text:
        return None
    text = text.replace(_ARABIC_DECIMAL_MARK, mark)

    sign = "-" if text.startswith("-") else ""
    whole, point, decimals = text.removeprefix(sign).partition(mark)
    figure = read_figure(sign + notation.ungrouped(whole) + point + decimals)
    if figure.currency_sign or figure.is_percent:
        return None
    return figure.values.get("comma" if mark == "," else "point")
