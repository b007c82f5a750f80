from django.core.validators import RegexValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from foundation.money.fields import CurrencyField, NumberField
from foundation.money.rounding import ONE
from foundation.money.validators import validate_not_negative, validate_positive
from foundation.records.models import CodedRecord, Record
from organization.models import Company, TaxCode
from vendors.models import Vendor


class Unit(CodedRecord):
    un_code = models.CharField(
        _("UN/ECE code"),
        max_length=3,
        blank=True,
        validators=[
            RegexValidator(r"^[A-Z0-9]{2,3}\Z", _("Use 2 or 3 capitals or digits, such as KGM."))
        ],
        help_text=_("For UBL orders: from Recommendation 20, such as KGM. Common units need none."),
    )

    class Meta(CodedRecord.Meta):
        verbose_name = _("unit")
        verbose_name_plural = _("units")

    def __str__(self) -> str:
        return self.code


class Warehouse(CodedRecord):
    location = models.CharField(_("location"), max_length=255, blank=True)

    class Meta(CodedRecord.Meta):
        verbose_name = _("warehouse")
        verbose_name_plural = _("warehouses")


class Sku(CodedRecord):
    description = models.TextField(_("description"), max_length=4000, blank=True)
    unit = models.ForeignKey(
        Unit,
        models.PROTECT,
        verbose_name=_("unit"),
        null=True,
        blank=True,
        related_name="+",
        help_text=_("What stock is counted in."),
    )
    tax_code = models.ForeignKey(
        TaxCode, models.PROTECT, verbose_name=_("tax code"), null=True, blank=True, related_name="+"
    )
    account_code = models.CharField(_("account code"), max_length=64, blank=True)
    commodity_code = models.CharField(
        _("commodity code"), max_length=20, blank=True, help_text=_("Such as HS, HSN or SAC.")
    )
    standard_price = NumberField(
        _("standard price"),
        null=True,
        blank=True,
        validators=[validate_not_negative],
        help_text=_("For one unit, without tax. It prefills a line whose vendor has no price."),
    )
    currency = CurrencyField(_("currency"), blank=True, help_text=_("Of the standard price."))

    class Meta(CodedRecord.Meta):
        verbose_name = _("SKU")
        verbose_name_plural = _("SKUs")

    def get_absolute_url(self) -> str:
        return reverse("skus:detail", args=[self.pk])


class VendorPrice(Record):
    """How one vendor sells one SKU. It prefills a new order line, and never changes an old one."""

    sku = models.ForeignKey(Sku, models.PROTECT, verbose_name=_("SKU"), related_name="prices")
    vendor = models.ForeignKey(
        Vendor, models.PROTECT, verbose_name=_("vendor"), related_name="prices"
    )
    part_number = models.CharField(_("vendor's part number"), max_length=100, blank=True)
    unit = models.ForeignKey(
        Unit,
        models.PROTECT,
        verbose_name=_("sold by the"),
        null=True,
        blank=True,
        related_name="+",
        help_text=_("Such as a box. If empty, the SKU's own unit."),
    )
    pack_size = NumberField(
        _("pack size"),
        default=ONE,
        validators=[validate_positive],
        help_text=_("How many of the SKU's units are in one."),
    )
    price = NumberField(
        _("price"), validators=[validate_not_negative], help_text=_("For one pack, without tax.")
    )
    currency = CurrencyField(_("currency"))

    class Meta:
        verbose_name = _("vendor price")
        verbose_name_plural = _("vendor prices")
        ordering = ["created_at"]
        constraints = [
            models.UniqueConstraint(
                fields=["sku", "vendor", "currency"],
                name="one_price_a_currency",
                violation_error_code="duplicate_currency",
                violation_error_message=_("This vendor has a price in that currency already."),
            ),
            models.CheckConstraint(
                condition=models.Q(pack_size__gt=0, price__gte=0), name="vendor_price_range"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.sku.code} from {self.vendor}"


class StockMovement(models.Model):
    """Goods that came in or went out, in the SKU's own unit. Rows are only ever added."""

    company = models.ForeignKey(Company, models.PROTECT, verbose_name=_("company"))
    sku = models.ForeignKey(Sku, models.PROTECT, verbose_name=_("SKU"), related_name="movements")
    warehouse = models.ForeignKey(Warehouse, models.PROTECT, verbose_name=_("warehouse"), null=True)
    quantity = NumberField(_("quantity"))
    batch = models.CharField(_("batch or serial number"), max_length=255, blank=True)
    moved_on = models.DateField(_("date"))
    # The document that moved them, which belongs to an app above this one.
    source_id = models.UUIDField(db_index=True)
    source = models.CharField(_("document"), max_length=64)

    class Meta:
        verbose_name = _("stock movement")
        verbose_name_plural = _("stock movements")
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.source}: {self.sku.code}"
