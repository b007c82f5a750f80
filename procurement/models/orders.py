from collections import defaultdict
from decimal import Decimal
from functools import cached_property
from uuid import UUID

from django.db import models
from django.db.models.functions import Upper
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from foundation.money.choices import TaxRounding
from foundation.money.fields import AmountField, CurrencyField, NumberField, TaxesField
from foundation.money.formats import format_money, format_number
from foundation.money.parts import worth
from foundation.money.rounding import HUNDRED, ZERO
from foundation.money.validators import validate_not_negative, validate_percent
from foundation.parties.fields import AddressField, PartyField
from foundation.parties.models import DaysFrom, PaymentTerms
from foundation.parties.values import Party
from foundation.records.fields import ListField, validate_attributes, validate_mailbox
from foundation.records.models import Record, validate_code
from foundation.records.snapshots import ROWS, Snapshot, values_of
from foundation.sql.prepared import prepared
from organization.models import Company, CostCenter, CustomForm, TaxCode, User
from procurement.models.choices import (
    EDITABLE,
    ISSUED,
    Confirmation,
    Kind,
    Matching,
    Progress,
    Status,
)
from procurement.models.lines import Allocation, OrderLine
from vendors.models import Vendor


class PurchaseOrder(Record, PaymentTerms):
    """Fields that are not `editable` are set by the services alone."""

    # Identity and state
    company = models.ForeignKey(Company, models.PROTECT, verbose_name=_("company"))
    number = models.CharField(_("number"), max_length=64, blank=True, validators=[validate_code])
    revision = models.PositiveIntegerField(_("revision"), default=1, editable=False)
    status = models.CharField(
        _("status"), max_length=20, choices=Status, default=Status.DRAFT, editable=False
    )
    # While closed or cancelled: the status that reactivating returns to.
    reopens_as = models.CharField(max_length=20, choices=Status, default="", editable=False)
    closed_itself = models.BooleanField(default=False, editable=False)
    # Approved, but not in force until a buyer places it: see `procurement/cautions.py`.
    awaits_buyer = models.BooleanField(_("waits for a buyer"), default=False, editable=False)
    # The number of the revision that waits for approval, if one does.
    pending_revision = models.PositiveIntegerField(null=True, editable=False)
    receipt_status = models.CharField(
        _("received"), max_length=10, choices=Progress, default=Progress.NONE, editable=False
    )
    billing_status = models.CharField(
        _("invoiced"), max_length=10, choices=Progress, default=Progress.NONE, editable=False
    )
    # The state of the latest mail to the supplier, copied here so that lists can filter by it.
    mail_state = models.CharField(max_length=20, default="", editable=False)
    # The supplier's latest answer to this revision, copied here for the same reason.
    confirmation = models.CharField(
        _("supplier's answer"),
        max_length=20,
        choices=Confirmation,
        default=Confirmation.UNCONFIRMED,
        editable=False,
    )
    # Kept by the invoices app, so that only an order that matters to it announces its changes.
    has_held_invoices = models.BooleanField(default=False, editable=False)

    # People
    created_by = models.ForeignKey(
        User,
        models.PROTECT,
        verbose_name=_("raised by"),
        null=True,
        editable=False,
        related_name="+",
    )
    submitted_by = models.ForeignKey(
        User, models.PROTECT, null=True, editable=False, related_name="+"
    )
    submitted_at = models.DateTimeField(_("submitted"), null=True, editable=False)
    approved_at = models.DateTimeField(_("approved"), null=True, editable=False)
    ordered_at = models.DateTimeField(_("placed"), null=True, editable=False)
    # The ids of everyone who created, edited or submitted it, and so cannot approve it.
    contributors = ListField(default=list, editable=False)
    requested_by = models.CharField(_("requested by"), max_length=255, blank=True)

    # What and when
    title = models.CharField(_("title"), max_length=255, blank=True)
    description = models.TextField(
        _("description"), max_length=4000, blank=True, help_text=_("For approvers. Not printed.")
    )
    kind = models.CharField(_("kind"), max_length=10, choices=Kind, default=Kind.GOODS)
    matching = models.CharField(
        _("matching"), max_length=10, choices=Matching, default=Matching.THREE_WAY
    )
    order_date = models.DateField(_("order date"))
    delivery_date = models.DateField(_("delivery date"), null=True, blank=True)
    needed_by = models.DateField(_("needed by"), null=True, blank=True)
    due_date = models.DateField(_("payment due"), null=True, blank=True)
    advance_percent = NumberField(
        _("advance %"),
        null=True,
        blank=True,
        validators=[validate_percent],
        help_text=_("The part of the total that the supplier may bill before delivering."),
    )
    expiry_date = models.DateField(_("expiry date"), null=True, blank=True)
    reference = models.CharField(_("our reference"), max_length=255, blank=True)
    external_id = models.CharField(_("external ID"), max_length=255, blank=True)
    origin = models.CharField(
        _("origin"), max_length=64, blank=True, help_text=_("The system that it came from.")
    )
    cost_center = models.ForeignKey(
        CostCenter, models.PROTECT, verbose_name=_("cost center"), null=True, blank=True
    )
    ledger_code = models.CharField(_("ledger code"), max_length=64, blank=True)
    custom_form = models.ForeignKey(
        CustomForm,
        models.PROTECT,
        verbose_name=_("custom form"),
        null=True,
        blank=True,
        related_name="+",
    )
    custom_attributes = models.JSONField(
        _("custom attributes"), default=dict, blank=True, validators=[validate_attributes]
    )

    # The supplier
    vendor = models.ForeignKey(
        Vendor, models.PROTECT, verbose_name=_("vendor"), null=True, blank=True
    )
    vendor_address = AddressField(_("vendor's address"), null=True, blank=True)
    vendor_reference = models.CharField(
        _("vendor's reference"), max_length=255, blank=True, help_text=_("Such as their quote.")
    )
    vendor_account_number = models.CharField(_("our account number"), max_length=64, blank=True)
    # As another system stated them. What prints comes from the vendor's own record.
    stated_tax_id = models.CharField(_("vendor's tax ID, as stated"), max_length=255, blank=True)
    stated_provincial_tax_id = models.CharField(
        _("vendor's provincial tax ID, as stated"), max_length=255, blank=True
    )
    supplier_note = models.TextField(_("note to the supplier"), max_length=4000, blank=True)
    terms_and_conditions = models.TextField(
        _("terms and conditions"), max_length=20_000, blank=True
    )
    send_email = models.BooleanField(_("email the supplier when placed"), default=True)
    sent_elsewhere = models.BooleanField(
        _("sent by another system"),
        default=False,
        help_text=_("The system that it came from gives it to the supplier."),
    )
    # None follows the vendor, so an address that is corrected there is used by "send again".
    supplier_emails = ListField(_("send to"), null=True, blank=True, validators=[validate_mailbox])
    cc_emails = ListField(_("copy to"), null=True, blank=True, validators=[validate_mailbox])
    # Both parties as they were at submission.
    issuer_copy = PartyField(null=True, editable=False)
    supplier_copy = PartyField(null=True, editable=False)

    # Delivery
    bill_to = AddressField(_("bill to"), null=True, blank=True)
    ship_to = AddressField(_("ship to"), null=True, blank=True)
    delivery_contact = models.CharField(_("delivery contact"), max_length=255, blank=True)
    delivery_phone = models.CharField(_("delivery phone"), max_length=50, blank=True)
    delivery_instructions = models.TextField(
        _("delivery instructions"), max_length=4000, blank=True
    )
    shipping_method = models.CharField(_("shipping method"), max_length=255, blank=True)
    shipping_terms = models.CharField(
        _("shipping terms"), max_length=255, blank=True, help_text=_("Such as an Incoterm.")
    )

    # Money, as entered
    currency = CurrencyField(_("currency"))
    prices_include_tax = models.BooleanField(_("prices include tax"), default=False)
    tax_rounding = models.CharField(
        _("tax rounding"), max_length=10, choices=TaxRounding, default=TaxRounding.LINE
    )
    shipping_cost = AmountField(
        _("shipping cost"), default=ZERO, validators=[validate_not_negative]
    )
    shipping_tax_code = models.ForeignKey(
        TaxCode,
        models.PROTECT,
        verbose_name=_("tax on shipping"),
        null=True,
        blank=True,
        related_name="+",
    )
    stated_tax = AmountField(
        _("stated tax"),
        null=True,
        blank=True,
        help_text=_("The whole order's tax, if another system has fixed it."),
    )

    # Money, as computed
    subtotal = AmountField(_("subtotal"), default=ZERO, editable=False)
    shipping = AmountField(_("shipping without tax"), default=ZERO, editable=False)
    shipping_taxes = TaxesField(default=tuple, editable=False)
    tax = AmountField(_("tax"), default=ZERO, editable=False)
    taxes = TaxesField(default=tuple, editable=False)
    total = AmountField(_("total"), default=ZERO, editable=False)
    exchange_rate = NumberField(_("exchange rate"), null=True, editable=False)
    base_total = AmountField(_("total in the base currency"), null=True, editable=False)
    invoiced_shipping = AmountField(_("shipping invoiced"), default=ZERO, editable=False)
    credit_due = AmountField(_("credit note due"), default=ZERO, editable=False)

    unaudited_fields = ("mail_state", "confirmation", "has_held_invoices", "invoiced_shipping")

    class Meta:
        verbose_name = _("purchase order")
        verbose_name_plural = _("purchase orders")
        ordering = ["-created_at", "-id"]
        indexes = [
            # With the date, so that the way back to a past month reads the index alone.
            models.Index(fields=["-created_at", "-id", "order_date"], name="order_newest"),
            models.Index(fields=["status", "-created_at"], name="order_by_status"),
            models.Index(fields=["vendor", "-created_at"], name="order_by_vendor"),
            models.Index(fields=["created_by", "-created_at"], name="order_by_author"),
            models.Index(fields=["order_date", "id"], name="order_by_date"),
            models.Index(fields=["currency", "total", "id"], name="order_by_total"),
            models.Index(fields=["updated_at"], name="order_by_update"),
            models.Index(fields=["external_id"], name="order_by_external_id"),
            # The rest serve the work queues, which are a small part of all orders.
            models.Index(fields=["mail_state"], name="order_by_mail_state"),
            models.Index(
                fields=["delivery_date", "number"],
                condition=models.Q(status__in=ISSUED) & ~models.Q(receipt_status=Progress.FULL),
                name="order_expected",
            ),
            models.Index(
                fields=["status", "confirmation", "ordered_at"],
                condition=models.Q(status=Status.ORDERED),
                name="order_by_answer",
            ),
            models.Index(
                fields=["ordered_at"],
                condition=models.Q(
                    status=Status.ORDERED,
                    confirmation=Confirmation.UNCONFIRMED,
                    receipt_status=Progress.NONE,
                    billing_status=Progress.NONE,
                ),
                name="order_unconfirmed",
            ),
            models.Index(
                fields=["-created_at", "-id"],
                condition=models.Q(credit_due__gt=0),
                name="order_owed_credit",
            ),
            models.Index(
                fields=["-created_at", "-id"],
                condition=models.Q(pending_revision__isnull=False),
                name="order_being_amended",
            ),
        ]
        constraints = [
            models.UniqueConstraint(Upper("number"), "company", name="order_number_in_company"),
            models.CheckConstraint(condition=~models.Q(number=""), name="order_has_number"),
            models.CheckConstraint(
                condition=models.Q(status__in=Status.values), name="order_status"
            ),
            models.CheckConstraint(
                condition=models.Q(
                    total=models.F("subtotal") + models.F("tax") + models.F("shipping")
                ),
                name="order_adds_up",
            ),
            models.CheckConstraint(
                condition=models.Q(vendor__isnull=False)
                | models.Q(status__in=[*EDITABLE, Status.CANCELLED]),
                name="submitted_order_has_vendor",
            ),
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("orders:detail", args=[self.pk])

    @cached_property
    def line_list(self) -> list[OrderLine]:
        """The lines with all that they refer to, in two queries. Services assign unsaved ones."""
        if self._state.adding:
            return []

        allocations: dict[UUID, list[Allocation]] = defaultdict(list)
        for each in _allocations_of(self.pk):
            allocations[each.line_id].append(each)

        lines = _lines_of(self.pk)
        for line in lines:
            line.allocation_list = allocations[line.pk]
            OrderLine.order.field.set_cached_value(line, self)
        return lines

    def snapshot(self) -> Snapshot:
        return {**values_of(self), ROWS: {str(line.pk): line.snapshot() for line in self.line_list}}

    @property
    def is_editable(self) -> bool:
        return self.status in EDITABLE

    @property
    def awaits_approval(self) -> bool:
        return self.status == Status.PENDING_APPROVAL or self.pending_revision is not None

    @property
    def is_approved(self) -> bool:
        """Whatever became of it afterwards."""
        return self.status in ISSUED or self.reopens_as in ISSUED

    @property
    def is_issued(self) -> bool:
        """Approved, and not waiting for a buyer. Only then can an invoice match it."""
        return self.is_approved and not self.awaits_buyer

    @property
    def has_payment_terms(self) -> bool:
        counts_from_month = self.payment_days_from != DaysFrom.INVOICE_DATE
        return bool(self.payment_terms) or self.payment_days is not None or counts_from_month

    @property
    def agreed_advance(self) -> Decimal:
        """What the supplier may bill before delivering, with tax."""
        if not self.advance_percent or self.total <= 0:
            return ZERO
        return worth(self.total, HUNDRED, self.advance_percent, self.currency)

    @property
    def advance_summary(self) -> str:
        if not self.advance_percent:
            return ""
        amount = format_money(self.agreed_advance, self.currency)
        return f"{format_number(self.advance_percent)}% ({amount})"

    @property
    def issuer(self) -> Party:
        """The company as it prints: as it was at submission, or for a draft as it is now."""
        return self.issuer_copy or self.company.as_party(self.bill_to, str(self.company.logo))

    @property
    def supplier(self) -> Party | None:
        if self.supplier_copy or self.vendor is None:
            return self.supplier_copy
        return self.vendor.as_party(self.vendor_address)

    @property
    def to_addresses(self) -> list[str]:
        if self.supplier_emails is None:
            return self.vendor.order_recipients if self.vendor else []
        return self.supplier_emails

    @property
    def cc_addresses(self) -> list[str]:
        if self.cc_emails is None:
            return self.vendor.cc_emails if self.vendor else []
        return self.cc_emails

    @property
    def cost_center_ids(self) -> set[UUID]:
        """The order's own cost center and those of its allocations."""
        allocated = (each for line in self.line_list for each in line.allocation_list)
        return {pk for pk in [self.cost_center_id, *(a.cost_center_id for a in allocated)] if pk}


@prepared
def _lines_of(order_id: UUID) -> models.QuerySet[OrderLine]:
    return OrderLine.objects.filter(order=order_id).select_related("sku", "tax_code", "warehouse")


@prepared
def _allocations_of(order_id: UUID) -> models.QuerySet[Allocation]:
    return Allocation.objects.filter(line__order=order_id).select_related("cost_center")
