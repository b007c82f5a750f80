"""Listing, raising and editing orders."""

from collections.abc import Sequence
from uuid import UUID

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request

from foundation.api.responses import json_response, no_content
from foundation.api.serializers import Parsed, Serializer
from foundation.api.versions import expected_version
from foundation.errors import Invalid
from foundation.sql.instances import built_quickly
from foundation.sql.prefetching import attach
from procurement.api.actions import OrderActions
from procurement.api.amendments import OrderAmendments
from procurement.api.filters import OrderFilters
from procurement.api.inputs import drop_old_skus, drop_old_vendor, order_input
from procurement.api.serializers import OrderSerializer, OrderSummarySerializer, PreviewSerializer
from procurement.api.suppliers import OrderSupplier
from procurement.api.timeline import OrderTimeline
from procurement.models import PurchaseOrder
from procurement.queries.orders import get_order
from procurement.services import drafts

_LISTED_COLUMNS = [
    field.name
    for field in PurchaseOrder._meta.concrete_fields
    if field.name in OrderSummarySerializer.Meta.fields
]
# Whole companies, vendors and users would double the work of a list.
_LISTED_RELATIONS = {
    "company": ("code", "currency"),
    "vendor": ("code", "name", "email", "order_emails", "cc_emails"),
    **dict.fromkeys(["cost_center", "shipping_tax_code", "custom_form"], ("code",)),
    **dict.fromkeys(["created_by", "submitted_by"], ("email",)),
}


def _attach_relations(orders: Sequence[PurchaseOrder]) -> None:
    for name, columns in _LISTED_RELATIONS.items():
        attach(orders, name, *columns)


class OrderViewSet(OrderActions, OrderAmendments, OrderSupplier, OrderTimeline):
    """Purchase orders. A requester sees only their own."""

    filterset_class = OrderFilters
    unversioned_actions = ("copy", "preview_change", "retry", "add_note")

    @extend_schema(responses=OrderSummarySerializer(many=True))
    def list(self, request: Request) -> HttpResponse:
        """Orders without their lines, newest first."""
        orders = built_quickly(self.visible().select_related(None).only(*_LISTED_COLUMNS))
        return self.answer_page(orders, OrderSummarySerializer.render, prepare=_attach_relations)

    def retrieve(self, request: Request, pk: UUID) -> HttpResponse:
        return self.answer(get_order(pk, actor=self.actor))

    def create(self, request: Request) -> HttpResponse:
        """Raise a draft. The vendor, the company and each line's SKU fill in what is left out."""
        parsed = self._parse()
        if parsed.problems:
            self._preview(parsed)

        order = drafts.create_order(order_input(parsed.values), actor=self.actor)
        return self.answer(order, created=True)

    def update(self, request: Request, pk: UUID) -> HttpResponse:
        """Change a draft or a rejected order. A field that is left out keeps its value."""
        parsed = self._parse(pk)
        if parsed.problems:
            self._preview(parsed, pk)

        data, version = order_input(parsed.values), expected_version(request)
        return self.answer(drafts.update_order(pk, data, actor=self.actor, version=version))

    def partial_update(self, request: Request, pk: UUID) -> HttpResponse:
        """The same as PUT, since an order has no required field."""
        return self.update(request, pk)

    def destroy(self, request: Request, pk: UUID) -> HttpResponse:
        """Delete a draft that was never submitted."""
        drafts.delete_order(pk, actor=self.actor, version=expected_version(request))
        return no_content()

    @extend_schema(request=None, responses={201: OrderSerializer})
    @action(["POST"], detail=True)
    def copy(self, request: Request, pk: UUID) -> HttpResponse:
        """A new draft with the same lines and prices, at today's tax and exchange rates."""
        with Serializer.parse(request.data).applied():
            order = drafts.copy_order(pk, actor=self.actor)
        return self.answer(order, created=True)

    @extend_schema(responses=PreviewSerializer)
    @action(["POST"], detail=False)
    def preview(self, request: Request) -> HttpResponse:
        """Price and check a new order, and store nothing."""
        return json_response(PreviewSerializer.render(self._preview(self._parse())))

    @extend_schema(responses=PreviewSerializer, operation_id="purchase_orders_preview_change")
    @action(["POST"], detail=True, url_path="preview")
    def preview_change(self, request: Request, pk: UUID) -> HttpResponse:
        """Price and check a change to a draft, and store nothing."""
        return json_response(PreviewSerializer.render(self._preview(self._parse(pk), pk)))

    def _parse(self, pk: UUID | None = None) -> Parsed:
        parsed = OrderSerializer.parse(self.request.data)
        if pk and parsed.values.keys() & {"vendor", "lines"}:
            order = get_order(pk, actor=self.actor)
            drop_old_skus(parsed.values, order)
            if "id" in self.request.data:
                drop_old_vendor(parsed.values, order)
        return parsed

    def _preview(self, parsed: Parsed, pk: UUID | None = None) -> PurchaseOrder:
        """The unsaved order, or else a refusal with all that is wrong in shape and in substance."""
        try:
            preview = drafts.preview_order(
                order_input(parsed.values), actor=self.actor, order_id=pk
            )
        except Invalid as refusal:
            parsed.refuse(refusal.problems)
            raise

        parsed.refuse(preview.problems)
        return preview.order
