from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request

from compat.encoding import exact_response
from compat.exsited.answers import shapes
from compat.exsited.answers.invoices import render_invoices
from compat.exsited.reading import names
from compat.exsited.reading.bodies import INVOICE, NewInvoiceSerializer
from compat.exsited.reading.invoices import invoice_extras, read_invoice
from compat.exsited.reading.names import Values
from compat.exsited.views.base import ExsitedView
from compat.exsited.views.finding import find_named, find_order, invoices_for
from compat.exsited.views.paging import BY_NUMBER, PageSerializer, page_of
from compat.extras import keep_extras
from foundation.api.serializers import Parsed
from foundation.errors import Conflict
from invoices.models import Invoice, Source
from invoices.queries.invoices import of_order
from invoices.services.entry import enter_invoice
from organization.access import Actor
from organization.roles import Permission
from procurement.models import PurchaseOrder
from procurement.services.stopping import is_stopped

_LIST = "purchase_invoices"
_COLUMNS = {**BY_NUMBER, "issue_date": "issue_date", "due_date": "due_date", "total": "total"}
_ONE_INVOICE = shapes.shape(purchase_invoice=shapes.INVOICE)
_PAGE = shapes.page(_LIST, shapes.INVOICE)


class InvoicesView(ExsitedView):
    @extend_schema(
        operation_id="list_invoices", parameters=[PageSerializer], responses={200: _PAGE}
    )
    def get(self, request: Request) -> HttpResponse:
        """List invoices, without credit notes."""
        invoices = invoices_for(self.actor)
        return exact_response(page_of(request, _LIST, invoices, _COLUMNS, render_invoices))


class InvoiceView(ExsitedView):
    @extend_schema(operation_id="get_invoice", responses={200: _ONE_INVOICE})
    def get(self, request: Request, id: str) -> HttpResponse:
        """Read an invoice, by its id or its UUID."""
        invoice = find_named(invoices_for(self.actor), id)
        return exact_response({INVOICE: render_invoices([invoice])[0]})


class OrderInvoicesView(ExsitedView):
    @extend_schema(
        operation_id="list_order_invoices", parameters=[PageSerializer], responses={200: _PAGE}
    )
    def get(self, request: Request, id: str) -> HttpResponse:
        """List an order's invoices."""
        invoices = of_order(invoices_for(self.actor), find_order(id, self.actor))
        return exact_response(page_of(request, _LIST, invoices, _COLUMNS, render_invoices))

    @extend_schema(
        operation_id="create_invoice", request=NewInvoiceSerializer, responses={201: _ONE_INVOICE}
    )
    def post(self, request: Request, id: str) -> HttpResponse:
        """Invoice an order. An invoice that does not match it is stored, and held."""
        self.actor.require(Permission.ENTER_INVOICES)
        order = find_order(id, self.actor)
        if is_stopped(order):
            message = _("%s is cancelled, so it cannot be invoiced. Reactivate it first.")
            raise Conflict("wrong_status", message % order)

        parsed = NewInvoiceSerializer.parse(request.data)
        if not parsed.values.get(INVOICE):
            parsed.refuse()

        values = {"id": _default_number(order), **parsed.values[INVOICE]}
        with parsed.applied():
            invoice = store_invoice(values, order, INVOICE, actor=self.actor, source=Source.ENTERED)
        return exact_response({INVOICE: render_invoices([invoice])[0]}, 201)


def store_invoice(
    values: Values, order: PurchaseOrder, root: str, *, actor: Actor, source: Source
) -> Invoice:
    """`root` is the invoice's name in the request."""
    reading = Parsed(values, [])
    data = read_invoice(values, order, root, reading.problems)
    with reading.applied(), names.INVOICE.pointing_into(root):
        invoice = enter_invoice(data, actor=actor, source=source)

    keep_extras(order, actor.door, {invoice.pk: invoice_extras(values)})
    return invoice


def _default_number(order: PurchaseOrder) -> str:
    return f"{order.number}-INV{order.invoice_links.count() + 1}"
