import sys

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.views import defaults


def server_error(request: HttpRequest) -> HttpResponse:
    """Django's handler500, which alone also sees what the session's middleware raises."""
    if isinstance(sys.exception(), OperationalError | InterfaceError):
        # Without the request, because its user is in the database too.
        return HttpResponse(render_to_string("503.html"), status=503)
    return defaults.server_error(request)
