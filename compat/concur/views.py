from typing import Any

from django.http import HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request

from compat.concur.bodies import XML, TextXmlParser, XmlParser, answer
from compat.concur.finding import id_by_reference
from compat.concur.names import FORMAT
from compat.concur.orders import save_order
from compat.concur.receipts import set_received
from compat.concur.rendering import render_order
from compat.concur.results import RESULT_FIELDS, Failure, Result, failure
from compat.concur.serializers import (
    PurchaseOrderReceiptSerializer,
    PurchaseOrderSerializer,
    Values,
)
from compat.extras import extras_of
from compat.views import WireView
from foundation.api.credentials import Unauthenticated, presented_key
from foundation.api.parsing import ExactJSONParser
from foundation.api.responses import JSON
from foundation.audit.authors import Door
from foundation.errors import Forbidden, Refusal
from organization.access import Actor
from organization.api.authentication import actor_for_key
from procurement.queries.orders import get_order

MEDIA_TYPES = (JSON, XML)
RESULT_SCHEMA = {
    "type": "object",
    "description": "Status is SUCCESS or FAILURE. A business failure is a 200 too.",
    "properties": {name: {"type": "string"} for name in RESULT_FIELDS},
}


def _answers(shape: Any) -> dict[Any, Any]:
    return {(200, kind): shape for kind in MEDIA_TYPES}


class ConcurView(WireView):
    door = Door.CONCUR
    parser_classes = (ExactJSONParser, XmlParser, TextXmlParser)
    # The name of the body's root element in XML.
    root = "PurchaseOrder"

    def admit(self, request: Request) -> Actor:
        scheme, _space, token = request.META.get("HTTP_AUTHORIZATION", "").strip().partition(" ")
        secret = token.strip() if token and scheme.lower() == "oauth" else presented_key(request)
        try:
            return actor_for_key(secret)
        except Unauthenticated as refusal:
            raise Forbidden(refusal.code, refusal.message) from None

    def refuse(self, refusal: Refusal) -> HttpResponse:
        result = refusal.result if isinstance(refusal, Failure) else failure(str(refusal))
        return self.report(result, refusal.status)

    def report(self, result: Result, status: int = 200) -> HttpResponse:
        return answer(self.request._request, f"{self.root}Result", result, status)

    @property
    def body(self) -> Values:
        # DRF gives an empty QueryDict for a request that has no body.
        if self.request.stream is None or not isinstance(self.request.data, dict):
            raise Refusal("malformed_body", _("Send one %s as the body.") % self.root)
        return self.request.data


class OrdersView(ConcurView):
    @extend_schema(
        operation_id="save_order",
        request=PurchaseOrderSerializer,
        responses=_answers(RESULT_SCHEMA),
    )
    def post(self, request: Request) -> HttpResponse:
        """Create an order and submit it, or update the one that has this number."""
        return self.report(save_order(self.body, actor=self.actor, may_create=True))

    @extend_schema(
        operation_id="update_order",
        request=PurchaseOrderSerializer,
        responses=_answers(RESULT_SCHEMA),
    )
    def put(self, request: Request) -> HttpResponse:
        """Update an order. Once it is issued, that is an amendment. Omitted lines stay."""
        return self.report(save_order(self.body, actor=self.actor, may_create=False))


class OrderView(ConcurView):
    @extend_schema(operation_id="get_order", responses=_answers(PurchaseOrderSerializer))
    def get(self, request: Request, id: str) -> HttpResponse:
        """Read the revision that is in force, by the order's number or its ID."""
        order = get_order(id_by_reference(id, self.actor), actor=self.actor)
        values = render_order(order, extras_of([order.pk], FORMAT))
        values["URI"] = request.build_absolute_uri(reverse("concur:order", args=[order.pk]))
        return answer(request._request, self.root, values)


class ReceiptsView(ConcurView):
    root = "PurchaseOrderReceipt"

    @extend_schema(
        operation_id="set_received",
        request=PurchaseOrderReceiptSerializer,
        responses=_answers(RESULT_SCHEMA),
    )
    def put(self, request: Request) -> HttpResponse:
        """Set how much of a line has been received in all."""
        return self.report(set_received(self.body, actor=self.actor))
