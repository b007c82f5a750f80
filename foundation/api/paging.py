"""Cursor paging, which neither skips nor repeats a row while others are being added."""

import re
from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from rest_framework import exceptions, pagination
from rest_framework.request import Request

from foundation.api.responses import absolute_url
from foundation.errors import Problem
from foundation.records.validation import FIRST_YEAR, LAST_YEAR

_COUNT = re.compile(r"[1-9][0-9]{0,8}")


class Paging(pagination.CursorPagination):
    page_size = 50
    max_page_size = 200
    page_size_query_param = "page_size"
    page_size_query_description = "Rows to a page: 50 if left out, and never more than 200."
    ordering: tuple[str, ...] = ("-created_at", "-id")

    parameters = ("cursor", "page_size")

    def page_of(self, records: QuerySet[Any], request: Request) -> list[Any]:
        page = self.paginate_queryset(records, request) or []
        self.base_url = absolute_url(request, request.get_full_path())
        return page

    def problems(self, request: Request) -> list[Problem]:
        """DRF would ignore a bad size, and hand a made-up cursor to the database."""
        problems = []
        if not _COUNT.fullmatch(request.query_params.get("page_size", "1")):
            message = _("Give a whole number from 1 to %d.") % self.max_page_size
            problems.append(Problem(("page_size",), "invalid", message))
        if not self._has_sound_cursor(request):
            message = _("This is not a cursor of this list. Follow `next` exactly as it is given.")
            problems.append(Problem(("cursor",), "invalid", message))
        return problems

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        """DRF's own says `nullable`, which OpenAPI 3.1 does not have."""
        link = {"type": ["string", "null"], "format": "uri"}
        return {"type": "object", "properties": {"next": link, "previous": link, "results": schema}}

    def is_position(self, text: str) -> bool:
        moment = datetime.fromisoformat(text)
        return text == str(moment) and bool(moment.tzinfo) and FIRST_YEAR < moment.year < LAST_YEAR

    def _has_sound_cursor(self, request: Request) -> bool:
        try:
            cursor = self.decode_cursor(request)
            position = cursor.position if cursor else None
            return position is None or self.is_position(str(position))
        except (exceptions.NotFound, ValueError):
            return False


class OldestFirst(Paging):
    ordering = ("created_at", "id")


class Numbered(Paging):
    """For rows that are numbered within their record, by the first field of `ordering`."""

    def is_position(self, text: str) -> bool:
        return bool(_COUNT.fullmatch(text))
