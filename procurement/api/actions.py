"""Moving an order through its life. Each route answers the order."""

from collections.abc import Callable
from typing import Any
from uuid import UUID

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request

from foundation.api.fields import Text
from foundation.api.serializers import Many, Parsed, Serializer
from foundation.api.versions import expected_version
from foundation.records.comments import MAX_COMMENT_LENGTH
from procurement.api.base import OrderRoutes
from procurement.models import PurchaseOrder
from procurement.services import placing, submission


class CommentSerializer(Serializer):
    comment = Text(max_length=MAX_COMMENT_LENGTH)


class ReasonSerializer(Serializer):
    reason = Text(max_length=MAX_COMMENT_LENGTH, required=True)

    @classmethod
    def parse(cls, data: Any, *, partial: bool = False) -> Parsed:
        """A missing reason is the service's to refuse, after it has checked the order's status."""
        parsed = super().parse(data, partial=True)
        return Parsed({"reason": "", **parsed.values}, parsed.problems)


class OptionalReasonSerializer(Serializer):
    reason = Text(max_length=MAX_COMMENT_LENGTH)


class SendSerializer(Serializer):
    to = Many(Text(), allow_null=True, help_text="If left out, the order's `supplier_emails`.")
    cc = Many(Text(), allow_null=True, help_text="If left out, the order's `cc_emails`.")


def _route(
    name: str,
    service: Callable[..., PurchaseOrder],
    description: str,
    body: type[Serializer] | None = None,
) -> Any:
    """The body's fields are the service's keyword arguments."""
    serializer = body or Serializer

    def handle(self: OrderRoutes, request: Request, pk: UUID) -> HttpResponse:
        version = expected_version(request)
        with serializer.parse(request.data).applied() as values:
            order = service(pk, actor=self.actor, version=version, **values)
        return self.answer(order)

    handle.__name__ = name
    return extend_schema(request=body, description=description)(
        action(["POST"], detail=True)(handle)
    )


class OrderActions(OrderRoutes):
    submit = _route(
        "submit",
        submission.submit_order,
        "Send a draft to its approvers. If no rule applies, it is approved at once.",
    )
    withdraw = _route(
        "withdraw",
        submission.withdraw_order,
        "Take an order back from its approvers. It is a draft again.",
        OptionalReasonSerializer,
    )
    approve = _route(
        "approve",
        submission.approve_order,
        "Approve the open step. The last step approves the order.",
        CommentSerializer,
    )
    reject = _route(
        "reject",
        submission.reject_order,
        "Return the order to whoever raised it.",
        ReasonSerializer,
    )
    place = _route(
        "place",
        placing.place_order,
        "Place an approved order, where the company does not do so on approval.",
    )
    send = _route(
        "send",
        placing.send_order,
        "Email the PDF to the supplier. This also places an approved order.",
        SendSerializer,
    )
    cancel = _route(
        "cancel",
        placing.cancel_order,
        "Call the order off. A supplier who was sent it is told.",
        ReasonSerializer,
    )
    close = _route(
        "close",
        placing.close_order,
        "Expect nothing more. A supplier who was sent the order is told.",
        ReasonSerializer,
    )
    reactivate = _route(
        "reactivate",
        placing.reactivate_order,
        "Undo a cancel or a close.",
        OptionalReasonSerializer,
    )
