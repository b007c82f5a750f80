from django.db import models
from django.utils.translation import gettext_lazy as _

from foundation.money.fields import CurrencyField, NumberField
from foundation.money.formats import format_number
from foundation.money.validators import validate_percent, validate_positive
from foundation.records.models import CodedRecord, Part, Record


class CostCenter(CodedRecord):
    class Meta(CodedRecord.Meta):
        verbose_name = _("cost center")
        verbose_name_plural = _("cost centers")


class TaxCategory(models.TextChoices):
    """The codes of UNCL 5305 that Peppol allows."""

    STANDARD = "S", _("Standard or reduced rate")
    ZERO_RATED = "Z", _("Zero rated")
    EXEMPT = "E", _("Exempt")
    REVERSE_CHARGE = "AE", _("Reverse charge")
    INTRA_COMMUNITY = "K", _("Supply within the EEA")
    EXPORT = "G", _("Export")
    OUT_OF_SCOPE = "O", _("Outside the scope of tax")
    CANARY_ISLANDS = "L", _("Canary Islands tax (IGIC)")
    CEUTA_AND_MELILLA = "M", _("Ceuta and Melilla tax (IPSI)")


class TaxCode(CodedRecord):
    category = models.CharField(
        _("category"),
        max_length=2,
        choices=TaxCategory,
        blank=True,
        help_text=_("For UBL orders. A rate above zero needs none."),
    )

    owned_relations = ("components",)

    class Meta(CodedRecord.Meta):
        verbose_name = _("tax code")
        verbose_name_plural = _("tax codes")


class TaxComponent(Part):
    tax_code = models.ForeignKey(TaxCode, models.CASCADE, related_name="components")
    name = models.CharField(_("name"), max_length=64)
    rate = NumberField(_("rate %"), validators=[validate_percent])

    distinct_field = "name"
    unaudited_fields = ("tax_code",)

    class Meta(Part.Meta):
        verbose_name = _("component")
        verbose_name_plural = _("components")
        constraints = [
            models.UniqueConstraint(fields=["tax_code", "name"], name="tax_component_name"),
            models.CheckConstraint(
                condition=models.Q(rate__gte=0, rate__lte=100), name="tax_component_rate"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.name} {format_number(self.rate)}%"


class ExchangeRate(Record):
    currency = CurrencyField(_("currency"))
    base_currency = CurrencyField(_("base currency"))
    rate = NumberField(
        _("rate"),
        validators=[validate_positive],
        help_text=_("Units of the base currency for one unit of the currency."),
    )
    valid_from = models.DateField(_("valid from"))

    class Meta:
        verbose_name = _("exchange rate")
        verbose_name_plural = _("exchange rates")
        ordering = ["-valid_from", "currency"]
        constraints = [
            models.UniqueConstraint(
                fields=["currency", "base_currency", "valid_from"],
                name="one_rate_a_day",
                violation_error_code="duplicate_valid_from",
                violation_error_message=_("That day has a rate already. Change that one instead."),
            ),
            models.CheckConstraint(condition=models.Q(rate__gt=0), name="exchange_rate_positive"),
        ]

    def __str__(self) -> str:
        return f"{self.currency} to {self.base_currency} from {self.valid_from}"
