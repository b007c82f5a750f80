"""Counting no further than is worth showing, since a count reads every row that it counts."""

from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet


@dataclass(frozen=True, slots=True)
class Count:
    number: int
    # There are more than `number`, and nobody has counted how many.
    is_exceeded: bool = False


def count_up_to(records: QuerySet[Any], limit: int) -> Count:
    number = records.order_by().values("pk")[: limit + 1].count()
    return Count(min(number, limit), is_exceeded=number > limit)
