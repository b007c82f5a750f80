"""Input to a service, in which leaving a field out differs from emptying it."""

from dataclasses import fields
from enum import Enum
from functools import cache
from typing import Any, Final, TypeAlias, TypeVar

T = TypeVar("T")


class Keep(Enum):
    KEEP = "keep"


# The field was not given: a new record takes its default, and a stored one keeps its value.
KEEP: Final = Keep.KEEP

Maybe: TypeAlias = T | Keep


def given(data: Any) -> dict[str, Any]:
    """The fields of an input dataclass that were given."""
    names = field_names(type(data))
    return {name: value for name in names if (value := getattr(data, name)) is not KEEP}


@cache
def field_names(kind: Any) -> tuple[str, ...]:
    return tuple(field.name for field in fields(kind))
