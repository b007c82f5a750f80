from collections.abc import Iterator
from dataclasses import fields, replace
from datetime import date

from django.core.validators import MaxValueValidator
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from foundation.errors import FieldPath, Problem
from foundation.money.fields import NumberField
from foundation.money.validators import validate_percent
from foundation.parties.fields import CountryField
from foundation.parties.identifiers import (
    has_national_shape,
    tax_id_warning,
    validate_peppol_id,
    validate_tax_id,
)
from foundation.parties.terms import DaysFrom, Terms, read_terms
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


# The columns that hold each figure of `Terms`.
_FIGURES = {
    "payment_days": "days",
    "payment_days_from": "days_from",
    "early_discount_percent": "discount_percent",
    "early_discount_days": "discount_days",
}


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

    @property
    def worded(self) -> Terms:
        """What the words say, in whichever of the two fields they were written."""
        first = read_terms(self.payment_terms) or Terms()
        second = read_terms(self.discount_terms) or Terms()
        due = second if first.days is None else first
        discount = second if second.discount_percent else first
        return replace(discount, days=due.days, days_from=due.days_from)

    @property
    def understood(self) -> Terms:
        """The figures where they are set, and otherwise what the words say."""
        worded = self.worded
        days, days_from = self.payment_days, self.payment_days_from or DaysFrom.INVOICE_DATE.value
        if days_from == DaysFrom.INVOICE_DATE and days in (None, worded.days):
            days, days_from = worded.days, worded.days_from
        elif days is None:
            days = worded.days or 0

        percent, discount_days = self.early_discount_percent, self.early_discount_days
        return Terms(
            days,
            days_from,
            worded.discount_percent if percent is None else percent,
            worded.discount_days if discount_days is None else discount_days,
        )

    def due_on(self, issue_date: date) -> date | None:
        """None if neither the figures nor the words say when."""
        return self.understood.due_on(issue_date)

    def fill_figures(self, earlier: "PaymentTerms | None" = None) -> None:
        """Set the figures to what is understood. `earlier` is the record before this edit.

        A figure that the edit left alone follows the words where these have changed.
        """
        self.payment_days_from = self.payment_days_from or DaysFrom.INVOICE_DATE.value
        if earlier:
            self._follow_words(earlier)

        understood = self.understood
        for column, figure in _FIGURES.items():
            setattr(self, column, getattr(understood, figure))

    def _follow_words(self, earlier: "PaymentTerms") -> None:
        then, now = earlier.worded, self.worded
        for column, figure in _FIGURES.items():
            value, old, new = getattr(self, column), getattr(then, figure), getattr(now, figure)
            is_left_alone = value == getattr(earlier, column)
            if is_left_alone and new != old and (new is not None or value == old):
                setattr(self, column, new)

    @property
    def payment_summary(self) -> str:
        """The terms in words: those that were written, or else made from the figures."""
        understood = self.understood
        is_in_the_words = understood.discount_in_words == self.worded.discount_in_words
        discount = self.discount_terms or ("" if is_in_the_words else understood.discount_in_words)

        has_figures = self.payment_days is not None or self.worded.days is None
        due = self.payment_terms or (understood.due_in_words if has_figures else "")
        return "; ".join(filter(None, [due, discount]))

    @property
    def terms_remarks(self) -> list[str]:
        """Where the words will not have the effect that a reader expects."""
        worded, understood, remarks = self.worded, self.understood, []
        if self.payment_terms and understood.days is None:
            message = gettext("No due date could be read from “%s”. Enter the days to pay.")
            remarks.append(message % self.payment_terms)
        if self.discount_terms and understood.discount_percent is None:
            message = gettext("No discount could be read from “%s”. Enter its percentage and days.")
            remarks.append(message % self.discount_terms)

        for said, applied in [
            (worded.due_in_words, understood.due_in_words),
            (worded.discount_in_words, understood.discount_in_words),
        ]:
            if said and said != applied:
                message = gettext("The terms say “%(said)s”, but the figures apply: %(applied)s.")
                remarks.append(message % {"said": said, "applied": applied or gettext("none")})
        return remarks


ADDRESS_FIELDS = tuple(field.name for field in BookAddress._meta.fields if field.editable)
PAYMENT_FIELDS = tuple(field.name for field in PaymentTerms._meta.fields)
