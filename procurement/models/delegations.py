from datetime import date

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from foundation.records.models import Record
from organization.models import Company, User


class Delegation(Record):
    """For some days, the delegate may decide what the approver could. It is never passed on."""

    company = models.ForeignKey(
        Company, models.PROTECT, verbose_name=_("company"), related_name="delegations"
    )
    approver = models.ForeignKey(User, models.PROTECT, verbose_name=_("approver"), related_name="+")
    delegate = models.ForeignKey(User, models.PROTECT, verbose_name=_("delegate"), related_name="+")
    starts_on = models.DateField(_("first day"))
    ends_on = models.DateField(_("last day"))

    class Meta:
        verbose_name = _("delegation")
        verbose_name_plural = _("delegations")
        ordering = ["starts_on", "created_at"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(ends_on__gte=models.F("starts_on")),
                name="delegation_in_order",
                violation_error_message=_("The last day cannot come before the first."),
            ),
            models.CheckConstraint(
                condition=~models.Q(delegate=models.F("approver")),
                name="delegation_to_another",
                violation_error_message=_("Choose someone other than the approver."),
            ),
        ]

    def __str__(self) -> str:
        names = {name: getattr(self, name, "") for name in ("delegate", "approver")}
        return gettext("%(delegate)s for %(approver)s") % names

    def covers(self, day: date) -> bool:
        return self.starts_on <= day <= self.ends_on

    @property
    def is_in_force(self) -> bool:
        return self.covers(self.company.today())
