"""What two calls of a prepared query must have in common to share one compiled statement."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import fields, is_dataclass
from datetime import date, time, timedelta
from decimal import Decimal
from enum import Enum
from functools import cache
from typing import Any
from uuid import UUID

from django.db.models import Field
from django.utils.functional import LazyObject, Promise

_COMMON = frozenset({UUID, str, int})


class NeedsOrm(Exception):
    """Only the ORM's own way is sure to give this call the right answer."""


def signature_of(arguments: Sequence[Any], shape: Mapping[str, Any]) -> Hashable:
    return tuple(map(_kind_of, arguments)), tuple(shape), tuple(map(_exactly, shape.values()))


def is_collection(value: Any) -> bool:
    kind: type = type(value)
    return _is_collection_type(kind)


def is_fixed(value: Any) -> bool:
    """These few values can change a query's SQL, so each is compiled into its own statement."""
    if is_collection(value):
        return not value
    return value is None or isinstance(value, bool | Enum)


@cache
def _is_collection_type(kind: type) -> bool:
    is_one = issubclass(kind, str | bytes | bytearray | memoryview | Enum)
    return issubclass(kind, Collection) and not is_one and not hasattr(kind, "resolve_expression")


def _kind_of(value: Any) -> object:
    kind: type = type(value)
    if kind in _COMMON:
        return kind
    if issubclass(kind, Promise | LazyObject):
        # Its type says nothing of what it holds.
        raise NeedsOrm
    if is_collection(value):
        return kind, frozenset(map(type, value))
    return (kind, value) if is_fixed(value) else kind


def _exactly(value: Any) -> Hashable:
    """Python holds 1, 1.0 and True equal, and a query need not."""
    kind: type = type(value)
    if kind in _COMMON or value is None or isinstance(value, bool | type | Enum | Field):
        return kind, value
    if isinstance(value, tuple):
        return kind, tuple(map(_exactly, value))
    if isinstance(value, frozenset):
        return kind, frozenset(map(_exactly, value))
    if is_dataclass(value):
        return kind, tuple(_exactly(getattr(value, each.name)) for each in fields(value))
    if isinstance(value, Decimal | float | date | time | timedelta):
        return kind, repr(value)

    # Anything else, such as a model instance, can change and still equal its old self.
    raise NeedsOrm
