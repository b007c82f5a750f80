"""The base of every adapter's routes."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.views import APIView

from compat.schema import WireSchema
from foundation.api.credentials import presented_key
from foundation.api.parsing import MAX_JSON_BYTES, check_length
from foundation.api.problems import as_refusal, with_refusal_headers
from foundation.api.replays import answer_once
from foundation.audit.authors import Door
from foundation.errors import NotFound, Refusal
from foundation.requests.characters import check_address
from organization.access import Actor
from organization.api.authentication import actor_for_key


class WireView(APIView):
    """Takes our keys, under our limits. A write is one transaction, so a refusal stores nothing.

    A format's own base sets `door` and `refuse`. Its handlers raise refusals, never return them.
    """

    door: ClassVar[Door]
    max_body_bytes = MAX_JSON_BYTES
    # False for a handler that stores files, which it must do before its transaction begins.
    is_atomic = True

    authentication_classes = ()
    permission_classes = ()
    schema = WireSchema()

    actor: Actor

    def refuse(self, refusal: Refusal) -> HttpResponse:
        """Any error at all, a 500 too, in the format's own envelope."""
        raise NotImplementedError

    def admit(self, request: Request) -> Actor:
        return actor_for_key(presented_key(request))

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.actor = replace(self.admit(request), door=self.door)
        check_address(request._request)

        method = str(request.method).lower()
        if request.method not in SAFE_METHODS and hasattr(self, method):
            check_length(request, self.max_body_bytes)
            setattr(self, method, partial(self._write_once, getattr(self, method)))

    def handle_exception(self, exc: Exception) -> Any:
        refusal = as_refusal(exc, self.get_exception_handler_context())
        return with_refusal_headers(self.refuse(refusal), refusal)

    def _write_once(
        self, handler: Callable[..., HttpResponse], request: Request, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        act: Callable[[], HttpResponse] = partial(handler, request, *args, **kwargs)
        assert self.actor.user_id
        return answer_once(
            request,
            transaction.atomic(act) if self.is_atomic else act,
            user_id=self.actor.user_id,
            data=request.data,
        )


def unknown_route(base: type[WireView]) -> Callable[[HttpRequest], Any]:
    """The view for whatever else is asked below a format's base URL."""

    def initial(self: WireView, request: Request, *args: Any, **kwargs: Any) -> None:
        APIView.initial(self, request, *args, **kwargs)
        raise NotFound("unknown_route", _("There is no such route."))

    view: Any = type("UnknownRoute", (base,), {"initial": initial, "schema": None})
    return view.as_view()
