from collections.abc import Collection
from dataclasses import replace
from functools import partial
from uuid import UUID

from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request

from compat.encoding import exact_response
from compat.exsited.answers import shapes
from compat.exsited.answers.invoices import render_invoices
from compat.exsited.answers.orders import render_orders
from compat.exsited.answers.shapes import shape
from compat.exsited.answers.values import Json
from compat.exsited.reading import names
from compat.exsited.reading.bodies import (
    INVOICE,
    INVOICE_BESIDE,
    ORDER,
    ChangeSerializer,
    NewOrderSerializer,
)
from compat.exsited.reading.orders import NewOrder, read_change, read_order
from compat.exsited.views.base import ExsitedView
from compat.exsited.views.finding import find_order, orders_for
from compat.exsited.views.invoices import store_invoice
from compat.exsited.views.paging import BY_NUMBER, PageSerializer, page_of
from compat.extras import keep_extras
from foundation.api.responses import JSON
from foundation.errors import Conflict, Invalid, NotFound
from invoices.models import Source
from organization.access import Actor
from organization.roles import Permission
from procurement.models import PurchaseOrder
from procurement.services.drafts import create_order
from procurement.services.stopping import reopen_and_amend, resume_order, stop_order
from procurement.services.submission import submit_order
from vendors.imports.directory import Directory
from vendors.models import Vendor
from vendors.services import save_vendor

_COLUMNS = {**BY_NUMBER, "issue_date": "order_date", "due_date": "due_date", "total": "total"}
_ONE_ORDER = shape(purchase_order=shapes.ORDER)


class OrdersView(ExsitedView):
    @extend_schema(
        operation_id="list_orders",
        parameters=[PageSerializer],
        responses={200: shapes.page("purchase_orders", shapes.ORDER)},
    )
    def get(self, request: Request) -> HttpResponse:
        """List orders."""
        orders, render = orders_for(self.actor), partial(render_orders, actor=self.actor)
        return exact_response(page_of(request, "purchase_orders", orders, _COLUMNS, render))

    @extend_schema(
        operation_id="create_order", request=NewOrderSerializer, responses={201: _ONE_ORDER}
    )
    def post(self, request: Request) -> HttpResponse:
        """Create and submit an order. With an invoice beside it, both are made or neither."""
        self.actor.require(Permission.RAISE_ORDERS)
        parsed = NewOrderSerializer.parse(request.data)
        if not parsed.values.get(ORDER):
            parsed.refuse()

        beside = parsed.values.get(INVOICE_BESIDE)
        if beside is not None:
            self.actor.require(Permission.ENTER_INVOICES)
        new = read_order(parsed.values[ORDER], parsed.problems)

        with parsed.applied():
            order = _store_order(new, self.actor)
            invoice = beside and store_invoice(
                beside, order, INVOICE_BESIDE, actor=self.actor, source=Source.WITH_ORDER
            )

        answer = {ORDER: _rendered(str(order.pk), self.actor)}
        if invoice:
            answer[INVOICE] = answer[INVOICE_BESIDE] = render_invoices([invoice])[0]
        return exact_response(answer, 201)


class OrderView(ExsitedView):
    @extend_schema(operation_id="get_order", responses={200: _ONE_ORDER})
    def get(self, request: Request, id: str) -> HttpResponse:
        """Read an order, by its id or its UUID."""
        return exact_response({ORDER: _rendered(id, self.actor)})


class InformationView(ExsitedView):
    @extend_schema(
        operation_id="get_order_information",
        responses={200: shape(purchase_order=shapes.INFORMATION)},
    )
    def get(self, request: Request, id: str) -> HttpResponse:
        """Read an order without its lines."""
        order = _rendered(id, self.actor)
        del order["lines"]
        return exact_response({ORDER: order})


class LinesView(ExsitedView):
    @extend_schema(
        operation_id="list_order_lines",
        responses={200: shape(purchase_order=shape("id", lines=shapes.rows(shapes.LINE)))},
    )
    def get(self, request: Request, id: str) -> HttpResponse:
        """Read an order's lines."""
        order = _rendered(id, self.actor)
        return exact_response({ORDER: {"id": order["id"], "lines": order["lines"]}})


