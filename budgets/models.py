from collections.abc import Collection
from datetime import date
from decimal import Decimal
from typing import Any, NoReturn

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.dateformat import format as format_date
from django.utils.translation import gettext_lazy as _

from budgets.positions import Place
from foundation.money.fields import AmountField
from foundation.money.validators import validate_not_negative
from foundation.records.models import Record
from organization.models import Company, CostCenter


class Control(models.TextChoices):
    WARN = "warn", _("Warn")
    BLOCK = "block", _("Block")


class Budget(Record):
    company = models.ForeignKey(Company, models.PROTECT, verbose_name=_("company"))
    cost_center = models.ForeignKey(CostCenter, models.PROTECT, verbose_name=_("cost center"))
    starts_on = models.DateField(_("first day"))
    ends_on = models.DateField(_("last day"), help_text=_("Orders count by their order date."))
    amount = AmountField(
        _("amount"),
        validators=[validate_not_negative],
        help_text=_("In the company's currency, without tax."),
    )
    control = models.CharField(
        _("when exceeded"),
        max_length=10,
        choices=Control,
        default=Control.WARN,
        help_text=_("Whether what would exceed it goes ahead with a warning, or is refused."),
    )

    # Sums of the ledger, which `queries.with_figures` adds.
    pending: Decimal
    committed: Decimal
    spent: Decimal
    without_rate: int

    class Meta:
        verbose_name = _("budget")
        verbose_name_plural = _("budgets")
        ordering = ["-ends_on", "cost_center__code", "id"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(ends_on__gte=models.F("starts_on")),
                name="budget_period_in_order",
            ),
            models.CheckConstraint(
                condition=models.Q(amount__gte=0, control__in=Control.values),
                name="budget_in_range",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.cost_center}, {self.period}"

    def get_absolute_url(self) -> str:
        return reverse("budgets:detail", args=[self.pk])

    def validate_constraints(self, exclude: Collection[str] | None = None) -> None:
        """The service checks the period, since a constraint's error could name no field."""
        super().validate_constraints({*(exclude or ()), "ends_on"})

    @property
    def period(self) -> str:
        first, last = self.starts_on, self.ends_on
        if (first, last) == (date(first.year, 1, 1), date(first.year, 12, 31)):
            return str(first.year)
        start = format_date(first, "j M" if first.year == last.year else "j M Y")
        return f"{start} – {format_date(last, 'j M Y')}"

    @property
    def currency(self) -> str:
        return self.company.currency

    @property
    def used(self) -> Decimal:
        return self.pending + self.committed + self.spent

    @property
    def available(self) -> Decimal:
        return self.amount - self.used

    @property
    def percent_used(self) -> int | None:
        """Rounded down, so that 100 means that nothing is left."""
        return int(self.used * 100 / self.amount) if self.amount else None

    def covers(self, place: Place) -> bool:
        is_in_period = self.starts_on <= place.day <= self.ends_on
        return place.cost_center_id == self.cost_center_id and is_in_period


class DocumentType(models.TextChoices):
    ORDER = "procurement.purchaseorder", _("Order")
    INVOICE = "invoices.invoice", _("Invoice or credit note")


class LedgerEntry(models.Model):
    """A change in what one document takes. It names no budget, so one made later counts it too."""

    company = models.ForeignKey(Company, models.PROTECT, verbose_name=_("company"), db_index=False)
    cost_center = models.ForeignKey(CostCenter, models.PROTECT, verbose_name=_("cost center"))
    day = models.DateField(_("counts on"))

    # No foreign key, since documents live in the apps above this one.
    document_type = models.CharField(_("kind of document"), max_length=40, choices=DocumentType)
    document_id = models.UUIDField(db_index=True)
    document_number = models.CharField(_("document"), max_length=100)

    at = models.DateTimeField(_("time"), default=timezone.now)
    author = models.CharField(_("author"), max_length=255)
    # As the document's audit trail names it, and the receipt or invoice behind it, if any.
    event = models.CharField(_("event"), max_length=50)
    cause = models.CharField(_("cause"), max_length=100, blank=True)

    pending = AmountField(_("pending"))
    committed = AmountField(_("committed"))
    spent = AmountField(_("spent"))
    without_rate = models.SmallIntegerField(_("without an exchange rate"))

    class Meta:
        verbose_name = _("budget ledger entry")
        verbose_name_plural = _("budget ledger entries")
        ordering = ["-id"]
        indexes = [
            # With the figures, so that adding up a budget reads the index alone.
            models.Index(
                fields=[
                    *("company", "cost_center", "day"),
                    *("pending", "committed", "spent", "without_rate"),
                ],
                name="ledger_by_place",
            )
        ]

    def __str__(self) -> str:
        return f"{self.document_number}: {self.event}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError("A ledger entry is never changed.")
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("A ledger entry is never deleted.")

    @property
    def document_url(self) -> str:
        route = "orders:detail" if self.document_type == DocumentType.ORDER else "invoices:detail"
        return reverse(route, args=[self.document_id])

    @property
    def story(self) -> str:
        return f"{self.event.replace('_', ' ').capitalize()} {self.cause}".strip()
