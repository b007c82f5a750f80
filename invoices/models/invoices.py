from datetime import date
from decimal import Decimal
from functools import cached_property

from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from foundation.money.fields import AmountField, CurrencyField, NumberField, TaxesField
from foundation.money.rounding import ZERO
from foundation.records.fields import ListField, validate_attributes
from foundation.records.models import Record, validate_code
from foundation.records.snapshots import ROWS, Snapshot, values_of
from invoices.models.discrepancies import DiscrepanciesField
from invoices.models.lines import InvoiceLine
from organization.models import Company, CostCenter, User
from procurement.models import PurchaseOrder
from vendors.models import BankAccount, Vendor


class InvoiceKind(models.TextChoices):
    INVOICE = "invoice", _("Invoice")
    CREDIT_NOTE = "credit_note", _("Credit note")


class MatchStatus(models.TextChoices):
    MATCHED = "matched", _("Matched")
    HELD = "held", _("Held")
    ACCEPTED = "accepted", _("Accepted")


class Source(models.TextChoices):
    """Only what is `ENTERED` is refused for its order's state; the others have nobody to tell."""

    ENTERED = "entered", _("Entered")
    WITH_ORDER = "with_order", _("Sent with its order")
    FILE = "file", _("From a file")
    SUPPLIER = "supplier", _("From the supplier")
    # An advance that is no supplier's document: it holds money that a replaced invoice was paid.
    CARRIED = "carried", _("Carried over")


def _user(name: StrOrPromise) -> "models.ForeignKey[User | None, User | None]":
    return models.ForeignKey(
        User, models.PROTECT, verbose_name=name, null=True, editable=False, related_name="+"
    )


IS_CREDIT = Q(kind=InvoiceKind.CREDIT_NOTE, amount_due__gt=0) | Q(
    kind=InvoiceKind.INVOICE, amount_due__lt=0
)


