from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from foundation.audit.queries import history_of
from foundation.money.choices import TaxRounding
from foundation.money.fields import CurrencyField
from foundation.parties.banks import account_identity, spaced_account
from foundation.parties.fields import CountryField
from foundation.parties.likeness import KEY_LENGTH, Key, KeyKind, keys_of
from foundation.parties.models import BookAddress, PartyRecord, PaymentTerms
from foundation.parties.tolerances import ToleranceSettings
from foundation.parties.values import Address
from foundation.records.fields import ListField, validate_mailbox
from foundation.records.models import Part, Record
from organization.models import TaxCode, User


class Vendor(PartyRecord, PaymentTerms, ToleranceSettings):
    order_emails = ListField(
        _("order emails"),
        default=list,
        blank=True,
        validators=[validate_mailbox],
        help_text=_("Where orders go, if not to the main email. Separate several with commas."),
    )
    cc_emails = ListField(
        _("copy orders to"), default=list, blank=True, validators=[validate_mailbox]
    )
    attach_ubl = models.BooleanField(
        _("attach orders as UBL"),
        default=False,
        help_text=_("A Peppol order document goes with the PDF. Both sides need a Peppol ID."),
    )
    currency = CurrencyField(
        _("currency"), blank=True, help_text=_("If empty, orders use the company's.")
    )
    tax_code = models.ForeignKey(
        TaxCode,
        models.PROTECT,
        verbose_name=_("default tax code"),
        null=True,
        blank=True,
        related_name="+",
    )
    tax_rounding = models.CharField(
        _("tax rounding"), max_length=10, choices=TaxRounding, default=TaxRounding.LINE
    )
    account_number = models.CharField(
        _("our account number"), max_length=64, blank=True, help_text=_("Printed on orders.")
    )
    # Always the vendor that is in use now, also after several merges in a row.
    merged_into = models.ForeignKey(
        "self",
        models.PROTECT,
        verbose_name=_("merged into"),
        null=True,
        editable=False,
        related_name="merged_vendors",
    )

    owned_relations = ("addresses", "contacts")

    class Meta(PartyRecord.Meta):
        verbose_name = _("vendor")
        verbose_name_plural = _("vendors")
        constraints = [
            *PartyRecord.Meta.constraints,
            models.CheckConstraint(
                condition=models.Q(merged_into=None) | models.Q(is_active=False),
                name="merged_vendor_is_archived",
            ),
        ]

    def get_absolute_url(self) -> str:
        return reverse("vendors:detail", args=[self.pk])

    @property
    def current(self) -> "Vendor":
        """The vendor that this one's code stands for."""
        return self.merged_into or self

    def has_code(self, code: str | None) -> bool:
        """Its own code, or that of a vendor which was merged into it, in any case."""
        wanted = (code or "").upper()
        return wanted == self.code.upper() or any(
            wanted == former.code.upper() for former in self.merged_vendors.all()
        )

    @property
    def with_code(self) -> str:
        """Twins may differ in nothing else."""
        return f"{self.name} ({self.code})"

    @property
    def likeness_keys(self) -> set[Key]:
        return keys_of([self.name, self.legal_name], [*self.tax_ids, self.peppol_id])

    @property
    def order_recipients(self) -> list[str]:
        return self.order_emails or ([self.email] if self.email else [])

    def default_address(self) -> Address | None:
        return next((entry.as_address() for entry in self.addresses.all()), None)


class VendorKey(models.Model):
    """A vendor's name or ID in a standard spelling, so that an index finds its twins."""

    vendor = models.ForeignKey(Vendor, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=10, choices=KeyKind)
    value = models.CharField(max_length=KEY_LENGTH)
    country = models.CharField(max_length=2, blank=True)

    class Meta:
        indexes = [models.Index(fields=["value"], name="vendor_key_by_value")]

    def __str__(self) -> str:
        return self.value

    @property
    def key(self) -> Key:
        return Key(self.kind, self.value, self.country)


class VendorAddress(BookAddress):
    """The first is the one that new orders use."""

    vendor = models.ForeignKey(Vendor, models.CASCADE, related_name="addresses")

    unaudited_fields = ("vendor",)

    class Meta(BookAddress.Meta):
        constraints = [
            models.UniqueConstraint(fields=["vendor", "code"], name="vendor_address_code"),
        ]


class Contact(Part):
    vendor = models.ForeignKey(Vendor, models.CASCADE, related_name="contacts")
    name = models.CharField(_("name"), max_length=255)
    role = models.CharField(_("role"), max_length=100, blank=True)
    email = models.EmailField(_("email"), blank=True, validators=[validate_mailbox])
    phone = models.CharField(_("phone"), max_length=50, blank=True)

    unaudited_fields = ("vendor",)

    class Meta(Part.Meta):
        verbose_name = _("contact")
        verbose_name_plural = _("contacts")

    def __str__(self) -> str:
        return self.name


class AccountState(models.TextChoices):
    PROPOSED = "proposed", _("Waiting for confirmation")
    ACTIVE = "active", _("Confirmed")
    REJECTED = "rejected", _("Rejected")
    RETIRED = "retired", _("No longer used")


LIVE_STATES = (AccountState.PROPOSED, AccountState.ACTIVE)


class BankAccount(Record):
    """Never edited: a change is a new account, which replaces the old one once it is confirmed."""

    vendor = models.ForeignKey(
        Vendor, models.PROTECT, verbose_name=_("vendor"), related_name="bank_accounts"
    )
    holder = models.CharField(_("account holder"), max_length=255, blank=True)
    number = models.CharField(_("IBAN or account number"), max_length=64)
    bank_code = models.CharField(
        _("bank code"),
        max_length=34,
        blank=True,
        help_text=_("A BIC, routing number, sort code or IFSC. An IBAN needs none."),
    )
    country = CountryField(_("country"), blank=True)
    replaces = models.ForeignKey(
        "self", models.PROTECT, verbose_name=_("replaces"), null=True, blank=True, related_name="+"
    )

    state = models.CharField(
        _("state"),
        max_length=10,
        choices=AccountState,
        default=AccountState.PROPOSED,
        editable=False,
    )
    proposed_by = models.ForeignKey(
        User,
        models.PROTECT,
        verbose_name=_("proposed by"),
        null=True,
        editable=False,
        related_name="+",
    )
    confirmed_by = models.ForeignKey(
        User,
        models.PROTECT,
        verbose_name=_("confirmed by"),
        null=True,
        editable=False,
        related_name="+",
    )
    confirmed_at = models.DateTimeField(_("confirmed"), null=True, editable=False)
    # The ids of those who merged its vendor while it waited, and so cannot confirm it either.
    merged_by = ListField(default=list, editable=False)

    class Meta:
        verbose_name = _("bank account")
        verbose_name_plural = _("bank accounts")
        ordering = ["created_at"]
        indexes = [models.Index(fields=["number"], name="bank_account_by_number")]
        constraints = [
            models.UniqueConstraint(
                fields=["vendor", "number", "bank_code"],
                condition=models.Q(state__in=["proposed", "active"]),
                name="one_live_bank_account",
                violation_error_code="duplicate_number",
                violation_error_message=_("The vendor has this account already."),
            ),
        ]

    def __str__(self) -> str:
        return spaced_account(self.number)

    @property
    def identity(self) -> tuple[str, str]:
        return account_identity(self.number, self.bank_code)

    def was_confirmed(self) -> bool:
        """Now or earlier: a merge can take a confirmation back."""
        return bool(self.confirmed_at) or history_of(self).filter(action="confirmed").exists()
