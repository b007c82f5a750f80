"""Bounding a JSON number that is kept as it was written, and so meets no field's own range."""

from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

# Beyond a double's, a client that is given the number back reads infinity or zero.
_LARGEST_EXPONENT = 308


def validate_exponents(value: Any) -> None:
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            validate_exponents(item)
    elif isinstance(value, Decimal) and abs(value.adjusted()) > _LARGEST_EXPONENT:
        raise ValidationError(_("This has a number whose exponent is out of range."), "too_large")
