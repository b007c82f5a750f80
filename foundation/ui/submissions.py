"""Carrying out a posted form once, however often the browser sends it."""

from collections.abc import Callable

from django.contrib import messages
from django.http import HttpRequest, HttpResponseRedirect
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from foundation.errors import Conflict
from foundation.idempotency.services import Answer, KeyReused, once


def submit_once(
    request: HttpRequest, act: Callable[[], str], done: str = "", *, part: str = ""
) -> HttpResponseRedirect:
    """Run `act`, which returns the address to go to next. A repeat only goes there again.

    A form that does several things, each by itself, names each as a `part`.
    """
    token = request.POST.get("token", "")
    if not token.isalnum() or len(token) > 64:
        raise Conflict("form_expired", _("This form is out of date. Check it and send it again."))

    def answer() -> Answer:
        return Answer(status=302, headers={"Location": act()})

    assert request.user.pk
    try:
        first = once(
            answer, user_id=request.user.pk, key=f"form:{token}{part}", fingerprint=_digest(request)
        )
    except KeyReused:
        message = _(
            "You have sent this form before, and that was saved. Send it again to save this too."
        )
        raise Conflict("form_already_sent", message) from None

    if done:
        messages.success(request, done)
    return HttpResponseRedirect(first.headers["Location"])


def posted_version(request: HttpRequest) -> int:
    """The version that the form showed. A form without one is stale, never current."""
    text = request.POST.get("version", "")
    return int(text) if text.isascii() and text.isdigit() and len(text) < 10 else 0


def _digest(request: HttpRequest) -> str:
    fields = sorted(item for item in request.POST.lists() if item[0] != "csrfmiddlewaretoken")
    files = [(file.name, file.size) for _name, each in request.FILES.lists() for file in each]
    # Keyed, because the digest is stored and a form may hold a password.
    return salted_hmac("form", ascii([request.path, fields, files]), algorithm="sha256").hexdigest()
