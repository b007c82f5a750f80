"""ISO 3166 countries."""

from functools import cache

from babel import Locale
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

# Codes that CLDR names but ISO 3166 does not assign to a country.
_NOT_COUNTRIES = {
    "AC",
    "CP",
    "CQ",
    "DG",
    "EA",
    "EU",
    "EZ",
    "IC",
    "QO",
    "TA",
    "UN",
    "XA",
    "XB",
    "ZZ",
}


@cache
def country_names() -> dict[str, str]:
    territories = Locale("en").territories.items()
    return {
        code: name for code, name in territories if code.isalpha() and code not in _NOT_COUNTRIES
    }


def country_choices() -> list[tuple[str, str]]:
    return sorted(country_names().items(), key=lambda country: country[1])


def validate_country(code: str) -> None:
    if code not in country_names():
        raise ValidationError(
            _("“%(code)s” is not a two-letter country code such as US or DE."),
            code="unknown_country",
            params={"code": code[:20]},
        )
