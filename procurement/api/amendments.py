"""Changing an issued order: its revisions, and closing one line short."""

from uuid import UUID

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request

from foundation.api.actions import OptionalReasonSerializer, ReasonSerializer, action_route
from foundation.api.fields import Reference, Text, Value
from foundation.api.paging import OldestFirst
from foundation.api.serializers import Many, Serializer
from foundation.api.versions import expected_version
from foundation.records.snapshots import Change
from procurement.amending.difference import difference_of
from procurement.api.base import OrderRoutes
from procurement.api.inputs import drop_old_skus, order_input
from procurement.api.serializers import Lines, OrderLineSerializer, OrderSerializer
from procurement.inputs import MAX_LINES
from procurement.models import Amendment
from procurement.queries.orders import get_order
from procurement.services import lines as line_services
from procurement.services.amendments import amend_order


class AmendSerializer(ReasonSerializer, OrderSerializer):
    """What is to change. The vendor, the currency and the number are fixed."""

    lines = Lines(
        OrderLineSerializer,
        limit=MAX_LINES,
        help_text="A line that is left out stays. To drop one, set its quantity to 0.",
    )

    class Meta(OrderSerializer.Meta):
        fields = ("reason", *OrderSerializer.Meta.fields)


class FieldChangeSerializer(Serializer):
    label = Text()  # type: ignore[assignment]
    before = Text()
    after = Text()


class Difference(Many):
    def show(self, value: Change, currency: str) -> list[object]:
        return super().show(difference_of(value, currency=currency), currency)


class AmendmentSerializer(Serializer):
    """One that is rejected or withdrawn leaves its revision's number to the next."""

    created_by = Reference("email", allow_null=True)
    difference = Difference(FieldChangeSerializer, source="change", help_text="For people.")
    before = Value(source="change.before", help_text="The values that change, as they were.")
    after = Value(source="change.after")

    class Meta:
        model = Amendment
        fields = (
            *("revision", "state", "reason", "created_by", "created_at", "decided_at"),
            *("total_before", "total_after", "difference", "before", "after"),
        )

    def currency_of(self, instance: Amendment) -> str:
        return instance.order.currency


class OrderAmendments(OrderRoutes):
    @extend_schema(request=AmendSerializer)
    @action(["POST"], detail=True)
    def amend(self, request: Request, pk: UUID) -> HttpResponse:
        """Revise an issued order. While that waits for approval, `pending_revision` is set."""
        parsed = AmendSerializer.parse(request.data)
        reason, version = parsed.values.pop("reason"), expected_version(request)
        if "lines" in parsed.values:
            drop_old_skus(parsed.values, get_order(pk, actor=self.actor))

        with parsed.applied() as values:
            data = order_input(values)
            order = amend_order(pk, data, actor=self.actor, reason=reason, version=version)
        return self.answer(order)

    @extend_schema(responses=AmendmentSerializer(many=True))
    @action(["GET"], detail=True, pagination_class=OldestFirst)
    def amendments(self, request: Request, pk: UUID) -> HttpResponse:
        """Every amendment with its difference, oldest first."""
        amendments = self.find(pk).amendments.select_related("created_by")
        return self.answer_page(amendments, AmendmentSerializer.render)

    close_line = action_route(
        "close_line",
        line_services.close_line,
        "Expect no more of one line. What was received of it can still be invoiced.",
        ReasonSerializer,
        path="lines/<uuid:line_id>/close",
    )
    reopen_line = action_route(
        "reopen_line",
        line_services.reopen_line,
        "Expect the rest of a closed line after all.",
        OptionalReasonSerializer,
        path="lines/<uuid:line_id>/reopen",
    )
