"""ISO 4217 currencies and their minor units."""

from decimal import Decimal
from functools import cache

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from iso4217 import raw_table

# Babel's digits follow everyday cash use and differ from ISO 4217 (IQD: 0 against 3).
MINOR_DIGITS: dict[str, int] = {
    code: int(str(entry["CcyMnrUnts"]))
    for code, entry in raw_table.items()
    if code and str(entry["CcyMnrUnts"]).isdigit()
}


@cache
def minor_unit(currency: str) -> Decimal:
    """The smallest amount of a currency: 0.01 for USD, 1 for JPY."""
    return Decimal(1).scaleb(-MINOR_DIGITS[currency])


def currency_choices() -> list[tuple[str, str]]:
    return [(code, f"{code} · {raw_table[code]['CcyNm']}") for code in sorted(MINOR_DIGITS)]


def validate_currency(code: str) -> None:
    if code not in MINOR_DIGITS:
        raise ValidationError(
            _("“%(code)s” is not an ISO 4217 currency code such as USD or EUR."),
            code="unknown_currency",
            params={"code": code[:20]},
        )
