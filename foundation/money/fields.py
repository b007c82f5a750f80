"""Model fields that hold decimals exactly on both databases.

Django's DecimalField becomes a float on SQLite, where 1,000 × 0.10 sums to 99.9999999999986.
"""

from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from typing import Any, TypeVar

from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.db.backends.base.base import BaseDatabaseWrapper
from django.utils.translation import gettext as _

from foundation.money.currencies import currency_choices, validate_currency
from foundation.money.formats import format_number, plain_number
from foundation.money.pricing import TaxAmount
from foundation.money.rounding import DECIMAL_PLACES, EXACT, ZERO
from foundation.money.typed import decimal_mark, read_typed, typed_number
from foundation.money.validators import AMOUNT_PLACES, validate_amount, validate_number
from foundation.records.fields import ValueField

_Set = TypeVar("_Set", contravariant=True)
_Get = TypeVar("_Get", covariant=True)


class NumberFormField(forms.DecimalField):
    """A decimal typed as text, since a number input would pass it through a browser's float."""

    widget = forms.TextInput(attrs={"inputmode": "decimal", "class": "number"})

    def prepare_value(self, value: Any) -> Any:
        return typed_number(value) if isinstance(value, Decimal) else value

    def to_python(self, value: Any) -> Any:
        if isinstance(value, str) and (text := value.strip()):
            if (number := read_typed(text)) is not None:
                return number
            if decimal_mark() != ".":
                message = _("Enter a number, such as %s.") % format_number(Decimal("1234.56"))
                raise ValidationError(message, code="invalid")
        return super().to_python(value)

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value is not None:
            validate_number(value)

    def clean(self, value: Any) -> Any:
        number = super().clean(value)
        # 0e-999999999 is in range, yet arithmetic on it is not.
        return ZERO if number == 0 else number


class _ExactField(models.Field[_Set, _Get]):
    _pyi_private_set_type: Decimal | int | str
    _pyi_private_get_type: Decimal
    _pyi_lookup_exact_type: Decimal | int

    empty_strings_allowed = False
    check_range: Callable[[Decimal], None]

    def to_python(self, value: Any) -> Decimal | None:
        if value is None or isinstance(value, Decimal):
            return value
        if isinstance(value, float):
            raise TypeError(f"{self.name} was given a float. Use a Decimal.")
        try:
            return Decimal(value)
        except InvalidOperation:
            raise ValidationError(_("Enter a number."), code="invalid") from None

    def run_validators(self, value: Any) -> None:
        # First and alone, because other validators cannot compare a NaN.
        if value is not None:
            self.check_range(value)
        super().run_validators(value)

    def get_prep_value(self, value: Any) -> Decimal | None:
        number = self.to_python(value)
        if number is not None:
            self.check_range(number)
        return number

    def formfield(self, *args: Any, **kwargs: Any) -> forms.Field | None:
        return super().formfield(*args, **{"form_class": NumberFormField, **kwargs})


class AmountField(_ExactField[_Set, _Get]):
    """Money, stored as a 64-bit count of ten-thousandths, so that SQL sums it exactly."""

    check_range = staticmethod(validate_amount)

    def db_type(self, connection: BaseDatabaseWrapper) -> str:
        return "bigint"

    def get_db_prep_value(
        self, value: Any, connection: BaseDatabaseWrapper, prepared: bool = False
    ) -> int | None:
        amount = value if prepared else self.get_prep_value(value)
        return None if amount is None else int(amount.scaleb(AMOUNT_PLACES, EXACT))

    def from_db_value(self, value: int | None, *args: Any) -> Decimal | None:
        return None if value is None else Decimal(value).scaleb(-AMOUNT_PLACES, EXACT)


class NumberField(_ExactField[_Set, _Get]):
    """A quantity, unit price or rate, with ten decimal places.

    That does not fit 64 bits, so SQLite holds it as zero-padded text. SQL compares such text
    correctly unless both sides are negative, but cannot add it: sum these fields in Python.
    """

    check_range = staticmethod(validate_number)

    def db_type(self, connection: BaseDatabaseWrapper) -> str:
        return "text" if connection.vendor == "sqlite" else f"numeric(25, {DECIMAL_PLACES})"

    def get_db_prep_value(
        self, value: Any, connection: BaseDatabaseWrapper, prepared: bool = False
    ) -> Decimal | str | None:
        number = value if prepared else self.get_prep_value(value)
        if number is None:
            return None
        if connection.vendor != "sqlite":
            return Decimal(plain_number(number))
        return f"{'-' if number < 0 else ''}{number.copy_abs():026.{DECIMAL_PLACES}f}"

    def from_db_value(self, value: Decimal | str | None, *args: Any) -> Decimal | None:
        return None if value is None else Decimal(plain_number(Decimal(value)))


class CurrencyField(models.CharField[_Set, _Get]):
    default_validators = [validate_currency]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"max_length": 3, **kwargs})

    def formfield(self, *args: Any, **kwargs: Any) -> forms.Field:
        return forms.ChoiceField(
            choices=[("", ""), *currency_choices()],
            required=not self.blank,
            label=str(self.verbose_name).capitalize(),
            help_text=self.help_text,
        )


class TaxesField(ValueField[_Set, _Get]):
    """Tax by component, with the rates that applied."""

    _pyi_private_set_type: tuple[TaxAmount, ...]
    _pyi_private_get_type: tuple[TaxAmount, ...]

    def load(self, data: Any) -> tuple[TaxAmount, ...]:
        return tuple(
            TaxAmount(
                tax["code"],
                tax["name"],
                None if tax["rate"] is None else Decimal(tax["rate"]),
                Decimal(tax["base"]),
                Decimal(tax["amount"]),
            )
            for tax in data
        )
