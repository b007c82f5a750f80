"""Moving an order through its life. Each route answers the order."""

from foundation.api.actions import (
    CommentSerializer,
    OptionalReasonSerializer,
    ReasonSerializer,
    action_route,
)
from foundation.api.fields import Text
from foundation.api.serializers import Many, Serializer
from procurement.api.base import OrderRoutes
from procurement.services import placing, rates, submission


class SendSerializer(Serializer):
    to = Many(Text(), allow_null=True, help_text="If left out, the order's `supplier_emails`.")
    cc = Many(Text(), allow_null=True, help_text="If left out, the order's `cc_emails`.")


class OrderActions(OrderRoutes):
    submit = action_route(
        "submit",
        submission.submit_order,
        "Send a draft to its approvers. If no rule applies, it is approved at once.",
    )
    withdraw = action_route(
        "withdraw",
        submission.withdraw_order,
        "Take an order, or its waiting amendment, back from the approvers.",
        OptionalReasonSerializer,
    )
    approve = action_route(
        "approve",
        submission.approve_order,
        "Approve the open step. The last step approves the order, or its waiting amendment.",
        CommentSerializer,
    )
    reject = action_route(
        "reject",
        submission.reject_order,
        "Return the order to whoever raised it, or refuse its waiting amendment.",
        ReasonSerializer,
    )
    place = action_route(
        "place",
        placing.place_order,
        "Place an approved order: one that `awaits_buyer`, or any if approval does not place it.",
    )
    send = action_route(
        "send",
        placing.send_order,
        "Email the PDF to the supplier. This also places an approved order.",
        SendSerializer,
    )
    cancel = action_route(
        "cancel",
        placing.cancel_order,
        "Call the order off. A supplier who was sent it is told.",
        ReasonSerializer,
    )
    close = action_route(
        "close",
        placing.close_order,
        "Expect nothing more. A supplier who was sent the order is told.",
        ReasonSerializer,
    )
    reactivate = action_route(
        "reactivate",
        placing.reactivate_order,
        "Undo a cancel or a close.",
        OptionalReasonSerializer,
    )
    apply_rate = action_route(
        "apply_rate",
        rates.apply_exchange_rate,
        "Give an order that was issued with no exchange rate the one that now covers its date.",
        path="apply-rate",
    )
