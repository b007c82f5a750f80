"""The lists of receipts and of expected deliveries, and a receipt's page."""

from datetime import timedelta
from functools import partial
from typing import Any
from uuid import UUID

import django_filters
import django_tables2 as tables
from django.core.paginator import Paginator
from django.db.models import Case, F, QuerySet, When
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from foundation.files.downloads import download
from foundation.notes.queries import attachment_on
from foundation.records.queries import find
from foundation.ui.filters import DayFilter, ListFilters
from foundation.ui.lists import ListPage
from foundation.ui.notes import NoteForm, note_page
from foundation.ui.tables import MINOR, DayColumn, StateColumn, Table
from foundation.ui.templatetags.ui import badge, day
from foundation.ui.timeline import events_of
from organization.roles import Permission
from organization.views.session import actor_of
from procurement.models import PurchaseOrder, Receipt, ReceiptKind
from procurement.queries.orders import late, orders_visible_to, search_orders
from procurement.queries.receipts import (
    delivery_note_warnings,
    expected,
    expected_or_delivered,
    receipts_visible_to,
    search_receipts,
)
from procurement.services.receipts import add_receipt_note
from procurement.views.detail import LINES_PER_PAGE
from procurement.views.lists import NOWRAP, ProgressColumn, VendorFilter

_DAYS_AHEAD = {"today": 0, "week": 7}


class ReceiptTable(Table):
    number = tables.Column(_("Number"), linkify=True, attrs=NOWRAP)
    company = tables.Column(_("Company"), accessor="company__name", visible=False)
    vendor = tables.Column(_("Vendor"), accessor="order__vendor__name")
    order = tables.Column(_("Order"), linkify=True, order_by="order__number", attrs=MINOR)
    delivery_note = tables.Column(_("Delivery note"), attrs=MINOR)
    received_on = DayColumn(_("Date"))
    kind = StateColumn(_("Kind"))
    created_by = tables.Column(_("Recorded by"), orderable=False, attrs=MINOR)
    comment = tables.Column(_("Comment"), visible=False)


class ReceiptFilters(ListFilters):
    search = staticmethod(search_receipts)
    chips = "kind"

    kind = django_filters.ChoiceFilter(label=_("Kind"), choices=ReceiptKind.choices)
    vendor = VendorFilter(label=_("Vendor"), field_name="order__vendor")
    since = DayFilter(label=_("From"), field_name="received_on", lookup_expr="gte")
    until = DayFilter(label=_("To"), field_name="received_on", lookup_expr="lte")


class ReceiptList(ListPage):
    table = ReceiptTable
    filters = ReceiptFilters
    template_name = "procurement/receipts/list.html"

    def records(self) -> QuerySet[Receipt]:
        return receipts_visible_to(actor_of(self.request, Permission.VIEW_RECEIPTS))


def _is_expected(order: PurchaseOrder) -> bool:
    """Only a search finds orders that are not."""
    return getattr(order, "is_expected", True)


def _dock_url(record: PurchaseOrder) -> str:
    return reverse("orders:receive" if _is_expected(record) else "orders:detail", args=[record.pk])


class DueColumn(DayColumn):
    def render(self, value: Any, record: PurchaseOrder) -> str:  # type: ignore[override]
        if value >= record.company.today() or not _is_expected(record):
            return day(value)
        return format_html("{} {}", day(value), badge("late", str(_("Late"))))


class ExpectedTable(Table):
    number = tables.Column(_("Order"), linkify=True, attrs=NOWRAP)
    company = tables.Column(_("Company"), accessor="company__name", visible=False)
    vendor = tables.Column(_("Vendor"), accessor="vendor__name")
    title = tables.Column(_("Title"), attrs=MINOR)
    delivery_date = DueColumn(_("Due"))
    receipt_status = ProgressColumn(_("Received"))


class DockTable(ExpectedTable):
    """For a receiver, who has the goods at hand, an expected order opens at its receipt form."""

    number = tables.Column(_("Order"), linkify=_dock_url, attrs=NOWRAP)


class ExpectedFilters(ListFilters):
    search = staticmethod(search_orders)
    chips = "due"

    due = django_filters.ChoiceFilter(
        label=_("Due"),
        method="filter_by_due",
        choices=[("late", _("Late")), ("today", _("By today")), ("week", _("Within a week"))],
    )
    vendor = VendorFilter(label=_("Vendor"))

    def filter_by_due(
        self, orders: QuerySet[PurchaseOrder], name: str, due: str
    ) -> QuerySet[PurchaseOrder]:
        if due == "late":
            return late(orders)
        return orders.filter(delivery_date__lte=timezone.localdate() + timedelta(_DAYS_AHEAD[due]))


class ExpectedList(ListPage):
    table: type[Table] = ExpectedTable
    filters = ExpectedFilters
    template_name = "procurement/receipts/expected.html"

    def get(self, request: HttpRequest, **route: Any) -> HttpResponseBase:
        if actor_of(request).can(Permission.RECEIVE):
            self.table = DockTable
        return super().get(request, **route)

    def records(self) -> QuerySet[PurchaseOrder]:
        orders = orders_visible_to(actor_of(self.request, Permission.VIEW_RECEIPTS))
        by_date = (F("delivery_date").asc(nulls_last=True), "number", "pk")
        if not self.request.GET.get("q", "").strip() or self.request.GET.get("due"):
            return expected(orders).order_by(*by_date)

        # What is expected comes first, and then the past from the newest back.
        past = Case(When(is_expected=False, then="created_at")).desc(nulls_first=True)
        return expected_or_delivered(orders).order_by(past, *by_date)


def receipt_detail(request: HttpRequest, pk: UUID) -> HttpResponse:
    receipt = find(receipts_visible_to(actor_of(request)), pk)
    lines = receipt.lines.select_related("order_line__sku", "warehouse")

    context = {
        "receipt": receipt,
        "order": receipt.order,
        "warnings": delivery_note_warnings(receipt),
        "page": Paginator(lines, LINES_PER_PAGE).get_page(request.GET.get("page")),
        "events": events_of(receipt, {"created": _("recorded it")}),
        "note_form": NoteForm(),
    }
    with timezone.override(receipt.company.zone):
        return render(request, "procurement/receipts/detail.html", context)


def receipt_note(request: HttpRequest, pk: UUID) -> HttpResponse:
    actor = actor_of(request)
    receipt = find(receipts_visible_to(actor), pk)
    actor.require(Permission.ADD_RECEIPT_NOTES)
    return note_page(request, receipt, partial(add_receipt_note, pk, actor=actor))


def attachment_file(request: HttpRequest, pk: UUID, attachment_id: UUID) -> HttpResponseBase:
    attachment = attachment_on(find(receipts_visible_to(actor_of(request)), pk), attachment_id)
    return download(attachment.file.open("rb"), attachment.name)
