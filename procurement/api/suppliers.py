"""The supplier's link to an order, and its responses."""

from uuid import UUID

from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request

from foundation.api.actions import CommentSerializer, OptionalReasonSerializer, action_route
from foundation.api.fields import Attributes, Choice, Flag, Id, Reference, Text
from foundation.api.responses import json_response
from foundation.api.serializers import Serializer
from foundation.errors import NotFound
from procurement.api.actions import SendSerializer
from procurement.api.base import OrderRoutes
from procurement.api.timeline import DeliveryPaging
from procurement.models import Confirmation, SupplierLink, SupplierResponse
from procurement.services import links, responses


class SupplierLinkSerializer(Serializer):
    """Its address is only ever in the supplier's email."""

    is_live = Flag()

    class Meta:
        model = SupplierLink
        fields = ("is_live", "created_at", "expires_at", "revoked_at")


class SupplierResponseSerializer(Serializer):
    answer = Choice([each for each in Confirmation.values if each != Confirmation.UNCONFIRMED])
    line_dates = Attributes(help_text="Proposed delivery dates, by the line's id.")
    recorded_by = Reference("email", allow_null=True, help_text="Null if it came through the link.")

    class Meta:
        model = SupplierResponse
        fields = (
            *("id", "revision", "answer", "name", "comment", "delivery_date", "line_dates"),
            *("recorded_by", "created_at"),
        )


class ConfirmationSerializer(CommentSerializer):
    name = Text(max_length=responses.MAX_NAME_LENGTH, help_text="Who at the supplier confirmed.")


class ApplyDatesSerializer(Serializer):
    response = Id(help_text="The proposal that you saw. If a newer has replaced it, 409.")


class OrderSupplier(OrderRoutes):
    @extend_schema(responses=SupplierResponseSerializer(many=True))
    @action(["GET"], detail=True, pagination_class=DeliveryPaging, url_path="responses")
    def supplier_responses(self, request: Request, pk: UUID) -> HttpResponse:
        """What the supplier has answered, oldest first."""
        answers = self.find(pk).responses.select_related("recorded_by")
        return self.answer_page(answers, SupplierResponseSerializer.render)

    @extend_schema(responses=SupplierLinkSerializer)
    @action(["GET"], detail=True)
    def link(self, request: Request, pk: UUID) -> HttpResponse:
        """The state of the latest link to the supplier's page."""
        order = self.find(pk)
        link = order.supplier_links.last()
        if link is None:
            raise NotFound("no_link", _("No email about %s has carried a link yet.") % order)
        return json_response(SupplierLinkSerializer.render(link))

    revoke_link = action_route(
        "revoke_link",
        links.revoke_link,
        "Stop the supplier's link. Emails then carry none until a new one is sent.",
        OptionalReasonSerializer,
        path="link/revoke",
    )
    send_link = action_route(
        "send_link",
        links.send_new_link,
        "Revoke the supplier's link, and email the order with a new one.",
        SendSerializer,
        path="link/send",
    )
    record_confirmation = action_route(
        "record_confirmation",
        responses.record_confirmation,
        "Record that the supplier confirmed the present revision by phone or by mail.",
        ConfirmationSerializer,
        path="record-confirmation",
    )
    apply_dates = action_route(
        "apply_dates",
        responses.apply_proposed_dates,
        "Amend the order to the delivery dates that the supplier proposed.",
        ApplyDatesSerializer,
        path="apply-dates",
    )
