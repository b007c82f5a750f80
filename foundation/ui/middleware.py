from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from foundation.errors import Refusal


class RefusalPageMiddleware(MiddlewareMixin):
    """A refusal that no form has shown becomes a page that says what to do."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, Refusal):
            return None
        return render(request, "ui/refusal.html", {"refusal": error}, status=error.status)
