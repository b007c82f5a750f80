from datetime import date
from functools import cache
from uuid import UUID
from zoneinfo import ZoneInfo, available_timezones

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models
from django.utils.timezone import localdate, now
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from foundation.money.fields import CurrencyField
from foundation.parties.models import BookAddress, PartyRecord
from foundation.parties.tolerances import ToleranceSettings
from foundation.parties.values import Address
from organization.models.forms import CustomForm


@cache
def timezone_names() -> list[str]:
    return sorted(available_timezones() - {"Factory", "localtime"})


def validate_timezone(name: str) -> None:
    if name not in timezone_names():
        raise ValidationError(
            gettext("“%(name)s” is not a time zone such as Europe/Berlin."),
            code="unknown_timezone",
            params={"name": name[:64]},
        )


class Installation(models.Model):
    """Exists once the installation is set up. Its single row lets only one set-up succeed."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    set_up_at = models.DateTimeField(default=now)
    is_demo = models.BooleanField(default=False)
    requires_two_factor = models.BooleanField(default=False)

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_installation")]

    def __str__(self) -> str:
        return f"Set up on {self.set_up_at:%Y-%m-%d}"


class Company(PartyRecord, ToleranceSettings):
    """A legal entity that orders, with its own currency, numbers and rules."""

    currency = CurrencyField(_("base currency"))
    timezone = models.CharField(
        _("time zone"), max_length=64, default="UTC", validators=[validate_timezone]
    )
    logo = models.FileField(_("logo"), blank=True, editable=False)

    order_prefix = models.CharField(
        _("order number prefix"), max_length=20, default="PO-", blank=True
    )
    terms_and_conditions = models.TextField(
        _("terms and conditions"),
        max_length=20_000,
        blank=True,
        help_text=_("The default for new orders."),
    )
    auto_order = models.BooleanField(
        _("place orders on approval"),
        default=True,
        help_text=_("Otherwise a buyer places each approved order."),
    )
    allow_self_approval = models.BooleanField(
        _("one-person office"),
        default=False,
        help_text=_("Lifts every rule that needs a second person, such as not approving your own."),
    )
    reminder_days = models.PositiveSmallIntegerField(
        _("remind approvers every (days)"),
        default=3,
        validators=[MaxValueValidator(365)],
        help_text=_("For as long as an approval waits. With 0, nobody is reminded."),
    )
    custom_form = models.ForeignKey(
        CustomForm,
        models.PROTECT,
        verbose_name=_("custom form"),
        null=True,
        blank=True,
        related_name="+",
        help_text=_("The default for new orders. If empty, any custom field is accepted."),
    )
    require_cost_center = models.BooleanField(_("require a cost center"), default=False)
    require_description = models.BooleanField(_("require an order description"), default=False)
    require_payment_terms = models.BooleanField(_("require payment terms"), default=False)
    require_delivery_date = models.BooleanField(_("require a delivery date"), default=False)

    # Kept by the webhooks app, so that a company without any pays no query for them.
    has_webhooks = models.BooleanField(default=False, editable=False)

    owned_relations = ("addresses",)
    unaudited_fields = ("has_webhooks",)

    class Meta(PartyRecord.Meta):
        verbose_name = _("company")
        verbose_name_plural = _("companies")

    @property
    def company_id(self) -> UUID:
        """Whose record this is, as the audit trail asks of every record."""
        return self.pk

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    def today(self) -> date:
        return localdate(timezone=self.zone)

    def default_bill_to(self) -> Address | None:
        return self._first_address(preferring="is_bill_to")

    def default_ship_to(self) -> Address | None:
        return self._first_address(preferring="is_ship_to")

    def _first_address(self, *, preferring: str) -> Address | None:
        entries = sorted(self.addresses.all(), key=lambda entry: not getattr(entry, preferring))
        return entries[0].as_address() if entries else None


class CompanyAddress(BookAddress):
    company = models.ForeignKey(Company, models.CASCADE, related_name="addresses")
    is_bill_to = models.BooleanField(_("default for invoices"), default=False)
    is_ship_to = models.BooleanField(_("default for deliveries"), default=False)

    unaudited_fields = ("company",)

    class Meta(BookAddress.Meta):
        constraints = [
            models.UniqueConstraint(fields=["company", "code"], name="company_address_code"),
        ]


class NumberSequence(models.Model):
    """The last number that a company gave to one kind of document."""

    company = models.ForeignKey(Company, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=20)
    last = models.PositiveBigIntegerField(default=0)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["company", "kind"], name="one_sequence")]

    def __str__(self) -> str:
        return f"{self.kind}: {self.last}"
