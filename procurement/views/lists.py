from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from foundation.ui.bulk import BulkAction
from foundation.ui.filters import DayFilter, ListFilters
from foundation.ui.lists import ListPage
from foundation.ui.tables import MINOR, DayColumn, MoneyColumn, StateColumn, Table
from foundation.ui.templatetags.ui import badge
from organization.models import CostCenter
from organization.queries import companies_of
from organization.roles import Permission
from organization.views.session import actor_of
from procurement.forms.header import code_choices
from procurement.models import Progress, PurchaseOrder, Status
from procurement.queries import orders as queries
from procurement.queries.suppliers import with_answer
from procurement.views.actions import bulk_actions
from vendors.forms import VendorField

NOWRAP = {"td": {"class": "nowrap"}}


class ProgressColumn(StateColumn):
    """Empty for an order that nothing could have been received or invoiced against."""

    def render(self, value: Any, record: Any, bound_column: Any) -> str:
        is_live = record.is_approved and record.status != Status.CANCELLED
        return super().render(value, record, bound_column) if is_live else ""


class StatusColumn(StateColumn):
    def render(self, value: Any, record: Any, bound_column: Any) -> str:
        if record.awaits_buyer and record.status == Status.APPROVED:
            return badge("pending", str(_("Waits for a buyer")))
        return super().render(value, record, bound_column)


class OrderTable(Table):
    number = tables.Column(_("Number"), linkify=True, attrs=NOWRAP)
    revision = tables.Column(_("Revision"), visible=False)
    company = tables.Column(_("Company"), accessor="company__name", visible=False)
    vendor = tables.Column(_("Vendor"), accessor="vendor__name")
    vendor_code = tables.Column(_("Vendor code"), accessor="vendor__code", visible=False)
    title = tables.Column(_("Title"), attrs=MINOR)
    order_date = DayColumn(_("Date"), attrs=MINOR)
    delivery_date = DayColumn(_("Delivery"), attrs=MINOR)
    status = StatusColumn(_("Status"))
    receipt_status = ProgressColumn(_("Received"), attrs=MINOR)
    billing_status = ProgressColumn(_("Invoiced"), attrs=MINOR)
    confirmation = tables.Column(_("Supplier's answer"), visible=False)
    credit_due = MoneyColumn(_("Credit note due"), visible=False)
    reference = tables.Column(_("Reference"), visible=False)
    cost_center = tables.Column(_("Cost center"), accessor="cost_center__code", visible=False)
    created_by = tables.Column(_("Raised by"), visible=False)
    currency = tables.Column(_("Currency"), visible=False)
    subtotal = MoneyColumn(_("Subtotal"), visible=False)
    shipping = MoneyColumn(_("Shipping"), visible=False)
    tax = MoneyColumn(_("Tax"), visible=False)
    # Amounts in different currencies do not compare, so each currency sorts by itself.
    total = MoneyColumn(_("Total"), order_by=("currency", "total"))


class VendorFilter(django_filters.Filter):
    field_class = VendorField


class OrderFilters(ListFilters):
    search = staticmethod(queries.search_orders)
    chips = "status"

    status = django_filters.ChoiceFilter(label=_("Status"), choices=Status.choices)
    show = django_filters.ChoiceFilter(
        label=_("Show"),
        method="filter_by_concern",
        empty_label="",
        choices=[
            ("mine", _("Raised by me")),
            ("to_approve", _("Waiting for my approval")),
            ("amending", _("With an amendment waiting")),
            ("awaits_buyer", _("Waiting for a buyer")),
            ("no_rate", _("Issued with no exchange rate")),
            ("late", _("Late")),
            ("credit_due", _("Credit note due")),
            ("unsent", _("Not delivered to the supplier")),
            ("unconfirmed", _("Not confirmed by the supplier")),
            ("declined", _("Declined by the supplier")),
            ("dates_proposed", _("New dates proposed")),
        ],
    )
    receipt_status = django_filters.ChoiceFilter(
        label=_("Received"), choices=Progress.choices, empty_label=""
    )
    billing_status = django_filters.ChoiceFilter(
        label=_("Invoiced"), choices=Progress.choices, empty_label=""
    )
    vendor = VendorFilter(label=_("Vendor"))
    cost_center = django_filters.ChoiceFilter(
        label=_("Cost center"),
        field_name="cost_center__code",
        empty_label=None,
        choices=lambda: code_choices(CostCenter),
    )
    company = django_filters.ChoiceFilter(
        label=_("Company"), field_name="company__code", empty_label=""
    )
    since = DayFilter(label=_("From"), field_name="order_date", lookup_expr="gte")
    until = DayFilter(label=_("To"), field_name="order_date", lookup_expr="lte")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        companies = list(companies_of(actor_of(self.request)).values_list("code", "name"))
        self.filters["company"].extra["choices"] = companies
        if len(companies) < 2:
            del self.filters["company"]

    def filter_by_concern(
        self, orders: QuerySet[PurchaseOrder], name: str, concern: str
    ) -> QuerySet[PurchaseOrder]:
        actor = actor_of(self.request)
        match concern:
            case "to_approve":
                return queries.awaiting(orders, actor)
            case "amending":
                return orders.filter(pending_revision__isnull=False)
            case "credit_due":
                return queries.owed_credit(orders)
            case "unconfirmed" | "declined" | "dates_proposed":
                return with_answer(orders, concern)
            case "awaits_buyer":
                return queries.awaiting_buyer(orders)
            case "no_rate":
                return queries.without_rate(orders)
            case "late":
                return queries.late(orders)
            case "unsent":
                return queries.unsent(orders)
        return orders.filter(created_by=actor.user)


class OrderList(ListPage):
    table = OrderTable
    filters = OrderFilters
    template_name = "procurement/list.html"

    def records(self) -> QuerySet[PurchaseOrder]:
        return queries.orders_visible_to(actor_of(self.request, Permission.VIEW_OWN_ORDERS))

    def actions(self) -> list[BulkAction]:
        return bulk_actions(actor_of(self.request))
