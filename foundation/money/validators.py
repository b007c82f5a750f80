"""The range and precision within which numbers are stored exactly."""

from decimal import Decimal
from functools import cache

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from foundation.errors import FieldPath, Problem
from foundation.money.currencies import MINOR_DIGITS
from foundation.money.rounding import DECIMAL_PLACES, EXACT, LIMIT, round_money

AMOUNT_PLACES = max(MINOR_DIGITS.values())


def validate_number(value: Decimal, places: int = DECIMAL_PLACES) -> None:
    if not value.is_finite():
        raise ValidationError(_("Enter a number."), code="invalid")
    if value.copy_abs() > LIMIT:
        raise ValidationError(too_large(), code="too_large")
    if value != EXACT.quantize(value, _step(places)):
        raise ValidationError(
            _("Use at most %(places)d decimal places."),
            code="too_many_decimals",
            params={"places": places},
        )


@cache
def _step(places: int) -> Decimal:
    return Decimal(1).scaleb(-places)


def validate_amount(value: Decimal) -> None:
    validate_number(value, AMOUNT_PLACES)


def validate_positive(value: Decimal) -> None:
    if value <= 0:
        raise ValidationError(_("Enter a number above zero."), code="not_positive")


def validate_not_negative(value: Decimal) -> None:
    if value < 0:
        raise ValidationError(_("Enter zero or more."), code="negative")


def validate_percent(value: Decimal) -> None:
    if not 0 <= value <= 100:
        raise ValidationError(_("Enter a percentage from 0 to 100."), code="not_a_percentage")


def too_large() -> str:
    return _("This is beyond 100,000,000,000,000, the largest figure that is stored.")


def minor_unit_problems(value: Decimal | None, currency: str, path: FieldPath) -> list[Problem]:
    """An amount that someone states must be payable: no fraction of a cent."""
    if value is None or value == round_money(value, currency):
        return []

    message = _("%(currency)s amounts have %(places)d decimal places.")
    details = {"currency": currency, "places": MINOR_DIGITS[currency]}
    return [Problem(path, "too_many_decimals", message % details)]
