import json

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from foundation.money.fields import AmountField
from foundation.records.snapshots import Change
from organization.models import User
from procurement.models.orders import PurchaseOrder


class AmendmentState(models.TextChoices):
    PENDING = "pending", _("Waiting for approval")
    APPLIED = "applied", _("In force")
    REJECTED = "rejected", _("Rejected")
    WITHDRAWN = "withdrawn", _("Withdrawn")


class Amendment(models.Model):
    """A change to an issued order. The order's lock guards it, and the order's trail records it."""

    order = models.ForeignKey(PurchaseOrder, models.PROTECT, related_name="amendments")
    # The revision that it makes. One that fails leaves its number to the next.
    revision = models.PositiveIntegerField(_("revision"))
    reason = models.TextField(_("reason"))
    state = models.CharField(
        _("state"), max_length=10, choices=AmendmentState, default=AmendmentState.PENDING
    )
    # The values that differ, priced, so that what takes effect is exactly what was approved.
    # JSON as text, because jsonb would shuffle the order in which people read them.
    content = models.TextField()
    total_before = AmountField(_("total before"))
    total_after = AmountField(_("total after"))

    created_by = models.ForeignKey(
        User, models.PROTECT, verbose_name=_("proposed by"), null=True, related_name="+"
    )
    created_at = models.DateTimeField(_("proposed"), default=timezone.now)
    decided_at = models.DateTimeField(_("decided"), null=True)

    class Meta:
        verbose_name = _("amendment")
        verbose_name_plural = _("amendments")
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["order", "revision"],
                condition=models.Q(state__in=["pending", "applied"]),
                name="one_amendment_a_revision",
            ),
        ]

    def __str__(self) -> str:
        return gettext("Revision %d") % self.revision

    @property
    def change(self) -> Change:
        return Change(**json.loads(self.content))
