"""The format's kinds of value. All are texts on the wire, and an empty one reads as None."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from compat.dates import date_as_written
from compat.numbers import validate_exponents
from foundation.api import fields
from foundation.api.fields import Resolver, Schema
from foundation.api.serializers import Many, Nested
from foundation.errors import FieldPath, Problem

_NUMBER, _WHOLE = fields.Number(), fields.Whole()
_FLAGS = {"true": True, "y": True, "yes": True, "false": False, "n": False, "no": False}


class Text(fields.Text):
    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> Any:
        if isinstance(data, bool | Decimal):
            validate_exponents(data)
            data = str(data).lower()
        text = super().read(data, path, problems)
        return self.convert(text) if text else None

    def read_null(self) -> None:
        return None

    def convert(self, text: str) -> Any:
        return text


class Code(Text):
    """A text whose case means nothing."""

    def convert(self, text: str) -> str:
        return text.upper()


class Number(Text):
    def convert(self, text: str) -> Decimal:
        return _NUMBER.read(text, (), [])


class Whole(Text):
    def convert(self, text: str) -> int:
        return _WHOLE.read(text, (), [])


class Day(Text):
    def convert(self, text: str) -> date:
        return date_as_written(text)


class Flag(Text):
    def convert(self, text: str) -> bool:
        if text.lower() not in _FLAGS:
            raise ValidationError(_("Give true or false, or Y or N."), "invalid")
        return _FLAGS[text.lower()]


class Boolean(Flag):
    """Shown as a JSON boolean, unlike every other value."""

    def schema(self, resolve: Resolver, *, is_input: bool) -> Schema:
        return {"type": "boolean"}


class ReceiptType(Text):
    def convert(self, text: str) -> bool:
        """Whether it asks for a receipt."""
        if text.upper() not in ("QUANTITY_RECEIPT", "WQTY", "NONE"):
            raise ValidationError(_("Give QUANTITY_RECEIPT or NONE."), "not_in_list")
        return text.upper() != "NONE"


class Ignored(Text):
    def __init__(self) -> None:
        super().__init__(write_only=True, help_text="Ignored.")

    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> Any:
        return None


class Part(Nested):
    def read_null(self) -> dict[str, Any]:
        raise ValidationError(_("This field is required."), "required")


class Rows(Many):
    def read_null(self) -> list[Any]:
        return []
