"""An API key as an actor."""

from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication

from foundation.api.credentials import Unauthenticated, presented_key
from foundation.api.rates import count_request
from foundation.audit.authors import Door
from organization.access import Actor
from organization.models import ApiKey, User
from organization.queries import usable_key
from organization.services.users import record_key_use

KEY_SCHEME = {
    "type": "http",
    "scheme": "bearer",
    "description": "An API key. `Authorization: Api-Key KEY` works as well.",
}


def actor_for_key(secret: str) -> Actor:
    """Admit one call: any API that takes our keys comes through here, and shares their rate."""
    key = usable_key(secret)
    if key is None:
        message = _("This key is unknown, expired or revoked. Ask an admin for a new one.")
        raise Unauthenticated("invalid_key", message)
    return admit_key(key)


def admit_key(key: ApiKey) -> Actor:
    """For a usable key, however the caller has proved to hold it."""
    count_request(key.pk)
    record_key_use(key)
    return Actor(key.user, Door.API, key)


class KeyAuthentication(BaseAuthentication):
    def authenticate(self, request: HttpRequest) -> tuple[User | None, Actor]:
        actor = actor_for_key(presented_key(request))
        return actor.user, actor


class KeyScheme(OpenApiAuthenticationExtension):
    target_class = KeyAuthentication
    name = "key"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return dict(KEY_SCHEME)
