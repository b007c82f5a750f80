from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.text import get_text_list
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from foundation.money.fields import AmountField
from foundation.money.formats import format_money
from foundation.money.rounding import ZERO
from foundation.money.validators import validate_not_negative
from foundation.records.models import Record
from organization.models import Company, CostCenter, User
from vendors.models import Vendor

MAX_STEP = 20


class ApprovalRule(Record):
    company = models.ForeignKey(Company, models.PROTECT, verbose_name=_("company"))
    name = models.CharField(_("name"), max_length=255)
    min_amount = AmountField(
        _("from amount"),
        default=ZERO,
        validators=[validate_not_negative],
        help_text=_("In the company's currency, with tax. The rule applies from this amount up."),
    )
    vendor = models.ForeignKey(
        Vendor, models.PROTECT, verbose_name=_("only for vendor"), null=True, blank=True
    )
    cost_center = models.ForeignKey(
        CostCenter, models.PROTECT, verbose_name=_("only for cost center"), null=True, blank=True
    )
    step = models.PositiveSmallIntegerField(
        _("step"),
        default=1,
        validators=[MinValueValidator(1), MaxValueValidator(MAX_STEP)],
        help_text=_("Lower steps come first. Rules with the same step are decided side by side."),
    )
    approvers = models.ManyToManyField(
        User, verbose_name=_("approvers"), related_name="+", help_text=_("Any one of them decides.")
    )
    is_active = models.BooleanField(_("active"), default=True)

    owned_relations = ("approvers",)

    class Meta:
        verbose_name = _("approval rule")
        verbose_name_plural = _("approval rules")
        ordering = ["step", "min_amount", "created_at"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(min_amount__gte=0, step__gte=1), name="rule_in_range"
            ),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def sentence(self) -> str:
        orders = [gettext("Every order")]
        if self.min_amount:
            amount = format_money(self.min_amount, self.company.currency)
            orders.append(gettext("of %s or more") % amount)
        if self.vendor:
            orders.append(gettext("from %s") % self.vendor)
        if self.cost_center:
            orders.append(gettext("that is charged to %s") % self.cost_center)

        people = get_text_list([str(user) for user in self.approvers.all()], gettext("or"))
        words = {"orders": " ".join(orders), "people": people}
        return gettext("%(orders)s needs the approval of %(people)s.") % words


class ApprovalState(models.TextChoices):
    PENDING = "pending", _("Pending")
    APPROVED = "approved", _("Approved")
    REJECTED = "rejected", _("Rejected")
    WITHDRAWN = "withdrawn", _("Withdrawn")


class Approval(models.Model):
    """One pass of a document through the rules. The document's lock guards it and its steps."""

    record_id = models.UUIDField(db_index=True)
    company = models.ForeignKey(Company, models.PROTECT)
    # The revision of an order that it decides.
    revision = models.PositiveIntegerField(default=1)
    state = models.CharField(max_length=10, choices=ApprovalState, default=ApprovalState.PENDING)
    # In the company's currency. None if there was no exchange rate and no rule needed one.
    amount = AmountField(null=True)
    # Those who had a hand in the document.
    barred = models.ManyToManyField(User, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        verbose_name = _("approval")
        verbose_name_plural = _("approvals")
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["record_id"], condition=models.Q(state="pending"), name="one_open_approval"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.record_id}: {self.state}"


class StepState(models.TextChoices):
    WAITING = "waiting", _("Not yet asked")
    OPEN = "open", _("Waiting for a decision")
    APPROVED = "approved", _("Approved")
    REJECTED = "rejected", _("Rejected")
    DROPPED = "dropped", _("No longer needed")


UNDECIDED = (StepState.OPEN, StepState.WAITING)


class ApprovalStep(models.Model):
    """A copy of a rule as it stood at submission, and the decision on it."""

    approval = models.ForeignKey(Approval, models.CASCADE, related_name="steps")
    number = models.PositiveSmallIntegerField()
    rule_name = models.CharField(max_length=255)
    approvers = models.ManyToManyField(User, related_name="+")
    state = models.CharField(max_length=10, choices=StepState, default=StepState.WAITING)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    # The approver whose delegate decided it.
    on_behalf_of = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    decided_at = models.DateTimeField(null=True)
    comment = models.TextField(blank=True)
    reminded_on = models.DateField(null=True)

    class Meta:
        ordering = ["number", "id"]
        indexes = [
            models.Index(fields=["approval"], condition=models.Q(state="open"), name="step_open"),
        ]

    def __str__(self) -> str:
        return f"{self.number}. {self.rule_name}"
