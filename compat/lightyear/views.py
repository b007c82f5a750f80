from collections import defaultdict
from collections.abc import Sequence
from uuid import UUID

import django_filters
from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request

from compat.encoding import exact_response
from compat.lightyear import writing
from compat.lightyear.inputs import in_wire_terms
from compat.lightyear.rendering import order_object
from compat.lightyear.shapes import PageSerializer, PurchaseOrderSerializer
from compat.schema import WireSchema
from compat.views import WireView
from foundation.api.filters import AnyCaseFilter, SinceFilter, filtered
from foundation.api.paging import Paging
from foundation.api.problems import refusal_response
from foundation.api.responses import absolute_url
from foundation.audit.authors import Door
from foundation.errors import Invalid, Refusal
from organization.roles import Permission
from procurement.models import OrderLine, PurchaseOrder
from procurement.queries.orders import get_order, orders_visible_to


class LightyearView(WireView):
    door = Door.LIGHTYEAR
    schema = WireSchema()

    def refuse(self, refusal: Refusal) -> HttpResponse:
        # Bad input was put in these terms before it was raised.
        if not isinstance(refusal, Invalid):
            refusal.problems = tuple(in_wire_terms(refusal.problems))
        return refusal_response(refusal)


class Filters(django_filters.FilterSet):
    poNumber = AnyCaseFilter("number")
    updatedSince = SinceFilter("updated_at")


class Orders(LightyearView):
    @extend_schema(
        operation_id="list_purchase_orders",
        parameters=[OpenApiParameter(name) for name in (*Filters.base_filters, *Paging.parameters)],
        responses=PageSerializer,
    )
    def get(self, request: Request) -> HttpResponse:
        """Orders with their lines, newest first."""
        self.actor.require(Permission.VIEW_OWN_ORDERS)
        paging = Paging()
        visible: QuerySet[PurchaseOrder] = orders_visible_to(self.actor)
        orders, problems = filtered(visible, Filters, request, besides=paging.parameters)
        if problems := [*problems, *paging.problems(request)]:
            raise Invalid(problems)

        page = paging.page_of(orders, request)
        _load_lines(page)
        links = {"next": paging.get_next_link(), "previous": paging.get_previous_link()}
        return exact_response({**links, "results": [order_object(order) for order in page]})

    @extend_schema(
        operation_id="create_purchase_order",
        parameters=[OpenApiParameter("company", description="Its code, if you have several.")],
        request=PurchaseOrderSerializer,
        responses={201: PurchaseOrderSerializer},
    )
    def post(self, request: Request) -> HttpResponse:
        """Raise an order. The answer has the status that it really reached."""
        parsed = PurchaseOrderSerializer.parse(request.data)
        company = request.query_params.get("company", "")
        order = writing.create(parsed, company=company, actor=self.actor)

        response = exact_response(order_object(order), 201)
        response["Location"] = absolute_url(request, f"{request.path.rstrip('/')}/{order.pk}")
        return response


class Order(LightyearView):
    @extend_schema(operation_id="get_purchase_order", responses=PurchaseOrderSerializer)
    def get(self, request: Request, id: UUID) -> HttpResponse:
        """One order."""
        self.actor.require(Permission.VIEW_OWN_ORDERS)
        return exact_response(order_object(get_order(id, actor=self.actor)))

    @extend_schema(
        operation_id="change_purchase_order",
        request=PurchaseOrderSerializer,
        responses={200: PurchaseOrderSerializer, 202: PurchaseOrderSerializer},
    )
    def put(self, request: Request, id: UUID) -> HttpResponse:
        """Edit a draft, or amend an issued order. 202 means that the amendment awaits approval."""
        self.actor.require(Permission.RAISE_ORDERS)
        order = writing.change(id, PurchaseOrderSerializer.parse(request.data), actor=self.actor)
        return exact_response(order_object(order), 202 if order.pending_revision else 200)


def _load_lines(orders: Sequence[PurchaseOrder]) -> None:
    lines: dict[UUID, list[OrderLine]] = defaultdict(list)
    for line in OrderLine.objects.filter(order__in=orders).select_related("sku", "tax_code"):
        lines[line.order_id].append(line)
    for order in orders:
        order.line_list = lines[order.pk]
