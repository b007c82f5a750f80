from decimal import Decimal
from functools import cached_property
from uuid import uuid4

from django.db import models
from django.db.models.functions import Upper
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from foundation.money.fields import NumberField
from foundation.money.validators import validate_positive
from foundation.records.models import Record, validate_code
from foundation.records.snapshots import ROWS, Snapshot, values_of
from inventory.models import Warehouse
from organization.models import Company, User
from procurement.models.lines import OrderLine
from procurement.models.orders import PurchaseOrder


class ReceiptKind(models.TextChoices):
    RECEIPT = "receipt", _("Receipt")
    RETURN = "return", _("Return")


class Receipt(Record):
    """Goods that arrived or went back. It never changes: the opposite kind corrects a mistake."""

    company = models.ForeignKey(Company, models.PROTECT, verbose_name=_("company"), editable=False)
    order = models.ForeignKey(
        PurchaseOrder, models.PROTECT, verbose_name=_("order"), related_name="receipts"
    )
    number = models.CharField(_("number"), max_length=64, blank=True, validators=[validate_code])
    kind = models.CharField(
        _("kind"), max_length=10, choices=ReceiptKind, default=ReceiptKind.RECEIPT
    )
    received_on = models.DateField(_("date"))
    delivery_note = models.CharField(_("delivery note"), max_length=100, blank=True)
    comment = models.TextField(_("comment"), max_length=4000, blank=True)
    created_by = models.ForeignKey(
        User,
        models.PROTECT,
        verbose_name=_("recorded by"),
        null=True,
        editable=False,
        related_name="+",
    )

    class Meta:
        verbose_name = _("receipt")
        verbose_name_plural = _("receipts")
        ordering = ["-created_at", "-id"]
        indexes = [models.Index(fields=["-created_at", "-id"], name="receipt_newest")]
        constraints = [
            models.UniqueConstraint(Upper("number"), "company", name="receipt_number_in_company"),
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("receipts:detail", args=[self.pk])

    @cached_property
    def line_list(self) -> list["ReceiptLine"]:
        """Services assign unsaved ones."""
        if self._state.adding:
            return []
        return list(self.lines.select_related("order_line__sku", "warehouse"))

    def snapshot(self) -> Snapshot:
        return {**values_of(self), ROWS: {str(line.pk): values_of(line) for line in self.line_list}}

    @property
    def is_return(self) -> bool:
        return self.kind == ReceiptKind.RETURN

    def signed(self, quantity: Decimal) -> Decimal:
        return -quantity if self.is_return else quantity


class ReceiptLine(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid4, editable=False)
    receipt = models.ForeignKey(Receipt, models.PROTECT, related_name="lines")
    position = models.PositiveIntegerField(_("line"), default=0, editable=False)
    order_line = models.ForeignKey(
        OrderLine, models.PROTECT, verbose_name=_("order line"), related_name="receipt_lines"
    )
    # In the order line's unit.
    quantity = NumberField(_("quantity"), validators=[validate_positive])
    warehouse = models.ForeignKey(
        Warehouse, models.PROTECT, verbose_name=_("warehouse"), null=True, blank=True
    )
    batch = models.CharField(_("batch or serial number"), max_length=255, blank=True)
    comment = models.CharField(_("comment"), max_length=255, blank=True)

    unaudited_fields = ("receipt",)

    class Meta:
        verbose_name = _("receipt line")
        verbose_name_plural = _("receipt lines")
        ordering = ["position"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(quantity__gt=0), name="receipt_line_positive"
            ),
        ]

    def __str__(self) -> str:
        return gettext("Line %d") % self.position
