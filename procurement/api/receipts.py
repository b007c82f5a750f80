"""Receipts and returns."""

from typing import Any
from uuid import UUID

import django_filters
from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request

from foundation.api.fields import Id, Money, Number, Reference, Text
from foundation.api.filters import AnyCaseFilter, RecordFilters, SearchFilter, SinceFilter
from foundation.api.serializers import RECORD_FIELDS, Many, Serializer
from foundation.api.timeline import HistoryRoutes, NoteRoutes
from organization.roles import Permission
from procurement.api.serializers import Lines
from procurement.inputs import MAX_LINES
from procurement.models import Receipt, ReceiptKind, ReceiptLine
from procurement.queries.orders import orders_visible_to
from procurement.queries.receipts import (
    delivery_note_warnings,
    receipts_visible_to,
    search_receipts,
)
from procurement.receiving.inputs import ReceiptInput, ReceiptLineInput
from procurement.services.receipts import add_receipt_note, record_receipt
from vendors.filters import VendorCodeFilter


class ReceiptLineSerializer(Serializer):
    """An order line may have a row for each batch."""

    order_line = Id(source="order_line_id", required=True)
    description = Text(source="order_line.description", read_only=True)
    unit = Text(source="order_line.unit", read_only=True)
    quantity = Number(help_text="In the order line's unit.")
    amount = Money(
        write_only=True, allow_null=True, help_text="Without tax, in place of `quantity`."
    )

    class Meta:
        model = ReceiptLine
        fields = (
            *("id", "position", "order_line", "description", "quantity", "unit", "amount"),
            *("warehouse", "batch", "comment"),
        )


class ReceiptSummarySerializer(Serializer):
    """A receipt without its lines."""

    order = Id(source="order_id", required=True)
    order_number = Text(source="order.number", read_only=True)
    vendor = Reference(source="order.vendor", read_only=True)
    created_by = Reference("email", read_only=True, allow_null=True)

    class Meta:
        model = Receipt
        optional = ("received_on",)
        fields: tuple[str, ...] = (
            *RECORD_FIELDS,
            *("company", "number", "kind", "order", "order_number", "vendor"),
            *("received_on", "delivery_note", "comment", "created_by"),
        )


class ReceiptSerializer(ReceiptSummarySerializer):
    warehouse = Text(write_only=True, allow_null=True, help_text="For lines that name none.")
    receipt = Id(
        write_only=True,
        allow_null=True,
        help_text="For a return: the receipt whose goods go back, from where it put them.",
    )
    warnings = Many(Text(), read_only=True, help_text="Such as a repeated delivery note.")
    lines = Lines(
        ReceiptLineSerializer,
        limit=MAX_LINES,
        source="line_list",
        help_text="If left out, everything that is outstanding.",
    )

    class Meta(ReceiptSummarySerializer.Meta):
        fields = (
            *ReceiptSummarySerializer.Meta.fields,
            "warehouse",
            "receipt",
            "warnings",
            "lines",
        )

    def show(self, instance: Receipt, currency: str) -> dict[str, Any]:
        vars(instance)["warnings"] = delivery_note_warnings(instance)
        return super().show(instance, currency)


class ReceiptFilters(RecordFilters):
    number = AnyCaseFilter()
    search = SearchFilter(search_receipts)
    kind = django_filters.ChoiceFilter(choices=ReceiptKind.choices)
    order = django_filters.UUIDFilter()
    company = AnyCaseFilter("company__code")
    vendor = VendorCodeFilter("order__vendor")
    delivery_note = AnyCaseFilter()
    received_on_from = django_filters.DateFilter("received_on", lookup_expr="gte")
    received_on_to = django_filters.DateFilter("received_on", lookup_expr="lte")
    created_since = SinceFilter("created_at")


class ReceiptViewSet(HistoryRoutes, NoteRoutes):
    """Goods that arrived or went back. None changes: the opposite kind corrects a mistake."""

    model = Receipt
    serializer_class = ReceiptSerializer
    filterset_class = ReceiptFilters
    read_permission = Permission.VIEW_RECEIPTS
    unversioned_actions = ("add_note",)
    note_service = add_receipt_note

    def visible(self) -> QuerySet[Receipt]:
        return receipts_visible_to(self.actor)

    @extend_schema(responses=ReceiptSummarySerializer(many=True))
    def list(self, request: Request) -> HttpResponse:
        """Receipts and returns without their lines, newest first."""
        return self.answer_page(self.visible(), ReceiptSummarySerializer.render)

    def retrieve(self, request: Request, pk: UUID) -> HttpResponse:
        return self.answer(self.find(pk))

    def create(self, request: Request) -> HttpResponse:
        """Record a receipt or a return. Held invoices of the order are matched again."""
        self.actor.require(Permission.RECEIVE)
        parsed = ReceiptSerializer.parse(request.data)
        order = parsed.take_record("order", orders_visible_to(self.actor))

        with parsed.applied() as values:
            receipt = record_receipt(order.pk, _receipt_input(values), actor=self.actor)
        return self.answer(receipt, created=True)


def _receipt_input(values: dict[str, Any]) -> ReceiptInput:
    if "lines" in values:
        # A row whose order line could not be read keeps its place, for later rows' pointers.
        rows: list[dict[str, Any]] = [{"order_line": None, **row} for row in values["lines"]]
        values = {**values, "lines": [ReceiptLineInput(**row) for row in rows]}
    return ReceiptInput(**values)
