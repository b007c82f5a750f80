"""A list's `limit`, `offset`, `order_by` and `direction`."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar
from urllib.parse import urlencode

from django.db.models import F, Model, QuerySet
from django.utils.encoding import escape_uri_path
from django.utils.translation import gettext as _
from rest_framework.request import Request

from compat.exsited.answers.values import Json
from compat.exsited.reading.bodies import Envelope
from compat.exsited.reading.fields import Word
from foundation.api.fields import Text, Whole
from foundation.api.responses import absolute_url
from foundation.errors import Problem

M = TypeVar("M", bound=Model)

DEFAULT_LIMIT, MAX_LIMIT = 20, 100
BY_AGE = {"created_on": "created_at"}
BY_NUMBER = {**BY_AGE, "id": "number", "last_updated_on": "updated_at"}


class PageSerializer(Envelope):
    limit = Whole(help_text="20 if left out, and at most 100.")
    offset = Whole()
    order_by = Text(help_text="If left out, the newest come first.")
    # The vendor's client sends whatever Python prints for its argument.
    direction = Word("asc", "desc", "SortDirection.ASC", "SortDirection.DESC", "None")


def page_of(
    request: Request,
    name: str,
    records: QuerySet[M],
    columns: Mapping[str, str],
    render: Callable[[Sequence[M]], list[Json]],
) -> Json:
    """`columns` holds our column for each field that the list can be ordered by."""
    query = _read_query(request, columns)
    limit, offset = min(query.get("limit", DEFAULT_LIMIT), MAX_LIMIT), query.get("offset", 0)

    column = F(columns[query.get("order_by", "created_on")])
    direction = query.get("direction", "None").lower()
    is_descending = direction.endswith("desc") or (direction == "none" and "order_by" not in query)
    ordering = column.desc(nulls_last=True) if is_descending else column.asc(nulls_last=True)
    shown = list(records.order_by(ordering, "pk")[offset : offset + limit])

    def link(start: int) -> str:
        parameters = urlencode({**request.query_params.dict(), "limit": limit, "offset": start})
        return absolute_url(request, f"{escape_uri_path(request.path)}?{parameters}")

    count = records.count()
    return {
        name: render(shown),
        "pagination": {
            "records": count,
            "limit": limit,
            "offset": offset,
            "previous_page": link(max(offset - limit, 0)) if offset else "",
            "next_page": link(offset + limit) if offset + limit < count else "",
        },
    }


def _read_query(request: Request, columns: Mapping[str, str]) -> Json:
    parsed = PageSerializer.parse(request.query_params.dict())
    query = parsed.values

    for name, least in (("limit", 1), ("offset", 0)):
        if query.get(name, least) < least:
            parsed.problems.append(Problem((name,), "min_value", _("Give at least %d.") % least))
    if query.get("order_by", "created_on") not in columns:
        message = _("Give one of: %s.") % ", ".join(columns)
        parsed.problems.append(Problem(("order_by",), "invalid_choice", message))

    parsed.refuse()
    return query
