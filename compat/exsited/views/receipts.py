from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request

from compat.encoding import exact_response
from compat.exsited.answers import shapes
from compat.exsited.answers.receipts import render_receipts
from compat.exsited.answers.shapes import shape
from compat.exsited.answers.values import Json
from compat.exsited.reading import names
from compat.exsited.reading.bodies import ORDER, RECEIPT, NewReceiptSerializer
from compat.exsited.reading.receipts import read_receipt
from compat.exsited.views.base import ExsitedView
from compat.exsited.views.finding import find_named, find_order, receipts_for
from compat.exsited.views.paging import BY_NUMBER, PageSerializer, page_of
from compat.extras import keep_extras
from organization.roles import Permission
from procurement.models import Receipt
from procurement.services.receipts import record_receipt

_LIST = "item_receipts"
_COLUMNS = {**BY_NUMBER, "date": "received_on"}
_PAGE = shapes.page(_LIST, shapes.RECEIPT)
_ONE_RECEIPT = shape(
    item_receipt=shapes.RECEIPT, purchase_order=shape(item_receipts=shapes.rows(shapes.RECEIPT))
)


class ReceiptsView(ExsitedView):
    @extend_schema(
        operation_id="list_receipts", parameters=[PageSerializer], responses={200: _PAGE}
    )
    def get(self, request: Request) -> HttpResponse:
        """List receipts and returns."""
        receipts = receipts_for(self.actor)
        return exact_response(page_of(request, _LIST, receipts, _COLUMNS, render_receipts))


class ReceiptView(ExsitedView):
    @extend_schema(operation_id="get_receipt", responses={200: _ONE_RECEIPT})
    def get(self, request: Request, id: str) -> HttpResponse:
        """Read a receipt, by its id or its UUID."""
        return exact_response(_answer(find_named(receipts_for(self.actor), id)))


class OrderReceiptsView(ExsitedView):
    @extend_schema(
        operation_id="list_order_receipts",
        parameters=[PageSerializer],
        responses={200: shape(purchase_order=_PAGE)},
    )
    def get(self, request: Request, id: str) -> HttpResponse:
        """List an order's receipts and returns."""
        receipts = receipts_for(self.actor).filter(order=find_order(id, self.actor))
        return exact_response({ORDER: page_of(request, _LIST, receipts, _COLUMNS, render_receipts)})

    @extend_schema(
        operation_id="create_receipt", request=NewReceiptSerializer, responses={201: _ONE_RECEIPT}
    )
    def post(self, request: Request, id: str) -> HttpResponse:
        """Record goods that have arrived."""
        self.actor.require(Permission.RECEIVE)
        order = find_order(id, self.actor)
        parsed = NewReceiptSerializer.parse(request.data)
        if not (values := parsed.values.get(RECEIPT, {})):
            parsed.refuse()

        data = read_receipt(values, parsed.problems)
        with parsed.applied(), names.RECEIPT.pointing_into(RECEIPT):
            receipt = record_receipt(order.pk, data, actor=self.actor)

        extras = {**values["others"], "receipt_status": values.get("receipt_status", "RECEIVED")}
        keep_extras(order, self.door, {receipt.pk: extras})
        return exact_response(_answer(receipt), 201)


def _answer(receipt: Receipt) -> Json:
    """The vendor's client reads even a single receipt from its order's list."""
    shown = render_receipts([receipt])
    return {RECEIPT: shown[0], ORDER: {_LIST: shown}}
