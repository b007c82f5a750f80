"""The base of every route: who is calling, how often, and whether this is a repeat."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, ClassVar
from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpResponse
from django.urls import reverse
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.viewsets import GenericViewSet

from foundation.api.envelope import check_envelope
from foundation.api.filters import filtered
from foundation.api.paging import Paging
from foundation.api.parsing import MAX_JSON_BYTES, check_length
from foundation.api.replays import answer_once
from foundation.api.responses import absolute_url, json_response
from foundation.api.serializers import Serializer
from foundation.api.versions import etag
from foundation.errors import Invalid
from foundation.records.models import Record
from foundation.records.queries import find


class ApiViewSet(GenericViewSet[Any]):
    """Authentication leaves the actor in `request.auth`. Services check what it may do.

    The permissions here come first, so that a refused list is a 403 and not an empty page.
    """

    serializer_class: type[Serializer]
    filterset_class: Any = None
    pagination_class: type[Paging] = Paging
    lookup_value_converter = "uuid"
    max_body_bytes = MAX_JSON_BYTES

    model: ClassVar[Any]
    read_permission: ClassVar[Any]
    write_permission: ClassVar[Any] = None
    # Writes under a record to which If-Match does not apply.
    unversioned_actions: ClassVar[tuple[str, ...]] = ()

    @property
    def actor(self) -> Any:
        return self.request.auth

    def visible(self) -> QuerySet[Any]:
        """The records that the actor may see."""
        raise NotImplementedError

    def get_queryset(self) -> QuerySet[Any]:
        """Only the schema asks, to learn the model."""
        return self.model.objects.none()

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        check_envelope(request)
        super().initial(request, *args, **kwargs)
        method = str(request.method).lower()
        if method not in self.action_map:
            return

        if request.method in SAFE_METHODS:
            self.actor.require(self.read_permission)
            return

        self.actor.require(self.write_permission or self.read_permission)
        check_length(request, self.max_body_bytes)
        # A viewset binds its handlers to the instance, where `dispatch` looks next.
        setattr(self, method, partial(self._handle_once, getattr(self, method)))

    def find(self, pk: UUID) -> Any:
        return find(self.visible(), pk)

    def url_of(self, pk: UUID) -> str:
        return absolute_url(self.request, reverse(f"api:{self.basename}-detail", args=[pk]))

    def answer(self, record: Record, *, created: bool = False) -> HttpResponse:
        response = json_response(self.serializer_class.render(record))
        return self.describe(response, record, created=created)

    def describe(self, response: HttpResponse, record: Record, *, created: bool) -> HttpResponse:
        response["ETag"] = etag(record)
        if created:
            response.status_code = 201
            response["Location"] = self.url_of(record.pk)
        return response

    def answer_page(
        self,
        records: QuerySet[Any],
        render: Callable[[Any], Any],
        *,
        prepare: Callable[[Sequence[Any]], None] | None = None,
    ) -> HttpResponse:
        """`prepare` sees the whole page first, to fetch for all its rows at once."""
        paging = self.pagination_class()
        filters = self.filterset_class if self.action == "list" else None

        records, problems = filtered(records, filters, self.request, besides=paging.parameters)
        if problems := [*problems, *paging.problems(self.request)]:
            raise Invalid(problems)

        page = paging.page_of(records, self.request)
        if prepare:
            prepare(page)

        results = [render(record) for record in page]
        links = {"next": paging.get_next_link(), "previous": paging.get_previous_link()}
        return json_response({**links, "results": results})

    def _handle_once(
        self, handler: Callable[..., HttpResponse], request: Request, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        act = partial(handler, request, *args, **kwargs)
        return answer_once(request, act, user_id=self.actor.user_id, data=request.data)
