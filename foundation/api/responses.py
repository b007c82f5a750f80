"""JSON answers, and the addresses in them."""

import json
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse

JSON = "application/json"


def encode(data: Any) -> bytes:
    # A refusal may quote a lone surrogate, which UTF-8 cannot hold.
    return json.dumps(data, ensure_ascii=False, separators=(",", ":")).encode(errors="replace")


def json_response(data: Any, status: int = 200, content_type: str = JSON) -> HttpResponse:
    return HttpResponse(encode(data), status=status, content_type=content_type)


def no_content() -> HttpResponse:
    return HttpResponse(status=204)


def absolute_url(request: HttpRequest, path: str) -> str:
    """Behind a proxy that ends TLS, only BASE_URL knows that the address is https."""
    if settings.BASE_URL.endswith(f"://{request.get_host()}"):
        return f"{settings.BASE_URL}{path}"
    return request.build_absolute_uri(path)
