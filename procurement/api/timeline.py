"""What gathers around an order: its PDF, approval, emails, notes and audit trail."""

from uuid import UUID

from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request

from foundation.api.fields import Choice, Flag, Text
from foundation.api.paging import Numbered
from foundation.api.responses import json_response
from foundation.api.serializers import Many, Serializer
from foundation.api.timeline import HistoryRoutes, NoteRoutes
from foundation.errors import NotFound
from foundation.files.downloads import pdf_response, xml_response
from foundation.mail.sending import Result
from procurement.api.approvals import ApprovalSerializer
from procurement.api.base import OrderRoutes
from procurement.models import Delivery
from procurement.queries.approvals import latest_approval
from procurement.queries.documents import order_pdf, order_ubl, pdf_name, sent_pdf, ubl_name
from procurement.queries.orders import get_order
from procurement.services.deliveries import retry_delivery
from procurement.services.notes import add_order_note

_PDF = {(200, "application/pdf"): OpenApiTypes.BINARY}


class RecipientSerializer(Serializer):
    address = Text()
    is_copy = Flag()
    result = Choice([each.value for each in Result], allow_null=True)
    reason = Text()


class DeliverySerializer(Serializer):
    """One email about the order, and what became of it."""

    recipients = Many(RecipientSerializer)
    is_to_supplier = Flag()

    class Meta:
        model = Delivery
        fields = (
            *("id", "kind", "is_to_supplier", "revision", "state", "problem", "recipients"),
            *("has_ubl", "ubl_problem", "comment", "requested_by", "created_at", "finished_at"),
        )


class DeliveryPaging(Numbered):
    ordering = ("position",)


class OrderTimeline(OrderRoutes, HistoryRoutes, NoteRoutes):
    note_service = add_order_note

    @extend_schema(responses=_PDF)
    @action(["GET"], detail=True)
    def pdf(self, request: Request, pk: UUID) -> HttpResponseBase:
        """The PDF that the supplier was sent, or else the order as it would print now."""
        order = get_order(pk, actor=self.actor)
        return pdf_response(order_pdf(order), pdf_name(order))

    @extend_schema(responses={(200, "application/xml"): OpenApiTypes.BINARY})
    @action(["GET"], detail=True)
    def ubl(self, request: Request, pk: UUID) -> HttpResponseBase:
        """The order as Peppol BIS Order 3. A 409 names everything that it lacks for that."""
        order = get_order(pk, actor=self.actor)
        return xml_response(order_ubl(order), ubl_name(order))

    @extend_schema(responses=ApprovalSerializer)
    @action(["GET"], detail=True)
    def approval(self, request: Request, pk: UUID) -> HttpResponse:
        """The order's latest pass through the approval rules, step by step."""
        order = self.find(pk)
        approval = latest_approval(order)
        if approval is None:
            raise NotFound("no_approval", _("No approver has been asked about %s.") % order)
        return json_response(ApprovalSerializer.render(approval))

    @extend_schema(responses=DeliverySerializer(many=True))
    @action(["GET"], detail=True, pagination_class=DeliveryPaging)
    def deliveries(self, request: Request, pk: UUID) -> HttpResponse:
        """Every email about the order, oldest first."""
        return self.answer_page(self.find(pk).deliveries.all(), DeliverySerializer.render)

    @extend_schema(responses=_PDF)
    @action(["GET"], detail=True, url_path="deliveries/<uuid:delivery_id>/pdf")
    def delivery_pdf(self, request: Request, pk: UUID, delivery_id: UUID) -> HttpResponseBase:
        """The very file that one email carried."""
        order = self.find(pk)
        return pdf_response(sent_pdf(order, delivery_id), pdf_name(order))

    @extend_schema(request=None)
    @action(["POST"], detail=True, url_path="deliveries/<uuid:delivery_id>/retry")
    def retry(self, request: Request, pk: UUID, delivery_id: UUID) -> HttpResponse:
        """Try an email again, for those alone whom it did not reach."""
        with Serializer.parse(request.data).applied():
            order = retry_delivery(pk, delivery_id, actor=self.actor)
        return self.answer(order)
