from decimal import Decimal
from uuid import uuid4

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from foundation.money.fields import AmountField, NumberField, TaxesField
from foundation.money.rounding import ONE, ZERO
from foundation.money.validators import validate_percent
from foundation.records.snapshots import Snapshot, values_of
from procurement.models import OrderLine


class LineKind(models.TextChoices):
    ITEM = "item", _("Item")
    # Such as freight. A negative one is an allowance on the whole invoice.
    CHARGE = "charge", _("Charge")


class InvoiceLine(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid4, editable=False)
    invoice = models.ForeignKey("Invoice", models.PROTECT, related_name="lines")
    position = models.PositiveIntegerField(_("line"), default=0, editable=False)
    kind = models.CharField(_("kind"), max_length=10, choices=LineKind, default=LineKind.ITEM)
    order_line = models.ForeignKey(
        OrderLine,
        models.PROTECT,
        verbose_name=_("order line"),
        null=True,
        blank=True,
        related_name="invoice_lines",
    )

    description = models.TextField(_("description"), max_length=4000, blank=True)
    # How the supplier's own document points at the order's line.
    line_reference = models.CharField(_("order line reference"), max_length=255, blank=True)
    item_code = models.CharField(_("item code"), max_length=255, blank=True)
    part_number = models.CharField(_("vendor's part number"), max_length=255, blank=True)

    quantity = NumberField(_("quantity"), default=ONE)
    unit = models.CharField(_("unit"), max_length=64, blank=True)
    # Only in another unit than its order line's: what the quantity comes to in that.
    order_quantity = NumberField(_("quantity in the order's unit"), null=True, editable=False)
    # The units cannot be converted, so `order_quantity` is what the line's amount is worth.
    is_unit_unclear = models.BooleanField(_("unit is unclear"), default=False, editable=False)
    unit_price = NumberField(_("unit price"), default=ZERO)
    discount_percent = NumberField(_("discount %"), default=ZERO, validators=[validate_percent])
    discount_amount = AmountField(_("discount"), default=ZERO)
    is_price_correction = models.BooleanField(
        _("corrects the price only"),
        default=False,
        help_text=_("Its amount counts, and its quantity does not."),
    )

    net = AmountField(_("net"), default=ZERO)
    tax = AmountField(_("tax"), default=ZERO)
    taxes = TaxesField(default=tuple, editable=False)
    # What was let through above the order's price. Later invoices are not held to make up for it.
    price_variance = AmountField(_("price variance"), default=ZERO, editable=False)
    # Only in another currency than its order's: what it counts for there, at the order's price.
    order_value = AmountField(_("value on the order"), null=True, editable=False)

    unaudited_fields = ("invoice",)

    class Meta:
        verbose_name = _("invoice line")
        verbose_name_plural = _("invoice lines")
        ordering = ["position"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(kind="item") | models.Q(order_line=None),
                name="charge_has_no_order_line",
            ),
        ]

    def __str__(self) -> str:
        return gettext("Line %d") % self.position

    @property
    def total(self) -> Decimal:
        return self.net + self.tax

    def snapshot(self) -> Snapshot:
        return values_of(self)
