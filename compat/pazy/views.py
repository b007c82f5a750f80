from collections.abc import Mapping
from typing import ClassVar
from uuid import UUID

from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request

from compat.encoding import exact_response
from compat.pazy import answers, errors, orders, requests
from compat.pazy.receipts import receive
from compat.pazy.requests import Values
from compat.pazy.skus import create_skus
from compat.pazy.vocabulary import ORDER_NAMES, RECEIPT_NAMES
from compat.views import WireView
from foundation.audit.authors import Door
from foundation.errors import Invalid, NotFound, Refusal
from foundation.records.queries import CodeIndex
from foundation.records.search import containing
from organization.roles import Permission
from procurement.queries.orders import get_order, orders_visible_to
from vendors.models import Vendor

MAX_FOUND = 20

_SAVED = answers.enveloped(answers.SavedSerializer)


class PazyView(WireView):
    door = Door.PAZY
    field_names: ClassVar[Mapping[str, str]] = ORDER_NAMES
    fault = errors.INTERNAL

    def refuse(self, refusal: Refusal) -> HttpResponse:
        return errors.error_response(refusal, self.field_names, self.fault)


class Orders(PazyView):
    fault = errors.CREATION_FAILED

    @extend_schema(
        operation_id="create_order", request=requests.PurchaseOrderSerializer, responses=_SAVED
    )
    def post(self, request: Request) -> HttpResponse:
        """Raise a draft. With `state` `ACTIVE`, submit it if it is complete."""
        self.actor.require(Permission.RAISE_ORDERS)
        values = requests.PurchaseOrderSerializer.values_of(request.data)
        return _ok(answers.saved(orders.create(values, actor=self.actor)))


class Order(PazyView):
    @extend_schema(operation_id="get_order", responses=answers.enveloped(answers.DetailSerializer))
    def get(self, request: Request, poId: str) -> HttpResponse:
        """An order, wherever it was raised."""
        self.actor.require(Permission.VIEW_OWN_ORDERS)
        return _ok(answers.detail(get_order(_order_id(poId), actor=self.actor)))

    @extend_schema(
        operation_id="update_order", request=requests.PurchaseOrderSerializer, responses=_SAVED
    )
    def patch(self, request: Request, poId: str) -> HttpResponse:
        """Change a drafted or declined order. `lineItems` replaces all of its lines."""
        self.actor.require(Permission.RAISE_ORDERS)
        values = requests.PurchaseOrderSerializer.values_of(request.data, partial=True)
        return _ok(answers.saved(orders.update(_order_id(poId), values, actor=self.actor)))


class Search(PazyView):
    @extend_schema(
        operation_id="search_orders",
        parameters=[
            OpenApiParameter("poNumber", description="A part of the number, in any case."),
            OpenApiParameter("vendorId", description="The vendor's code."),
        ],
        responses=answers.enveloped(answers.FoundSerializer),
    )
    def get(self, request: Request) -> HttpResponse:
        """The newest 20 orders that fit. Give either parameter, or both."""
        self.actor.require(Permission.VIEW_OWN_ORDERS)
        number = request.query_params.get("poNumber", "").strip()
        code = request.query_params.get("vendorId", "").strip()
        if not number and not code:
            raise Invalid.field("poNumber or vendorId", "required", _("Say what to search for."))

        found = orders_visible_to(self.actor)
        if number:
            can_fit = len(number) <= 255
            found = found.filter(containing(number, "number")) if can_fit else found.none()
        if code:
            vendor = CodeIndex(Vendor.objects.all(), [code]).get(code)
            found = found.filter(vendor=vendor) if vendor else found.none()
        return _ok(answers.found(list(found[:MAX_FOUND])))


class GoodsReceipts(PazyView):
    field_names = RECEIPT_NAMES

    @extend_schema(
        operation_id="create_grn",
        request=requests.GrnSerializer,
        responses=answers.enveloped(answers.ReceivedSerializer),
    )
    def post(self, request: Request) -> HttpResponse:
        """Record goods that arrived against an approved order."""
        self.actor.require(Permission.RECEIVE)
        values = requests.GrnSerializer.values_of(request.data)
        return _ok(answers.received(receive(_order_id(values["poId"]), values, actor=self.actor)))


class BulkSkus(PazyView):
    @extend_schema(
        operation_id="create_skus",
        request=requests.BulkSkusSerializer,
        responses=answers.enveloped(answers.BulkResultSerializer),
    )
    def post(self, request: Request) -> HttpResponse:
        """Add up to 100 SKUs. Those that fail do not stop the others."""
        self.actor.require(Permission.CHANGE_SKUS)
        items = requests.BulkSkusSerializer.values_of(request.data)["skus"]
        return _ok(answers.bulk_result(*create_skus(items, actor=self.actor)))


def _ok(data: Values) -> HttpResponse:
    return exact_response({"ok": True, "data": data})


def _order_id(text: str) -> UUID:
    try:
        return UUID(text)
    except ValueError:
        message = _("There is no such purchase order. Give the poId that creating it answered.")
        raise NotFound("not_found", message) from None
