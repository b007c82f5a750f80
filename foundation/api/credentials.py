"""The secret that a request presents."""

from django.http import HttpRequest
from django.utils.translation import gettext as _

from foundation.errors import Refusal

CHALLENGE = 'Bearer realm="Counterfoil"'


class Unauthenticated(Refusal):
    status = 401


def presented_key(request: HttpRequest) -> str:
    scheme, _space, secret = request.META.get("HTTP_AUTHORIZATION", "").strip().partition(" ")
    if scheme.lower() not in ("api-key", "bearer") or not secret:
        message = _("Send your key in the header “Authorization: Api-Key KEY”.")
        raise Unauthenticated("key_required", message)
    return secret.strip()
