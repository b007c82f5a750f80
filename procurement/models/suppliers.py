"""The supplier's link to an order, and its responses. The order's lock guards both."""

from datetime import date
from uuid import UUID, uuid4

from django.conf import settings
from django.core.signing import BadSignature, Signer
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from foundation.records.fields import ListField
from organization.models import User
from procurement.models.choices import Confirmation


def _signer() -> Signer:
    return Signer(salt="supplier link", sep=".", algorithm="sha256")


class SupplierLink(models.Model):
    """Its token is its id, signed with the secret key, so the database alone opens nothing."""

    id = models.UUIDField(primary_key=True, default=uuid4, editable=False)
    order = models.ForeignKey("PurchaseOrder", models.PROTECT, related_name="supplier_links")
    position = models.PositiveIntegerField()
    # Those who had a link that was revoked. Revisions still go to them, but without this one.
    withheld_from = ListField(default=list)
    created_at = models.DateTimeField(_("created"), default=timezone.now)
    expires_at = models.DateTimeField(_("expires"))
    revoked_at = models.DateTimeField(_("revoked"), null=True)

    class Meta:
        ordering = ["position"]
        constraints = [
            models.UniqueConstraint(fields=["order", "position"], name="supplier_link_position"),
        ]

    def __str__(self) -> str:
        return f"{self.order} ({self.position})"

    @staticmethod
    def id_in(token: str) -> UUID | None:
        """None unless this installation signed it."""
        try:
            return UUID(_signer().unsign(token))
        except BadSignature:
            return None

    @property
    def path(self) -> str:
        return reverse("portal:order", args=[_signer().sign(self.pk.hex)])

    @property
    def url(self) -> str:
        return settings.BASE_URL + self.path

    @property
    def is_live(self) -> bool:
        return self.revoked_at is None and timezone.now() < self.expires_at


class SupplierResponse(models.Model):
    """What the supplier said about one revision. The latest stands; none is ever changed."""

    id = models.UUIDField(primary_key=True, default=uuid4, editable=False)
    order = models.ForeignKey("PurchaseOrder", models.PROTECT, related_name="responses")
    position = models.PositiveIntegerField()
    revision = models.PositiveIntegerField()
    answer = models.CharField(_("answer"), max_length=20, choices=Confirmation)
    name = models.CharField(_("name"), max_length=100, blank=True)
    comment = models.TextField(_("comment"), blank=True)

    delivery_date = models.DateField(_("proposed delivery date"), null=True)
    # ISO dates by the line's id.
    line_dates = models.JSONField(default=dict)

    # Set if it came by phone or mail, and not through the link.
    recorded_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    link = models.ForeignKey(SupplierLink, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(_("time"), default=timezone.now)

    class Meta:
        ordering = ["position"]
        constraints = [
            models.UniqueConstraint(fields=["order", "position"], name="response_position"),
        ]

    def __str__(self) -> str:
        return self.get_answer_display()

    @property
    def dates_by_line(self) -> dict[UUID, date]:
        return {UUID(key): date.fromisoformat(day) for key, day in self.line_dates.items()}
