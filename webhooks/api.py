from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request

from foundation.api.actions import action_route
from foundation.api.fields import Choice, Reference
from foundation.api.filters import FlagFilter, RecordFilters
from foundation.api.records import RecordViewSet
from foundation.api.serializers import RECORD_FIELDS, Many, Serializer
from foundation.errors import Problem
from organization.api.settings import assign_company
from organization.roles import Permission
from webhooks import services
from webhooks.catalog import EVENT_TYPES
from webhooks.models import Attempt, Endpoint, Message
from webhooks.queries import endpoints_visible_to, messages_of


class WebhookSerializer(Serializer):
    company = Reference(help_text="Its code or id. May be left out while you have only one.")
    events = Many(Choice(list(EVENT_TYPES)), help_text="With none, it gets them all.")

    class Meta:
        model = Endpoint
        fields = (*RECORD_FIELDS, "company", "name", "url", "events", "is_active", "secret")


class WebhookAttemptSerializer(Serializer):
    class Meta:
        model = Attempt
        fields = ("at", "status", "problem")


class WebhookMessageSerializer(Serializer):
    attempts = Many(WebhookAttemptSerializer, read_only=True)

    class Meta:
        model = Message
        fields = ("id", "created_at", "event", "subject", "body", "state", "attempts")


class WebhookFilters(RecordFilters):
    is_active = FlagFilter()


class WebhookViewSet(RecordViewSet):
    """Where one company's events are sent. Only admins may read or change these."""

    model = Endpoint
    serializer_class = WebhookSerializer
    filterset_class = WebhookFilters
    read_permission = Permission.MANAGE_WEBHOOKS
    save_service = services.save_endpoint
    delete_service = services.delete_endpoint

    ping = action_route("ping", services.send_ping, "Send a test message.")
    new_secret = action_route(
        "new_secret", services.replace_secret, "Replace the secret at once.", path="new-secret"
    )
    replay = action_route(
        "replay",
        services.replay_message,
        "Send a message again, with the same id and body.",
        path="messages/<uuid:message_id>/replay",
    )

    def visible(self) -> QuerySet[Endpoint]:
        return endpoints_visible_to(self.actor)

    def assign(
        self, record: Endpoint, values: dict[str, Any], problems: list[Problem]
    ) -> dict[str, Any]:
        assign_company(record, values, problems, self.actor)
        return super().assign(record, values, problems)

    @extend_schema(responses=WebhookMessageSerializer(many=True))
    @action(["GET"], detail=True)
    def messages(self, request: Request, pk: UUID) -> HttpResponse:
        """The delivery log, newest first."""
        return self.answer_page(messages_of(self.find(pk)), WebhookMessageSerializer.render)
