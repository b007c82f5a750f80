"""Turns stored values into plain JSON data."""

from dataclasses import fields, is_dataclass
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db.models.fields.files import FieldFile

from foundation.money.formats import plain_number


def plain(value: Any) -> Any:
    """One spelling for each value, whichever database or door it came from."""
    match value:
        case None | bool() | int():
            return value
        case str() | UUID() | FieldFile():
            return str(value)
        case Decimal():
            return plain_number(value)
        case datetime():
            return value.astimezone(UTC).isoformat()
        case date():
            return value.isoformat()
        case list() | tuple():
            return [plain(item) for item in value]
        case dict():
            return {key: plain(item) for key, item in value.items()}
        case _ if is_dataclass(value):
            return {field.name: plain(getattr(value, field.name)) for field in fields(value)}
    raise TypeError(f"{type(value).__name__} has no plain form.")
