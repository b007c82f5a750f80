"""JSON in which a Decimal is a number, as some formats want, and is never a float."""

from decimal import Decimal
from typing import Any

import simplejson
from django.http import HttpResponse

from foundation.money.formats import plain_price


def exact_json(data: Any) -> str:
    return simplejson.dumps(data, use_decimal=True, separators=(",", ":"))


def exact_response(data: Any, status: int = 200) -> HttpResponse:
    return HttpResponse(exact_json(data), status=status, content_type="application/json")


def json_money(value: Decimal, currency: str) -> Decimal:
    """With the currency's decimals, and any more that it needs."""
    return Decimal(plain_price(value, currency))
