"""Input to a service, in which leaving a field out differs from emptying it."""

from dataclasses import fields
from enum import Enum
from typing import Any, Final, TypeAlias, TypeVar

T = TypeVar("T")


class Keep(Enum):
    KEEP = "keep"


# The field was not given: a new record takes its default, and a stored one keeps its value.
KEEP: Final = Keep.KEEP

Maybe: TypeAlias = T | Keep


def given(data: Any) -> dict[str, Any]:
    """The fields of an input dataclass that were given."""
    values = ((field.name, getattr(data, field.name)) for field in fields(data))
    return {name: value for name, value in values if value is not KEEP}
