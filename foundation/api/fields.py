"""The kinds of value that the API reads and shows.

A field checks only that JSON has the right shape. Lengths, ranges and choices are the services'
rules, and appear here only to be documented.
"""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import UTC, date, datetime
from decimal import Decimal, InvalidOperation
from typing import Any, ClassVar
from uuid import UUID

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from rest_framework import serializers

from foundation.errors import FieldPath, Problem
from foundation.money.formats import plain_number, plain_price
from foundation.money.validators import validate_number
from foundation.records.validation import FIRST_YEAR, LAST_YEAR, validate_storable

Schema = dict[str, Any]
# Gives the schema of a nested serializer.
Resolver = Callable[[Any], Schema]

_DECIMAL = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")
_DAY = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")


class Value(serializers.Field[Any, Any, Any, Any]):
    """Shown as it is. Used directly, it is any JSON and read-only."""

    shape: ClassVar[Schema] = {}

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"required": False, **options})

    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> Any:
        """Raises ValidationError. A field with parts adds their problems to `problems` instead."""
        raise NotImplementedError

    def read_null(self) -> Any:
        if not self.allow_null:
            raise ValidationError(_("This cannot be null. Give a value or leave it out."), "null")

    def show(self, value: Any, currency: str) -> Any:
        return value

    def schema(self, resolve: Resolver, *, is_input: bool) -> Schema:
        return dict(self.shape)


class Text(Value):
    def __init__(self, *, max_length: int | None = None, trim: bool = True, **options: Any) -> None:
        super().__init__(**options)
        self.max_length, self.trim = max_length, trim

    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> str:
        # Other systems often hold a postal code or an order number as a whole number.
        if type(data) is int:
            return str(data)
        if not isinstance(data, str):
            raise ValidationError(_("Give a text."), "invalid")

        validate_storable(data)
        return data.strip() if self.trim else data

    def read_null(self) -> str | None:
        return None if self.allow_null else ""

    def schema(self, resolve: Resolver, *, is_input: bool) -> Schema:
        return {"type": "string", **({"maxLength": self.max_length} if self.max_length else {})}


class Choice(Text):
    def __init__(self, values: Iterable[str], **options: Any) -> None:
        super().__init__(**options)
        self.values = list(values)

    def schema(self, resolve: Resolver, *, is_input: bool) -> Schema:
        return {"type": "string", "enum": [*self.values, None] if self.allow_null else self.values}


class CheckedChoice(Choice):
    """For a choice that no service sees before the answer is given."""

    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> str:
        text = super().read(data, path, problems)
        if text and text not in self.values:
            raise ValidationError(_("Give one of: %s.") % ", ".join(self.values), "invalid_choice")
        return text


class Reference(Text):
    """Another record, named by its code or by another attribute."""

    def __init__(self, by: str = "code", **options: Any) -> None:
        super().__init__(**options)
        self.by = by

    def show(self, value: Any, currency: str) -> str:
        return getattr(value, self.by)


class Flag(Value):
    shape = {"type": "boolean"}

    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> bool:
        if not isinstance(data, bool):
            raise ValidationError(_("Give true or false."), "invalid")
        return data


class Whole(Value):
    shape = {"type": "integer"}

    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> int:
        number = _read_decimal(data)
        if number != int(number):
            raise ValidationError(_("Enter a whole number."), "invalid")
        return int(number)


class Number(Value):
    """A quantity or a rate."""

    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> Decimal:
        return _read_decimal(data)

    def show(self, value: Decimal, currency: str) -> str:
        return plain_number(value)

    def schema(self, resolve: Resolver, *, is_input: bool) -> Schema:
        return {"type": ["string", "number"] if is_input else "string", "format": "decimal"}


class Money(Number):
    """An amount or a price, shown with at least its currency's decimals."""

    def show(self, value: Decimal, currency: str) -> str:
        return plain_price(value, currency)


class Day(Value):
    shape = {"type": "string", "format": "date"}

    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> date:
        if isinstance(data, str) and _DAY.fullmatch(data):
            with suppress(ValueError):
                return date.fromisoformat(data)
        raise ValidationError(_("Give a date that exists, as YYYY-MM-DD."), "invalid")

    def show(self, value: date, currency: str) -> str:
        return value.isoformat()


class Moment(Value):
    shape = {"type": "string", "format": "date-time"}

    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> datetime:
        with suppress(TypeError, ValueError):
            moment = datetime.fromisoformat(data)
            if moment.tzinfo and FIRST_YEAR <= moment.year <= LAST_YEAR:
                return moment
        message = _("Give a time with its zone, such as 2030-01-31T17:00:00Z.")
        raise ValidationError(message, "invalid")

    def show(self, value: datetime, currency: str) -> str:
        return value.astimezone(UTC).isoformat().replace("+00:00", "Z")


class Id(Value):
    shape = {"type": "string", "format": "uuid"}

    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> UUID:
        if isinstance(data, str):
            with suppress(ValueError):
                return UUID(data)
        raise ValidationError(_("Give a UUID."), "invalid")

    def show(self, value: UUID, currency: str) -> str:
        return str(value)


class Attributes(Value):
    shape = {"type": "object", "additionalProperties": {"type": "string"}}

    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> dict[str, str]:
        if not isinstance(data, dict) or not all(isinstance(text, str) for text in data.values()):
            raise ValidationError(_("Give an object whose values are texts."), "invalid")

        validate_storable(data)
        return data


def _read_decimal(data: Any) -> Decimal:
    if type(data) in (int, Decimal) or (isinstance(data, str) and _DECIMAL.fullmatch(data)):
        with suppress(InvalidOperation):
            number = Decimal(data)
            validate_number(number)
            # 0e999999999 is in range, yet arithmetic on it is not.
            return Decimal(plain_number(number))
    raise ValidationError(_("Enter a number, such as 12.5 or “12.50”."), "invalid")
