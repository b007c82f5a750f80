from calendar import monthrange
from collections.abc import Iterator
from dataclasses import fields
from datetime import date, timedelta

from django.core.validators import MaxValueValidator
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from foundation.errors import FieldPath, Problem
from foundation.money.fields import NumberField
from foundation.money.formats import format_number
from foundation.money.validators import validate_percent
from foundation.parties.fields import CountryField
from foundation.parties.identifiers import (
    has_national_shape,
    tax_id_warning,
    validate_peppol_id,
    validate_tax_id,
)
from foundation.parties.values import Address, Party
from foundation.records.fields import ListField, validate_mailbox
from foundation.records.models import CodedRecord, Part, validate_code


class PartyRecord(CodedRecord):
    """A business that orders or supplies."""

    legal_name = models.CharField(
        _("legal name"), max_length=255, blank=True, help_text=_("If it differs from the name.")
    )
    country = CountryField(_("country"), blank=True)
    tax_id = models.CharField(_("tax ID"), max_length=40, blank=True, validators=[validate_tax_id])
    other_tax_ids = ListField(
        _("other tax IDs"),
        default=list,
        blank=True,
        validators=[validate_tax_id],
        help_text=_("Such as a provincial number, or a GSTIN for another state."),
    )
    peppol_id = models.CharField(
        _("Peppol ID"), max_length=130, blank=True, validators=[validate_peppol_id]
    )
    email = models.EmailField(_("email"), blank=True, validators=[validate_mailbox])
    phone = models.CharField(_("phone"), max_length=50, blank=True)

    class Meta(CodedRecord.Meta):
        abstract = True

    @property
    def tax_ids(self) -> tuple[str, ...]:
        return tuple(filter(None, [self.tax_id, *self.other_tax_ids]))

    @property
    def warnings(self) -> list[str]:
        return [text for tax_id in self.tax_ids if (text := tax_id_warning(tax_id, self.country))]

    def tax_id_problems(self) -> Iterator[Problem]:
        places: list[tuple[FieldPath, str]] = [(("tax_id",), self.tax_id)]
        places += [(("other_tax_ids",), tax_id) for tax_id in self.other_tax_ids]
        for path, tax_id in places:
            if tax_id and not has_national_shape(tax_id, self.country):
                message = gettext("“%s” is neither a GSTIN of 15 characters nor a PAN of 10.")
                yield Problem(path, "invalid_tax_id", message % tax_id)

    def as_party(self, address: Address | None, logo: str = "") -> Party:
        return Party(
            code=self.code,
            name=self.name,
            legal_name=self.legal_name or self.name,
            country=self.country or (address.country if address else ""),
            tax_ids=self.tax_ids,
            email=self.email,
            phone=self.phone,
            address=address,
            logo=logo,
        )


class BookAddress(Part):
    """An entry in a party's address book."""

    code = models.CharField(_("code"), max_length=64, validators=[validate_code])
    name = models.CharField(_("name"), max_length=255, blank=True)
    line1 = models.CharField(_("street"), max_length=255)
    line2 = models.CharField(_("line 2"), max_length=255, blank=True)
    line3 = models.CharField(_("line 3"), max_length=255, blank=True)
    city = models.CharField(_("city"), max_length=255)
    region = models.CharField(_("state or region"), max_length=255, blank=True)
    postal_code = models.CharField(_("postal code"), max_length=20, blank=True)
    country = CountryField(_("country"))

    distinct_field = "code"

    class Meta(Part.Meta):
        abstract = True
        verbose_name = _("address")
        verbose_name_plural = _("addresses")

    def __str__(self) -> str:
        return str(self.as_address())

    def as_address(self) -> Address:
        names = (field.name for field in fields(Address) if field.name != "from_book")
        return Address(**{name: getattr(self, name) for name in names}, from_book=True)


class DaysFrom(models.TextChoices):
    INVOICE_DATE = "invoice_date", _("The invoice's date")
    END_OF_MONTH = "end_of_month", _("The end of its month")
    END_OF_NEXT_MONTH = "end_of_next_month", _("The end of the next month")


def _end_of_month(day: date) -> date:
    return day.replace(day=monthrange(day.year, day.month)[1])


class PaymentTerms(models.Model):
    """When an invoice falls due. A vendor's terms are the default for its orders."""

    payment_terms = models.CharField(
        _("payment terms"), max_length=255, blank=True, help_text=_("In words, as printed.")
    )
    payment_days = models.PositiveSmallIntegerField(
        _("days to pay"), null=True, blank=True, validators=[MaxValueValidator(999)]
    )
    payment_days_from = models.CharField(
        _("counted from"),
        max_length=20,
        choices=DaysFrom,
        default=DaysFrom.INVOICE_DATE,
        blank=True,
    )
    early_discount_percent = NumberField(
        _("early-payment discount %"), null=True, blank=True, validators=[validate_percent]
    )
    early_discount_days = models.PositiveSmallIntegerField(
        _("days for the discount"), null=True, blank=True, validators=[MaxValueValidator(999)]
    )
    discount_terms = models.CharField(
        _("discount terms"), max_length=255, blank=True, help_text=_("In words, as printed.")
    )

    class Meta:
        abstract = True

    def due_on(self, issue_date: date) -> date | None:
        """None if the terms have no figures."""
        start, days = issue_date, self.payment_days
        if self.payment_days_from == DaysFrom.END_OF_MONTH:
            start, days = _end_of_month(start), days or 0
        elif self.payment_days_from == DaysFrom.END_OF_NEXT_MONTH:
            start, days = _end_of_month(_end_of_month(start) + timedelta(1)), days or 0
        return None if days is None else start + timedelta(days)

    @property
    def payment_summary(self) -> str:
        """The terms in words: those that were written, or else made from the figures."""
        due = self.payment_terms
        if not due and self.payment_days is not None:
            days = self.payment_days
            due = gettext("Net %d days") % days if days else gettext("Due on receipt")

        discount = self.discount_terms
        if not discount and self.early_discount_percent:
            percent = format_number(self.early_discount_percent)
            discount = gettext("%s%% off for early payment") % percent
            if self.early_discount_days is not None:
                figures = {"percent": percent, "days": self.early_discount_days}
                discount = gettext("%(percent)s%% off within %(days)d days") % figures

        return "; ".join(filter(None, [due, discount]))


ADDRESS_FIELDS = tuple(field.name for field in BookAddress._meta.fields if field.editable)
PAYMENT_FIELDS = tuple(field.name for field in PaymentTerms._meta.fields)
