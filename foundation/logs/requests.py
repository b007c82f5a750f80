"""An ID and a line in the log for each request."""

import logging
import re
import time
from collections.abc import Callable
from uuid import uuid4

from django.http import HttpRequest, HttpResponse

from foundation.logs.context import labeled
from foundation.logs.formatting import HIDDEN, without_secrets

logger = logging.getLogger(__name__)

HEADER = "X-Request-ID"
_USABLE_ID = re.compile(r"[\w-]{8,64}", re.ASCII)
_SECRET_PARAMETERS = ("token", "key")
_PROBES = ("/healthz", "/livez", "/readyz")


class RequestLogMiddleware:
    """Keeps an ID that the proxy or the caller has given, so that their logs and ours match."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        given = request.headers.get(HEADER, "")
        request_id = given if _USABLE_ID.fullmatch(given) else uuid4().hex
        vars(request)["request_id"] = request_id

        began = time.monotonic()
        with labeled(request_id=request_id):
            response = self.get_response(request)
            if request.path not in _PROBES or response.status_code != 200:
                _log(request, response, seconds=time.monotonic() - began)

        response[HEADER] = request_id
        return response


def _log(request: HttpRequest, response: HttpResponse, seconds: float) -> None:
    facts = {
        "method": request.method,
        "path": _path_without_secrets(request),
        "status": response.status_code,
        "duration_ms": round(seconds * 1000),
    }
    logger.info("%(method)s %(path)s %(status)d", facts, extra={"facts": facts})


def _path_without_secrets(request: HttpRequest) -> str:
    path = request.path
    parameters = request.resolver_match.kwargs if request.resolver_match else {}
    for name in _SECRET_PARAMETERS:
        if secret := parameters.get(name):
            path = path.replace(str(secret), HIDDEN)
    return without_secrets(path)
