from uuid import uuid4

from django.core.exceptions import ValidationError
from django.core.validators import URLValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from foundation.outbox.models import Job
from foundation.records.fields import ListField
from foundation.records.models import Record
from organization.models import Company
from webhooks.catalog import EVENT_TYPES


def validate_event_type(name: str) -> None:
    if name not in EVENT_TYPES:
        message = gettext("“%(name)s” is not an event. These are: %(names)s.")
        words = {"name": name[:60], "names": ", ".join(EVENT_TYPES)}
        raise ValidationError(message, code="invalid_choice", params=words)


class Endpoint(Record):
    company = models.ForeignKey(Company, models.CASCADE, verbose_name=_("company"))
    name = models.CharField(_("name"), max_length=100)
    url = models.CharField(_("URL"), max_length=2000, validators=[URLValidator(["https", "http"])])
    events = ListField(
        _("events"),
        default=list,
        blank=True,
        validators=[validate_event_type],
        help_text=_("With none chosen, it gets them all."),
    )
    is_active = models.BooleanField(_("active"), default=True)
    # Signing needs the secret itself, so a hash will not do.
    secret = models.CharField(max_length=100, editable=False)
    # After it failed to answer in time, so that its backlog cannot tie up the workers.
    rests_until = models.DateTimeField(null=True, editable=False)

    unaudited_fields = ("secret", "rests_until")

    class Meta:
        verbose_name = _("webhook")
        verbose_name_plural = _("webhooks")
        ordering = ["created_at"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("webhooks:detail", args=[self.pk])

    def wants(self, event_type: str) -> bool:
        return not self.events or event_type in self.events


class MessageState(models.TextChoices):
    QUEUED = "queued", _("Queued")
    RETRYING = "retrying", _("Retrying")
    SENT = "sent", _("Delivered")
    FAILED = "failed", _("Failed")


UNDER_WAY = (MessageState.QUEUED, MessageState.RETRYING)


class Message(models.Model):
    """One event for one endpoint. Its id and body are the same on every attempt and replay."""

    id = models.UUIDField(primary_key=True, default=uuid4, editable=False)
    endpoint = models.ForeignKey(Endpoint, models.CASCADE, related_name="messages")
    event = models.CharField(_("event"), max_length=50)
    subject = models.CharField(_("about"), max_length=255)
    body = models.TextField()
    state = models.CharField(
        _("state"), max_length=10, choices=MessageState, default=MessageState.QUEUED
    )
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(_("queued"), default=timezone.now)

    class Meta:
        verbose_name = _("webhook message")
        verbose_name_plural = _("webhook messages")
        ordering = ["-created_at", "-id"]
        indexes = [models.Index(fields=["endpoint", "-created_at"], name="webhook_message_newest")]

    def __str__(self) -> str:
        return f"{self.event}: {self.subject}"


class Attempt(models.Model):
    message = models.ForeignKey(Message, models.CASCADE, related_name="attempts")
    at = models.DateTimeField(_("time"), default=timezone.now)
    status = models.PositiveSmallIntegerField(_("HTTP status"), null=True)
    # Never the answer's body, or an admin could read whatever the server can reach.
    problem = models.TextField(_("problem"), blank=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.problem or str(self.status)