class Invoice(Record):
    """A supplier's invoice or credit note, with its figures as stated, so a credit's are positive.

    Fields that are not `editable` are set by the services alone.
    """

    # Identity
    company = models.ForeignKey(Company, models.PROTECT, verbose_name=_("company"))
    vendor = models.ForeignKey(
        Vendor, models.PROTECT, verbose_name=_("vendor"), null=True, blank=True
    )
    kind = models.CharField(
        _("kind"), max_length=12, choices=InvoiceKind, default=InvoiceKind.INVOICE
    )
    number = models.CharField(_("number"), max_length=100, blank=True, validators=[validate_code])
    issue_date = models.DateField(_("invoice date"))
    # The number without case, spaces or punctuation, and the year: what makes a duplicate.
    number_key = models.TextField(editable=False)
    year = models.PositiveSmallIntegerField(editable=False)
    credits = models.ForeignKey(
        "self",
        models.PROTECT,
        verbose_name=_("corrects"),
        null=True,
        blank=True,
        related_name="credit_notes",
    )
    replaces = models.ForeignKey(
        "self",
        models.PROTECT,
        verbose_name=_("replaces"),
        null=True,
        blank=True,
        related_name="replacements",
    )
    # Money asked for before delivery, or a credit note that gives such money back.
    is_advance = models.BooleanField(_("advance"), default=False)
    source = models.CharField(
        _("source"), max_length=12, choices=Source, default=Source.ENTERED, editable=False
    )

    # What else the document says
    type_code = models.CharField(_("type code"), max_length=10, blank=True, editable=False)
    # The number of the invoice that it says it replaces, whether or not that is on file.
    replaces_number = models.CharField(_("replaces"), max_length=100, blank=True, editable=False)
    order_reference = models.CharField(_("order reference"), max_length=255, blank=True)
    seller_name = models.CharField(_("issued by"), max_length=255, blank=True)
    seller_ids = ListField(_("issuer's tax and Peppol IDs"), default=list, blank=True)
    buyer_name = models.CharField(_("addressed to"), max_length=255, blank=True)
    buyer_ids = ListField(_("addressee's tax and Peppol IDs"), default=list, blank=True)
    bank_accounts = ListField(_("bank accounts on the invoice"), default=list, blank=True)
    payment_reference = models.CharField(_("payment reference"), max_length=255, blank=True)
    comment = models.TextField(_("comment"), max_length=20_000, blank=True)
    custom_attributes = models.JSONField(
        _("custom attributes"), default=dict, blank=True, validators=[validate_attributes]
    )
    cost_center = models.ForeignKey(
        CostCenter,
        models.PROTECT,
        verbose_name=_("cost center"),
        null=True,
        blank=True,
        help_text=_("For what no order accounts for."),
    )

    # Money
    currency = CurrencyField(_("currency"))
    subtotal = AmountField(_("total without tax"), default=ZERO)
    tax = AmountField(_("tax"), default=ZERO)
    taxes = TaxesField(default=tuple, editable=False)
    total = AmountField(_("total"), default=ZERO)
    prepaid = AmountField(_("prepaid"), default=ZERO)
    rounding = AmountField(_("rounding"), default=ZERO)
    # Collected for others on top of the total, as phone bills do.
    third_party_amount = AmountField(_("for third parties"), default=ZERO, editable=False)
    amount_due = AmountField(_("amount due"), default=ZERO)
    exchange_rate = NumberField(_("exchange rate"), null=True, editable=False)

    # Budgets keep the order's rate. Empty if there is none, or `exchange_rate` is the same.
    order_rate = NumberField(_("order's exchange rate"), null=True, editable=False)

    # Payment
    due_date = models.DateField(_("due date"), null=True, blank=True)
    discount_until = models.DateField(_("early payment by"), null=True, editable=False)
    early_discount = AmountField(_("early-payment discount"), default=ZERO, editable=False)
    # A date that a clerk or a program gave stays, whatever the terms say.
    is_due_date_given = models.BooleanField(default=True, editable=False)
    # The supplier's own terms, as its file states them.
    stated_due_date = models.DateField(_("stated due date"), null=True, editable=False)
    stated_discount_until = models.DateField(_("stated discount date"), null=True, editable=False)
    stated_discount = AmountField(_("stated discount"), default=ZERO, editable=False)
    # What it takes of its orders' advances, and the part of that which `prepaid` had left out.
    advance_used = AmountField(_("advance set against it"), default=ZERO, editable=False)
    advance_deducted = AmountField(_("advance deducted"), default=ZERO, editable=False)
    # The amount due less `advance_deducted`, payments and applied credits, with its sign.
    outstanding = AmountField(_("outstanding"), default=ZERO, editable=False)

    # Where a second person said that it is paid. With no account, it is paid without a transfer.
    payee_account = models.ForeignKey(
        BankAccount,
        models.PROTECT,
        verbose_name=_("account to be paid"),
        null=True,
        editable=False,
        related_name="+",
    )
    payee_settled_by = _user(_("payee settled by"))
    payee_settled_at = models.DateTimeField(_("payee settled"), null=True, editable=False)

    # Matching
    match_status = models.CharField(
        _("matching"), max_length=10, choices=MatchStatus, default=MatchStatus.HELD, editable=False
    )
    discrepancies = DiscrepanciesField(_("discrepancies"), default=tuple, editable=False)
    # Whether it uses up its orders' quantities. A held invoice's credit notes wait with it.
    is_counted = models.BooleanField(default=False, editable=False)
    # For a credit note: its invoice was released net of it, and so depends on it.
    was_netted = models.BooleanField(default=False, editable=False)
    awaits_approval = models.BooleanField(_("waits for approval"), default=False, editable=False)

    # People
    entered_by = _user(_("entered by"))
    # The ids of everyone who entered or changed it, and so cannot accept it.
    contributors = ListField(default=list, editable=False)
    accepted_by = _user(_("accepted by"))
    acceptance_reason = models.TextField(_("reason for accepting"), blank=True, editable=False)
    voided_at = models.DateTimeField(_("voided"), null=True, editable=False)

    unaudited_fields = ("number_key", "year")

    class Meta:
        verbose_name = _("invoice")
        verbose_name_plural = _("invoices")
        ordering = ["-created_at", "-id"]
        indexes = [
            models.Index(fields=["-created_at", "-id", "issue_date"], name="invoice_newest"),
            models.Index(
                fields=["created_at"],
                condition=Q(match_status="held", voided_at=None),
                name="invoice_held",
            ),
            models.Index(
                fields=["company", "voided_at"],
                condition=Q(voided_at__isnull=False),
                name="invoice_void",
            ),
            models.Index(fields=["due_date"], condition=~Q(outstanding=0), name="invoice_open"),
            models.Index(
                fields=["-created_at", "-id"],
                condition=IS_CREDIT & ~Q(outstanding=0),
                name="invoice_open_credit",
            ),
            models.Index(fields=["vendor", "-created_at"], name="invoice_by_vendor"),
            models.Index(fields=["number_key"], name="invoice_by_number"),
            models.Index(fields=["issue_date", "id"], name="invoice_by_date"),
            models.Index(fields=["updated_at"], name="invoice_by_update"),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["vendor", "number_key", "kind", "year"],
                # A replacement may wait under the number of the invoice that it replaces.
                condition=Q(voided_at=None)
                & ~Q(number="")
                & (Q(replaces=None) | ~Q(match_status="held")),
                name="invoice_is_no_duplicate",
            ),
            models.CheckConstraint(
                condition=Q(outstanding__gte=0, outstanding__lte=F("amount_due"))
                | Q(outstanding__lte=0, outstanding__gte=F("amount_due")),
                name="invoice_is_not_overpaid",
            ),
            models.CheckConstraint(
                condition=Q(is_counted=False)
                | (Q(voided_at=None, vendor__isnull=False) & ~Q(match_status="held")),
                name="counted_invoice_is_released",
            ),
        ]

    def __str__(self) -> str:
        return self.number or gettext("(no number)")

    def get_absolute_url(self) -> str:
        return reverse("invoices:detail", args=[self.pk])

    @cached_property
    def line_list(self) -> list[InvoiceLine]:
        """Services assign unsaved ones."""
        return [] if self._state.adding else list(self.lines.select_related("order_line"))

    @cached_property
    def link_list(self) -> list["InvoiceOrder"]:
        """Services assign unsaved ones."""
        return [] if self._state.adding else list(self.links.all())

    def snapshot(self) -> Snapshot:
        return {
            **values_of(self),
            "orders": sorted(str(link.order_id) for link in self.link_list),
            ROWS: {str(line.pk): line.snapshot() for line in self.line_list},
        }

    @property
    def title(self) -> str:
        if self.is_advance and self.kind == InvoiceKind.INVOICE:
            return gettext("Advance %s") % self
        return f"{self.get_kind_display()} {self}"

    @property
    def sign(self) -> int:
        return -1 if self.kind == InvoiceKind.CREDIT_NOTE else 1

    @property
    def is_credit(self) -> bool:
        """The supplier owes it: a credit note, or an invoice with a negative total."""
        return self.sign * (self.amount_due or self.total) < 0

    @property
    def computed_amount_due(self) -> Decimal:
        return self.total - self.prepaid + self.rounding + self.third_party_amount

    @property
    def is_void(self) -> bool:
        return self.voided_at is not None

    @property
    def is_held(self) -> bool:
        return self.match_status == MatchStatus.HELD and not self.is_void

    @property
    def is_from_outside(self) -> bool:
        """Nobody in the company chose to take it in."""
        return self.source == Source.SUPPLIER

    @property
    def net_of_advance(self) -> Decimal:
        """What payments and credits have to settle."""
        return self.amount_due - self.advance_deducted

    @property
    def is_settled_in_part(self) -> bool:
        """By payments or credits. An advance that is set against it does not count."""
        return not self.is_void and self.outstanding != self.net_of_advance

    def discount_on(self, day: date) -> Decimal:
        """On the whole amount due. `payable_of` has the discount on what is really owed."""
        return self.early_discount if self.discount_until and day <= self.discount_until else ZERO


class InvoiceOrder(models.Model):
    """One of the orders that an invoice covers."""

    invoice = models.ForeignKey(Invoice, models.PROTECT, related_name="links")
    order = models.ForeignKey(PurchaseOrder, models.PROTECT, related_name="invoice_links")
    # The part of its charges that counts against this order's shipping. A credit's is negative.
    shipping = AmountField(default=ZERO)
    # This order's part of the invoice's fields of the same names.
    advance_used = AmountField(default=ZERO)
    advance_deducted = AmountField(default=ZERO)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["invoice", "order"], name="one_link")]

    def __str__(self) -> str:
        return str(self.order)