class LineView(ExsitedView):
    @extend_schema(
        operation_id="get_order_line",
        responses={200: shape(purchase_order=shape(line=shapes.LINE))},
    )
    def get(self, request: Request, id: str, uuid: UUID) -> HttpResponse:
        """Read one line."""
        order = _rendered(id, self.actor)
        for line in order["lines"]:
            if line["uuid"] == str(uuid):
                return exact_response({ORDER: {"line": line}})
        raise NotFound("not_found", _("%s has no such line.") % order["id"])


class ChangeView(ExsitedView):
    @extend_schema(
        operation_id="change_order",
        request=ChangeSerializer,
        responses={200: _ONE_ORDER, 202: _ONE_ORDER},
    )
    def post(self, request: Request, id: str) -> HttpResponse:
        """Amend quantities and prices. If that needs approval, 202 and the order as it stands."""
        order = find_order(id, self.actor)
        self.actor.require(Permission.MANAGE_ORDERS)
        parsed = ChangeSerializer.parse(request.data)
        data = read_change(parsed.values.get(ORDER, {}), order, parsed.problems)

        reason = _("Changed through the Exsited format.")
        try:
            with parsed.applied(), names.CHANGE.pointing_into(ORDER):
                order = reopen_and_amend(order.pk, data, actor=self.actor, reason=reason)
        except Conflict as refusal:
            # The order is as the caller wants it, as after a retry.
            if refusal.code != "nothing_changed":
                raise

        if order.pending_revision:
            return exact_response({ORDER: _rendered(str(order.pk), self.actor)}, 202)
        changed = {row["uuid"] for row in parsed.values[ORDER]["lines"]}
        return exact_response({ORDER: _rendered(str(order.pk), self.actor, changed)})


class CancelView(ExsitedView):
    @extend_schema(operation_id="cancel_order", request=None, responses={204: None})
    def post(self, request: Request, id: str) -> HttpResponse:
        """Stop an order from being received or invoiced. It is not deleted."""
        order = find_order(id, self.actor)
        stop_order(order.pk, actor=self.actor, reason=_("Cancelled through the Exsited format."))
        return _no_content()


class ReactivateView(ExsitedView):
    @extend_schema(operation_id="reactivate_order", request=None, responses={204: None})
    def post(self, request: Request, id: str) -> HttpResponse:
        """Undo a cancel."""
        resume_order(find_order(id, self.actor).pk, actor=self.actor)
        return _no_content()


def _store_order(new: NewOrder, actor: Actor) -> PurchaseOrder:
    data = new.data
    if new.vendor_name:
        with names.ACCOUNT.pointing_into(ORDER, "account"):
            data = replace(data, vendor=_vendor_called(new.vendor_name, actor))

    with names.ORDER.pointing_into(ORDER):
        order = _submitted(create_order(data, actor=actor), actor)

    lines = zip(order.line_list, new.line_extras, strict=True)
    by_line = {line.pk: extras for line, extras in lines if extras}
    keep_extras(order, actor.door, {order.pk: new.extras, **by_line})
    return order


def _submitted(order: PurchaseOrder, actor: Actor) -> PurchaseOrder:
    try:
        return submit_order(order.pk, actor=actor)
    except Conflict as refusal:
        # The format has no drafts, so what a draft lacks is missing from the request.
        if refusal.problems and all(each.code == "required" for each in refusal.problems):
            raise Invalid(refusal.problems) from None
        raise


def _vendor_called(name: str, actor: Actor) -> str:
    directory = Directory()
    if listing := directory.with_name(name):
        return listing.code
    return save_vendor(Vendor(code=directory.free_code(name), name=name), actor=actor).code


def _rendered(name: str, actor: Actor, changed: Collection[UUID] = ()) -> Json:
    return render_orders([find_order(name, actor)], actor, changed=changed)[0]


def _no_content() -> HttpResponse:
    # The vendor's client fails on any answer without a Content-Type.
    return HttpResponse(status=204, content_type=JSON)
