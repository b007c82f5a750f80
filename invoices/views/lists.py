from collections.abc import Iterable, Iterator
from copy import copy
from decimal import Decimal
from itertools import islice
from typing import Any
from uuid import UUID

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.http.response import HttpResponseBase
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from foundation.records.search import matching
from foundation.ui.bulk import BulkAction
from foundation.ui.filters import DayFilter, ListFilters
from foundation.ui.lists import ListPage
from foundation.ui.tables import MINOR, DayColumn, MoneyColumn, Table
from foundation.ui.templatetags import ui
from invoices.exports import export_allocations
from invoices.models import Invoice, InvoiceKind, Payment
from invoices.queries import invoices as queries
from invoices.queries.payable import Payable, payables_of
from invoices.queries.payments import payments_visible_to
from invoices.queries.withholding import is_owed
from invoices.queries.worklists import by_due_date, past_due
from invoices.templatetags.invoices import invoice_badge, signed
from invoices.views.payment_runs import payment_run
from invoices.views.standing import payment_kind, reasons_held, standing_of
from organization.queries import companies_of
from organization.roles import Permission
from organization.views.session import actor_of
from procurement.queries.orders import orders_visible_to
from procurement.views.lists import NOWRAP, VendorFilter

_MINOR_FIGURE = {"cell": {"class": "number minor"}}
_BATCH_SIZE = 500


def _with_payables(invoices: Iterable[Invoice]) -> Iterator[Invoice]:
    stream = iter(invoices)
    while batch := list(islice(stream, _BATCH_SIZE)):
        payables = payables_of(batch)
        for invoice in batch:
            vars(invoice)["today"] = payables[invoice.pk]
        yield from batch


class SignedColumn(MoneyColumn):
    """A credit note's figures are negative, so that an exported column adds up."""

    def render(self, value: Decimal, record: Invoice) -> str:
        return signed(value, record) if value else ui.NOTHING

    def value(self, value: Decimal, record: Invoice) -> Decimal:  # type: ignore[override]
        return record.sign * value if value else value


class InvoiceTable(Table):
    """Each row carries its `Payable` as `today`."""

    number = tables.Column(_("Number"), linkify=True, empty_values=(), attrs=NOWRAP)
    kind = tables.Column(_("Kind"), visible=False)
    company = tables.Column(_("Company"), accessor="company__name", visible=False)
    vendor = tables.Column(_("Vendor"), order_by="vendor__name", empty_values=())
    vendor_code = tables.Column(_("Vendor code"), accessor="vendor__code", visible=False)
    issue_date = DayColumn(_("Date"), attrs=MINOR)
    due_date = DayColumn(_("Due"), attrs=MINOR)
    status = tables.Column(_("Status"), orderable=False, empty_values=())
    match_status = tables.Column(_("Matching"), visible=False)
    discrepancies = tables.Column(_("Discrepancies"), orderable=False, visible=False)
    currency = tables.Column(_("Currency"), visible=False)
    subtotal = SignedColumn(_("Total without tax"), visible=False)
    tax = SignedColumn(_("Tax"), visible=False)
    # Amounts in different currencies do not compare, so each currency sorts by itself.
    total = SignedColumn(_("Total"), order_by=("currency", "total"))
    outstanding = SignedColumn(
        _("Outstanding"), order_by=("currency", "outstanding"), attrs=_MINOR_FIGURE
    )

    payable = MoneyColumn(_("Payable now"), accessor="today__amount", orderable=False)
    withheld = MoneyColumn(
        _("Withheld"), accessor="today__withheld", visible=False, orderable=False
    )
    why_less = tables.Column(
        _("Why less is payable"), accessor="today__explanation", visible=False, orderable=False
    )
    discount = MoneyColumn(
        _("Discount today"), accessor="today__discount", visible=False, orderable=False
    )
    is_advance = tables.Column(_("Advance"), visible=False)
    advance_deducted = SignedColumn(_("Advance deducted"), visible=False)

    def __init__(self, records: Iterable[Invoice]) -> None:
        super().__init__(_with_payables(records))

    def render_payable(self, value: Decimal, record: Invoice) -> str:
        return ui.money(value, record.currency) if is_owed(record) else ui.NOTHING

    def value_payable(self, value: Decimal) -> Decimal:
        return value

    def value_is_advance(self, value: bool) -> str:
        return gettext("Yes") if value else gettext("No")

    def render_number(self, record: Invoice) -> str:
        return str(record)

    def render_vendor(self, record: Invoice) -> str:
        return record.vendor.name if record.vendor else record.seller_name

    def render_status(self, record: Invoice) -> str:
        today: Payable = vars(record)["today"]
        reasons = today.explanation if today.withheld else reasons_held(record)
        return format_html('{}<div class="hint">{}</div>', invoice_badge(record, today), reasons)

    def value_status(self, record: Invoice) -> str:
        return str(standing_of(record, vars(record)["today"]).label)

    def value_discrepancies(self, record: Invoice) -> str:
        return "\n".join(each.message for each in record.discrepancies)


