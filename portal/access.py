"""The way into every supplier's page."""

from collections.abc import Callable
from functools import wraps

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from foundation.clients import client_address
from foundation.errors import Refusal
from foundation.requests.characters import check_address
from portal import limits
from procurement.queries.suppliers import DeadLink, supplier_with
from procurement.suppliers import Supplier

View = Callable[..., HttpResponseBase]

_HEADERS = {
    "Referrer-Policy": "no-referrer",
    "X-Robots-Tag": "noindex, nofollow, noarchive",
    "Cache-Control": "private, no-store",
}
_PAGE_POLICY = (
    "default-src 'self'; script-src 'none'; base-uri 'none'; form-action 'self'; "
    "frame-ancestors 'none'"
)


def behind_link(*methods: str) -> Callable[[View], View]:
    """The view gets the supplier in place of the token.

    No cookie grants anything here, so there is nothing for a CSRF token to protect.
    """

    def decorate(view: View) -> View:
        checked = require_http_methods([*methods, "HEAD"] if "GET" in methods else [*methods])(view)

        @wraps(view)
        def enter(request: HttpRequest, token: str) -> HttpResponseBase:
            try:
                check_address(request)
                response = checked(request, _admit(request, token))
            except Refusal as refusal:
                response = _refusal_page(request, refusal)

            for name, value in _HEADERS.items():
                response[name] = value
            if response["Content-Type"].startswith("text/html"):
                response["Content-Security-Policy"] = _PAGE_POLICY
            return response

        return login_not_required(csrf_exempt(enter))

    return decorate


def _admit(request: HttpRequest, token: str) -> Supplier:
    try:
        supplier = supplier_with(token)
    except DeadLink:
        limits.count_bad_token(client_address(request))
        raise

    limits.count_use(supplier, "requests")
    return supplier


def _refusal_page(request: HttpRequest, refusal: Refusal) -> HttpResponseBase:
    response = render(request, "portal/refusal.html", {"refusal": refusal}, status=refusal.status)
    if isinstance(refusal, limits.SlowDown):
        response["Retry-After"] = str(refusal.retry_after)
    return response
