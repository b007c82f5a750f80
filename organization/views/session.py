"""The signed-in user as an actor."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from foundation.audit.authors import Door
from organization.access import Actor
from organization.models import User
from organization.queries import companies_of
from organization.roles import Permission
from organization.services.users import require_user_manager


def actor_of(request: HttpRequest, needing: Permission | None = None) -> Actor:
    assert isinstance(request.user, User)
    actor: Actor = vars(request).setdefault("_actor", Actor(request.user, Door.PAGES))
    if needing:
        actor.require(needing)
    return actor


def user_manager(request: HttpRequest) -> Actor:
    actor = actor_of(request)
    require_user_manager(actor)
    return actor


def permissions(request: HttpRequest) -> dict[str, Any]:
    """Context processor: `can.change_vendors` and so on. Templates only hide; services refuse."""
    if not isinstance(getattr(request, "user", None), User):
        return {}
    actor = actor_of(request)
    can = {permission.value: actor.can(permission) for permission in Permission}
    return {"can": {**can, "change_users": can["change_users"] and actor.company_ids is None}}


class LocalTimeMiddleware:
    """Shows times in the zone of the user's company, or of the oldest if there are several."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        zone = None
        if request.user.is_authenticated:
            companies = companies_of(actor_of(request)).order_by("created_at")
            zone = companies.values_list("timezone", flat=True).first()

        with timezone.override(zone):
            return self.get_response(request)