class _CompanyFilters(ListFilters):
    company = django_filters.ChoiceFilter(
        label=_("Company"), field_name="company__code", empty_label=""
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        companies = list(companies_of(actor_of(self.request)).values_list("code", "name"))
        self.filters["company"].extra["choices"] = companies
        if len(companies) < 2:
            del self.filters["company"]


class InvoiceFilters(_CompanyFilters):
    search = staticmethod(queries.search_invoices)
    chips = "show"

    show = django_filters.ChoiceFilter(
        label=_("Show"),
        method="filter_by_concern",
        choices=[
            ("held", _("Held")),
            ("inbox", _("Inbox")),
            ("to_approve", _("For my approval")),
            ("to_pay", _("To pay")),
            ("overdue", _("Overdue")),
            ("credits", _("Credits to use")),
            ("void", _("Void")),
        ],
    )
    vendor = VendorFilter(label=_("Vendor"))
    order = django_filters.ModelChoiceFilter(
        label=_("Order"), field_name="links__order", empty_label=""
    )
    kind = django_filters.ChoiceFilter(label=_("Kind"), choices=InvoiceKind.choices, empty_label="")
    since = DayFilter(label=_("From"), field_name="issue_date", lookup_expr="gte")
    until = DayFilter(label=_("To"), field_name="issue_date", lookup_expr="lte")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # An order's page links here. The filter shows only then, as there are too many to offer.
        orders = orders_visible_to(actor_of(self.request))
        try:
            self.filters["order"].queryset = orders.filter(pk=UUID(self.data.get("order", "")))
        except ValueError:
            self.filters["order"].queryset = orders.none()
        if not self.data.get("order"):
            del self.filters["order"]

    def filter_by_concern(
        self, invoices: QuerySet[Invoice], name: str, concern: str
    ) -> QuerySet[Invoice]:
        match concern:
            case "held":
                return queries.held(invoices)
            case "inbox":
                return queries.inbox(invoices)
            case "to_approve":
                return queries.awaiting(queries.held(invoices), actor_of(self.request))
            case "to_pay":
                return by_due_date(queries.unpaid(invoices))
            case "overdue":
                return past_due(invoices)
            case "credits":
                return queries.unused_credits(invoices)
        return invoices.exclude(voided_at=None)


class InvoiceList(ListPage):
    table = InvoiceTable
    filters = InvoiceFilters
    template_name = "invoices/list.html"

    def records(self) -> QuerySet[Invoice]:
        return queries.invoices_visible_to(actor_of(self.request, Permission.VIEW_INVOICES))

    def actions(self) -> list[BulkAction]:
        actor = actor_of(self.request)
        return [payment_run(actor)] if actor.can(Permission.PAY) else []

    def export_file(self, records: QuerySet[Invoice], file_format: str) -> HttpResponseBase:
        if self.request.GET.get("rows") == "allocations":
            return export_allocations(records, file_format)
        return super().export_file(records, file_format)

    def exported(self, records: Iterator[Invoice]) -> Iterator[Invoice]:
        return _with_payables(records)


class SignedPaymentColumn(MoneyColumn):
    """Money that came back is negative, so that an exported column adds up."""

    def render(self, value: Decimal, record: Payment) -> str:
        figure = ui.money(self.value(value, record), record.currency)
        return format_html("<s>{}</s>", figure) if record.is_reversed else figure

    def value(self, value: Decimal, record: Payment) -> Decimal:  # type: ignore[override]
        return -value if value and record.invoice.is_credit != _is_reversal(record) else value


def _is_reversal(payment: Payment) -> bool:
    """The row of an export that cancels a reversed payment's own row."""
    return "is_reversal" in vars(payment)


class PaymentTable(Table):
    invoice = tables.Column(
        _("Invoice"), order_by="invoice__number", linkify=lambda record: record.get_absolute_url()
    )
    vendor = tables.Column(_("Vendor"), accessor="invoice__vendor__name")
    vendor_code = tables.Column(_("Vendor code"), accessor="invoice__vendor__code", visible=False)
    paid_on = DayColumn(_("Date"), attrs=MINOR)
    kind = tables.Column(_("Kind"), orderable=False, empty_values=())
    credit_note = tables.Column(_("Credit note"), visible=False)
    method = tables.Column(_("Method"), attrs=MINOR)
    reference = tables.Column(_("Reference"), attrs=MINOR)
    created_by = tables.Column(_("Recorded by"), visible=False)
    reversal_reason = tables.Column(_("Reason for reversing"), visible=False)
    currency = tables.Column(_("Currency"), visible=False)
    discount = SignedPaymentColumn(_("Discount taken"), visible=False)
    amount = SignedPaymentColumn(_("Amount"), order_by=("currency", "amount"))
    money = SignedPaymentColumn(
        _("Money paid"), accessor="in_money", visible=False, orderable=False
    )
    carried_from = tables.Column(
        _("Carried over from"), accessor="carried_from__invoice__number", visible=False
    )

    def render_kind(self, record: Payment) -> str:
        return ui.badge("void" if record.is_reversed else "paid", self.value_kind(record))

    def value_kind(self, record: Payment) -> str:
        kind = payment_kind(record)
        if _is_reversal(record):
            return gettext("Reversal")
        return gettext("%s, reversed") % kind if record.is_reversed else kind


class PaymentFilters(_CompanyFilters):
    chips = "show"

    show = django_filters.ChoiceFilter(
        label=_("Show"),
        method="filter_by_kind",
        choices=[
            ("payments", _("Payments")),
            ("credits", _("Credits applied")),
            ("refunds", _("Refunds")),
            ("reversed", _("Reversed")),
        ],
    )
    vendor = VendorFilter(label=_("Vendor"), field_name="invoice__vendor")
    since = DayFilter(label=_("From"), field_name="paid_on", lookup_expr="gte")
    until = DayFilter(label=_("To"), field_name="paid_on", lookup_expr="lte")

    def filter_by_words(self, records: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
        of_invoice = ("invoice__number", "invoice__vendor__name", "invoice__vendor__code")
        return records.filter(matching(text, "reference", "credit_note__number", *of_invoice))

    def filter_by_kind(
        self, payments: QuerySet[Payment], name: str, kind: str
    ) -> QuerySet[Payment]:
        in_force = payments.filter(reversed_at=None)
        credits = Invoice.objects.filter(queries.IS_CREDIT)
        match kind:
            case "payments":
                return in_force.filter(credit_note=None).exclude(invoice__in=credits)
            case "credits":
                return in_force.exclude(credit_note=None)
            case "refunds":
                return in_force.filter(invoice__in=credits)
        return payments.exclude(reversed_at=None)


class PaymentList(ListPage):
    table = PaymentTable
    filters = PaymentFilters
    template_name = "invoices/payments.html"

    def records(self) -> QuerySet[Payment]:
        payments = payments_visible_to(actor_of(self.request, Permission.VIEW_INVOICES))
        return payments.select_related("carried_from__invoice")

    def exported(self, records: Iterator[Payment]) -> Iterator[Payment]:
        for payment in records:
            yield payment
            if payment.is_reversed:
                reversal = copy(payment)
                vars(reversal)["is_reversal"] = True
                yield reversal
