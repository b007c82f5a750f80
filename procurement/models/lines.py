from decimal import Decimal
from functools import cached_property
from uuid import uuid4

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from foundation.money.fields import AmountField, NumberField, TaxesField
from foundation.money.rounding import ONE, ZERO
from foundation.money.validators import validate_not_negative, validate_percent, validate_positive
from foundation.records.fields import validate_attributes
from foundation.records.snapshots import Snapshot, values_of
from inventory.models import Sku, Warehouse
from organization.models import CostCenter, TaxCode
from procurement.models.choices import Matching

# These follow other documents, which have trails of their own.
COUNTERS = (
    *("received_quantity", "returned_quantity"),
    *("invoiced_quantity", "invoiced_net", "credit_due_quantity", "undelivered_quantity"),
)


class OrderLine(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid4, editable=False)
    order = models.ForeignKey("PurchaseOrder", models.CASCADE, related_name="lines")
    position = models.PositiveIntegerField(_("line"), default=0, editable=False)

    sku = models.ForeignKey(Sku, models.PROTECT, verbose_name=_("SKU"), null=True, blank=True)
    # The SKU's code as it was when chosen, or a code that names no SKU.
    item_code = models.CharField(_("item code"), max_length=255, blank=True)
    part_number = models.CharField(_("vendor's part number"), max_length=100, blank=True)
    description = models.TextField(_("description"), max_length=4000, blank=True)
    note = models.TextField(_("note to the supplier"), max_length=4000, blank=True)

    quantity = NumberField(_("quantity"), default=ZERO, validators=[validate_not_negative])
    unit = models.CharField(_("unit"), max_length=64, blank=True)
    pack_size = NumberField(_("pack size"), default=ONE, validators=[validate_positive])
    unit_price = NumberField(_("unit price"), default=ZERO)
    discount_percent = NumberField(_("discount %"), default=ZERO, validators=[validate_percent])
    discount_amount = AmountField(_("discount"), default=ZERO, validators=[validate_not_negative])
    tax_code = models.ForeignKey(
        TaxCode, models.PROTECT, verbose_name=_("tax code"), null=True, blank=True
    )
    stated_tax = AmountField(_("stated tax"), null=True, blank=True)

    delivery_date = models.DateField(_("delivery date"), null=True, blank=True)
    warehouse = models.ForeignKey(
        Warehouse, models.PROTECT, verbose_name=_("warehouse"), null=True, blank=True
    )
    matching = models.CharField(
        _("matching"), max_length=10, choices=Matching, blank=True, help_text=_("Or the order's.")
    )
    account_code = models.CharField(_("account code"), max_length=64, blank=True)
    expense_type = models.CharField(_("expense type"), max_length=64, blank=True)
    external_id = models.CharField(_("external ID"), max_length=255, blank=True)
    requested_by = models.CharField(_("requested by"), max_length=255, blank=True)
    custom_attributes = models.JSONField(
        _("custom attributes"), default=dict, blank=True, validators=[validate_attributes]
    )

    net = AmountField(_("net"), default=ZERO, editable=False)
    tax = AmountField(_("tax"), default=ZERO, editable=False)
    taxes = TaxesField(default=tuple, editable=False)
    total = AmountField(_("total"), default=ZERO, editable=False)

    is_closed = models.BooleanField(_("closed"), default=False, editable=False)
    # Receipts less returns.
    received_quantity = NumberField(_("received"), default=ZERO, editable=False)
    returned_quantity = NumberField(_("returned"), default=ZERO, editable=False)
    # Invoices less credit notes, leaving out those that are held or void.
    invoiced_quantity = NumberField(_("invoiced"), default=ZERO, editable=False)
    invoiced_net = AmountField(_("invoiced without tax"), default=ZERO, editable=False)
    # Invoiced, then returned or given up on, and neither replaced nor credited yet.
    credit_due_quantity = NumberField(_("credit note due"), default=ZERO, editable=False)
    # The part of that which is due only because the line or its order was closed short.
    undelivered_quantity = NumberField(_("invoiced and never came"), default=ZERO, editable=False)

    unaudited_fields = ("order", *COUNTERS)

    class Meta:
        verbose_name = _("order line")
        verbose_name_plural = _("order lines")
        ordering = ["position"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(total=models.F("net") + models.F("tax")), name="line_adds_up"
            ),
            models.CheckConstraint(
                condition=models.Q(
                    quantity__gte=0,
                    pack_size__gt=0,
                    discount_percent__gte=0,
                    discount_percent__lte=100,
                    discount_amount__gte=0,
                    received_quantity__gte=0,
                ),
                name="line_in_range",
            ),
            models.CheckConstraint(
                condition=models.Q(invoiced_quantity__gte=0, credit_due_quantity__gte=0),
                name="line_billing_in_range",
            ),
        ]

    def __str__(self) -> str:
        return gettext("Line %d") % self.position

    @cached_property
    def allocation_list(self) -> list["Allocation"]:
        """`PurchaseOrder.line_list` fills this for all lines at once."""
        return [] if self._state.adding else list(self.allocations.select_related("cost_center"))

    @property
    def unallocated(self) -> Decimal:
        """What falls to the order's cost center."""
        return self.net - sum((allocation.net for allocation in self.allocation_list), ZERO)

    def snapshot(self) -> Snapshot:
        return {**values_of(self), "allocations": [values_of(a) for a in self.allocation_list]}


class Allocation(models.Model):
    """A part of a line's net amount, charged elsewhere than the order's cost center."""

    line = models.ForeignKey(OrderLine, models.CASCADE, related_name="allocations")
    position = models.PositiveIntegerField(default=0, editable=False)
    cost_center = models.ForeignKey(
        CostCenter, models.PROTECT, verbose_name=_("cost center"), null=True, blank=True
    )
    account_code = models.CharField(_("account code"), max_length=64, blank=True)
    percent = NumberField(_("percent"), null=True, blank=True, validators=[validate_percent])
    amount = AmountField(_("amount"), null=True, blank=True)
    custom_attributes = models.JSONField(
        _("custom attributes"), default=dict, blank=True, validators=[validate_attributes]
    )
    # What the percent or the amount comes to.
    net = AmountField(_("net"), default=ZERO, editable=False)

    unaudited_fields = ("line", "position")

    class Meta:
        verbose_name = _("cost allocation")
        verbose_name_plural = _("cost allocations")
        ordering = ["position"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(percent=None, amount__isnull=False)
                | models.Q(percent__isnull=False, amount=None),
                name="allocation_percent_or_amount",
            ),
        ]

    def __str__(self) -> str:
        return str(self.cost_center or self.account_code)
