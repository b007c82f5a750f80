"""JSON in which a Decimal is a number, as some formats want, and is never a float."""

from typing import Any

import simplejson
from django.http import HttpResponse


def exact_json(data: Any) -> str:
    return simplejson.dumps(data, use_decimal=True, separators=(",", ":"))


def exact_response(data: Any, status: int = 200) -> HttpResponse:
    return HttpResponse(exact_json(data), status=status, content_type="application/json")
