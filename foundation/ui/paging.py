"""Pages of a list that may have millions of rows."""

from dataclasses import dataclass
from math import ceil
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import QueryDict

from foundation.records.counting import Count, count_up_to

MAX_COUNTED = 1000
# What a link to a page adds to the address.
PARAMETERS = ("page", "after", "before")

_NEWEST_FIRST = ("-created_at", "-id")
_MAX_NUMBER = 10**9


@dataclass(frozen=True, slots=True)
class Page:
    object_list: list[Any]
    number: int
    start_index: int
    has_next: bool
    count: Count
    # Whether its links name the row to go on from, so that the rows before need not be read.
    is_anchored: bool

    @property
    def end_index(self) -> int:
        return self.start_index + len(self.object_list) - 1

    @property
    def after(self) -> UUID | None:
        return self.object_list[-1].pk if self.is_anchored else None

    @property
    def before(self) -> UUID | None:
        """The first page has no anchor, so that it shows what has been added since."""
        return self.object_list[0].pk if self.is_anchored and self.number > 2 else None


def page_of(records: QuerySet[Any], query: QueryDict, size: int) -> Page:
    """An address that makes no sense gives the first page, and one past the end the last."""
    number = _number_in(query)
    skipped = (number - 1) * size
    is_anchored = tuple(records.query.order_by or records.model._meta.ordering) == _NEWEST_FIRST

    onward = _from_anchor(records, query, size) if is_anchored and skipped else None
    rows = list((records[skipped:] if onward is None else onward)[: size + 1])
    if skipped and not rows:
        last = min(ceil(records.count() / size), number - 1)
        return page_of(records, QueryDict(f"page={last}"), size)

    has_next = len(rows) > size
    if not has_next:
        count = Count(skipped + len(rows))
    elif skipped + size < MAX_COUNTED:
        count = count_up_to(records, MAX_COUNTED)
    else:
        count = Count(skipped + size, is_exceeded=True)
    return Page(rows[:size], number, skipped + 1, has_next, count, is_anchored)


def _number_in(query: QueryDict) -> int:
    try:
        return min(max(int(query.get("page", "")), 1), _MAX_NUMBER)
    except ValueError:
        return 1


def _from_anchor(records: QuerySet[Any], query: QueryDict, size: int) -> QuerySet[Any] | None:
    """The rows from the page's first on. None if the row that the link names has left the list."""
    places = records.values_list("created_at", "pk")
    try:
        anchor = places.filter(pk=UUID(query.get("after") or query.get("before", ""))).first()
    except ValueError:
        return None
    if anchor is None:
        return None

    moment, pk = anchor
    if query.get("after"):
        return records.filter(created_at__lte=moment).exclude(created_at=moment, pk__gte=pk)

    newer = places.filter(created_at__gte=moment).exclude(created_at=moment, pk__lte=pk)
    for moment, pk in newer.reverse()[size - 1 : size]:
        return records.filter(created_at__lte=moment).exclude(created_at=moment, pk__gt=pk)
    return None
