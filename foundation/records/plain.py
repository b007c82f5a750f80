"""Turns stored values into plain JSON data."""

from dataclasses import is_dataclass
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db.models.fields.files import FieldFile

from foundation.money.formats import plain_number
from foundation.records.inputs import field_names

_AS_THEY_ARE = {type(None), str, bool, int}


class Fields(dict[str, Any]):
    """Values by the names of a class's fields, to which a later version may add.

    A type of its own, because a name that is added to users' attributes is a change of data.
    """


def plain(value: Any) -> Any:
    """One spelling for each value, whichever database or door it came from."""
    if type(value) in _AS_THEY_ARE:
        return value

    match value:
        case Decimal():
            return plain_number(value)
        case int():
            return value
        case str() | UUID() | FieldFile():
            return str(value)
        case datetime():
            return value.astimezone(UTC).isoformat()
        case date():
            return value.isoformat()
        case list() | tuple():
            return [plain(item) for item in value]
        case dict():
            return {key: plain(item) for key, item in value.items()}
        case _ if is_dataclass(value):
            return Fields({name: plain(getattr(value, name)) for name in field_names(value)})
    raise TypeError(f"{type(value).__name__} has no plain form.")
