from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from foundation.errors import Refusal
from foundation.requests.characters import BadCharacter, check_address, check_form


class RefusalPageMiddleware(MiddlewareMixin):
    """A refusal that no form has shown becomes a page that says what to do."""

    def process_view(self, request: HttpRequest, view: Any, *_given: Any) -> HttpResponse | None:
        # The APIs and the supplier's page limit a body before they read it, and refuse in their
        # own shapes.
        if getattr(view, "csrf_exempt", False):
            return None

        try:
            check_address(request)
            check_form(request)
        except BadCharacter as refusal:
            return self.process_exception(request, refusal)
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, Refusal):
            return None
        return render(request, "ui/refusal.html", {"refusal": error}, status=error.status)
