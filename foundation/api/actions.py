"""Routes that do one thing to a record, and answer it."""

from collections.abc import Callable
from typing import Any
from uuid import UUID

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request

from foundation.api.fields import Text
from foundation.api.serializers import Parsed, Serializer
from foundation.api.versions import expected_version
from foundation.api.views import ApiViewSet
from foundation.records.comments import MAX_COMMENT_LENGTH


class CommentSerializer(Serializer):
    comment = Text(max_length=MAX_COMMENT_LENGTH)


class ReasonSerializer(Serializer):
    reason = Text(max_length=MAX_COMMENT_LENGTH, required=True)

    @classmethod
    def parse(cls, data: Any, *, partial: bool = False) -> Parsed:
        """A missing reason is the service's to refuse, after it has checked the record's state."""
        parsed = super().parse(data, partial=True)
        return Parsed({"reason": "", **parsed.values}, parsed.problems)


class OptionalReasonSerializer(Serializer):
    reason = Text(max_length=MAX_COMMENT_LENGTH)


def action_route(
    name: str,
    service: Callable[..., Any],
    description: str,
    body: type[Serializer] | None = None,
    *,
    path: str | None = None,
) -> Any:
    """The body's fields, and any further ids in `path`, are the service's keyword arguments."""
    serializer = body or Serializer

    def handle(self: ApiViewSet, request: Request, pk: UUID, **ids: UUID) -> HttpResponse:
        version = {} if name in self.unversioned_actions else {"version": expected_version(request)}
        with serializer.parse(request.data).applied() as values:
            record = service(pk, actor=self.actor, **ids, **version, **values)
        return self.answer(record)

    handle.__name__ = name
    route = action(["POST"], detail=True, url_path=path)(handle)
    return extend_schema(request=body, description=description)(route)
