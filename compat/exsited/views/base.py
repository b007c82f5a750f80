from django.http import HttpResponse
from django.utils.translation import gettext as _
from rest_framework.request import Request

from compat.encoding import exact_response
from compat.exsited import tokens
from compat.views import WireView
from foundation.api.credentials import Unauthenticated, presented_key
from foundation.audit.authors import Door
from foundation.errors import Problem, Refusal
from organization.access import Actor
from organization.api.authentication import admit_key


class ExsitedView(WireView):
    door = Door.EXSITED

    def admit(self, request: Request) -> Actor:
        secret = presented_key(request)
        if not secret.startswith(tokens.PREFIX):
            return super().admit(request)

        key = tokens.Token.ACCESS.key_of(secret)
        if key is None:
            message = _("This token is unknown or has expired, or its key has. Get a new one.")
            raise Unauthenticated("invalid_token", message)
        return admit_key(key)

    def refuse(self, refusal: Refusal) -> HttpResponse:
        problems = refusal.problems or [Problem((), refusal.code, refusal.message)]
        return exact_response({"errors": [_error(each) for each in problems]}, refusal.status)


def _error(problem: Problem) -> dict[str, str]:
    """The vendor's client shows only `message`, so that names the field too."""
    steps = (f"[{step}]" if isinstance(step, int) else f".{step}" for step in problem.path)
    field = "".join(steps).removeprefix(".")
    message = f"{field}: {problem.message}" if field else problem.message
    return {"message": message, "code": problem.code, "field": field}
