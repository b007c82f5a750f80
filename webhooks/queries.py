from django.db.models import QuerySet

from organization.access import Actor
from organization.roles import Permission
from webhooks.models import Endpoint, Message


def endpoints_visible_to(actor: Actor) -> QuerySet[Endpoint]:
    """Admins only, even to read: an endpoint has its secret."""
    endpoints = Endpoint.objects.select_related("company")
    return actor.narrow(endpoints, Permission.MANAGE_WEBHOOKS, by="company")


def messages_of(endpoint: Endpoint) -> QuerySet[Message]:
    return endpoint.messages.prefetch_related("attempts")
