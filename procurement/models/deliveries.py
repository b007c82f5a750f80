from dataclasses import dataclass
from typing import Any, TypeVar
from uuid import uuid4

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from foundation.mail.sending import Result
from foundation.outbox.models import Job
from foundation.records.fields import ValueField

_Set = TypeVar("_Set", contravariant=True)
_Get = TypeVar("_Get", covariant=True)


class DeliveryKind(models.TextChoices):
    ORDER = "order", _("Order")
    CANCELLATION = "cancellation", _("Cancellation notice")
    CLOSURE = "closure", _("Closing notice")
    REACTIVATION = "reactivation", _("Reactivation notice")
    LINE_NOTICE = "line_notice", _("Notice about a line")
    APPROVAL_REQUEST = "approval_request", _("Request for approval")
    APPROVED = "approved", _("Approval notice")
    REJECTED = "rejected", _("Rejection notice")
    AMENDMENT_REQUEST = "amendment_request", _("Request to approve an amendment")
    AMENDMENT_APPROVED = "amendment_approved", _("Notice of an approved amendment")
    AMENDMENT_REJECTED = "amendment_rejected", _("Notice of a rejected amendment")
    PLACING_REQUEST = "placing_request", _("Request to place the order")


NOTICES = (
    DeliveryKind.CANCELLATION,
    DeliveryKind.CLOSURE,
    DeliveryKind.REACTIVATION,
    DeliveryKind.LINE_NOTICE,
)
TO_SUPPLIER = (DeliveryKind.ORDER, *NOTICES)


class DeliveryState(models.TextChoices):
    QUEUED = "queued", _("Queued")
    RETRYING = "retrying", _("Not sent yet, retrying")
    SENT = "sent", _("Sent")
    PARTLY_SENT = "partly_sent", _("Partly sent")
    FAILED = "failed", _("Failed")
    NOT_DELIVERED = "not_delivered", _("Not delivered")
    NO_ADDRESS = "no_address", _("Not sent: no address")
    SKIPPED = "skipped", _("Not sent: no longer needed")


UNDER_WAY = (DeliveryState.QUEUED, DeliveryState.RETRYING)
TROUBLED = (
    DeliveryState.RETRYING,
    DeliveryState.PARTLY_SENT,
    DeliveryState.FAILED,
    DeliveryState.NOT_DELIVERED,
    DeliveryState.NO_ADDRESS,
)


@dataclass(frozen=True, slots=True)
class Recipient:
    address: str
    is_copy: bool = False
    # None until the first attempt.
    result: Result | None = None
    reason: str = ""

    @property
    def is_waiting(self) -> bool:
        return self.result in (None, Result.DEFERRED)


class RecipientsField(ValueField[_Set, _Get]):
    _pyi_private_set_type: tuple[Recipient, ...]
    _pyi_private_get_type: tuple[Recipient, ...]

    def load(self, data: Any) -> tuple[Recipient, ...]:
        return tuple(
            Recipient(**{**each, "result": each["result"] and Result(each["result"])})
            for each in data
        )


class OrderDocument(models.Model):
    """The PDF of one revision, exactly as the supplier was sent it."""

    order = models.ForeignKey("PurchaseOrder", models.PROTECT, related_name="documents")
    revision = models.PositiveIntegerField()
    file = models.FileField()
    sha256 = models.CharField(max_length=64)
    # The same revision as UBL, from the first email that carried it.
    ubl_file = models.FileField(blank=True)
    ubl_sha256 = models.CharField(max_length=64, blank=True)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["order", "revision"], name="one_pdf_a_revision"),
        ]

    def __str__(self) -> str:
        return str(self.file)


class Delivery(models.Model):
    """One email about an order, and what became of it. The order's lock guards it."""

    id = models.UUIDField(primary_key=True, default=uuid4, editable=False)
    order = models.ForeignKey("PurchaseOrder", models.PROTECT, related_name="deliveries")
    # Its place among the order's mail. Clocks of different servers could disagree.
    position = models.PositiveIntegerField()
    kind = models.CharField(_("kind"), max_length=20, choices=DeliveryKind)
    revision = models.PositiveIntegerField()
    # The reason or the approver's comment that the message quotes.
    comment = models.TextField(blank=True)
    recipients = RecipientsField(default=tuple)
    document = models.ForeignKey(OrderDocument, models.PROTECT, null=True, related_name="+")
    link = models.ForeignKey("SupplierLink", models.PROTECT, null=True, related_name="+")
    # Both are settled before the first attempt, so that every attempt is the same message.
    has_ubl = models.BooleanField(_("carries UBL"), default=False)
    ubl_problem = models.TextField(_("why the UBL is missing"), blank=True)

    state = models.CharField(
        _("state"), max_length=20, choices=DeliveryState, default=DeliveryState.QUEUED
    )
    problem = models.TextField(_("problem"), blank=True)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    requested_by = models.CharField(max_length=255)
    created_at = models.DateTimeField(_("queued"), default=timezone.now)
    finished_at = models.DateTimeField(_("finished"), null=True)

    class Meta:
        verbose_name = _("email")
        verbose_name_plural = _("emails")
        ordering = ["position"]
        constraints = [
            models.UniqueConstraint(fields=["order", "position"], name="delivery_position"),
        ]

    def __str__(self) -> str:
        return self.get_kind_display()

    @property
    def is_under_way(self) -> bool:
        return self.state in UNDER_WAY

    @property
    def is_troubled(self) -> bool:
        return self.state in TROUBLED

    @property
    def is_to_supplier(self) -> bool:
        return self.kind in TO_SUPPLIER
