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
    names = field_names(data)
    return {name: value for name in names if (value := getattr(data, name)) is not KEEP}


def field_names(instance: Any) -> tuple[str, ...]:
    return _names_in(instance.__class__)


@cache
def _names_in(kind: Any) -> tuple[str, ...]:
    return tuple(field.name for field in fields(kind))
