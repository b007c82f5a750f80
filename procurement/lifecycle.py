"""Every change of status that an order can make, and who may ask for it."""

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from foundation.errors import Conflict, Refusal
from organization.access import Actor
from organization.roles import Permission
from procurement.models import PurchaseOrder, Status
from procurement.models.choices import EDITABLE, ISSUED
from procurement.progress import is_partly_fulfilled, to_receive


class Action(models.TextChoices):
    """Each label completes the sentence "It cannot be …"."""

    EDIT = "edit", _("edited")
    DELETE = "delete", _("deleted")
    SUBMIT = "submit", _("submitted")
    WITHDRAW = "withdraw", _("withdrawn")
    APPROVE = "approve", _("approved")
    REJECT = "reject", _("rejected")
    PLACE = "place", _("placed")
    SEND = "send", _("sent")
    CANCEL = "cancel", _("cancelled")
    CLOSE = "close", _("closed")
    REACTIVATE = "reactivate", _("reactivated")
    AMEND = "amend", _("amended")
    REOPEN_LINE = "reopen_line", _("given a line back")
    RECEIVE = "receive", _("received against")
    RETURN = "return", _("returned against")
    APPLY_RATE = "apply_rate", _("given an exchange rate")


_OPEN = (*EDITABLE, Status.PENDING_APPROVAL, *ISSUED)

# For each action: the statuses that allow it, and those that it may lead to.
TRANSITIONS: dict[Action, tuple[tuple[Status, ...], tuple[Status, ...]]] = {
    Action.EDIT: (EDITABLE, ()),
    Action.DELETE: ((Status.DRAFT,), ()),
    Action.SUBMIT: (EDITABLE, (Status.PENDING_APPROVAL,)),
    Action.WITHDRAW: ((Status.PENDING_APPROVAL,), (Status.DRAFT,)),
    Action.APPROVE: ((Status.PENDING_APPROVAL,), (Status.APPROVED,)),
    Action.REJECT: ((Status.PENDING_APPROVAL,), (Status.REJECTED,)),
    Action.PLACE: ((Status.APPROVED,), (Status.ORDERED,)),
    Action.SEND: (ISSUED, ()),
    Action.CANCEL: (_OPEN, (Status.CANCELLED,)),
    Action.CLOSE: (ISSUED, (Status.CLOSED,)),
    Action.REACTIVATE: ((Status.CLOSED, Status.CANCELLED), _OPEN),
    Action.AMEND: (ISSUED, ()),
    Action.REOPEN_LINE: (ISSUED, ()),
    Action.RECEIVE: (ISSUED, ()),
    Action.RETURN: ((*ISSUED, Status.CLOSED), ()),
    Action.APPLY_RATE: ((*ISSUED, Status.CLOSED), ()),
}

# While an amendment waits, these decide it instead, and leave the status alone.
DECISIONS = (Action.APPROVE, Action.REJECT, Action.WITHDRAW)
_WITH_SUPPLIER = (Action.PLACE, Action.SEND, Action.CLOSE, Action.AMEND, Action.REOPEN_LINE)

_ADVICE = {
    Status.DRAFT: _("Submit it first."),
    Status.REJECTED: _("Edit it and submit it again."),
    Status.PENDING_APPROVAL: _("Wait for the decision, or withdraw it."),
    Status.CLOSED: _("Reactivate it first."),
    Status.CANCELLED: _("Reactivate it first."),
}


def move(order: PurchaseOrder, action: Action, to: str) -> None:
    """The only place that sets an order's status."""
    sources, targets = TRANSITIONS[action]
    if order.status not in sources or to not in targets:
        raise _wrong_status(order, action)

    order.reopens_as = order.status if to in (Status.CLOSED, Status.CANCELLED) else ""
    order.status, order.closed_itself = to, False


def require(order: PurchaseOrder, action: Action, actor: Actor) -> None:
    if refusal := obstacle(order, action, actor):
        raise refusal


def obstacle(order: PurchaseOrder, action: Action, actor: Actor) -> Refusal | None:
    """Why the actor cannot do this now. Pages ask the same question to draw their buttons."""
    if refusal := actor.refusal(permission_for(order, action, actor)):
        return refusal
    if order.status not in TRANSITIONS[action][0] and not _is_exception(order, action):
        return _wrong_status(order, action)

    if action == Action.DELETE and order.submitted_at:
        message = gettext("%s has been submitted before, so it is kept. Cancel it instead.")
        return Conflict("order_was_submitted", message % order)
    if action == Action.CANCEL and is_partly_fulfilled(order):
        message = gettext("%s has receipts or invoices. Close it instead.")
        return Conflict("order_partly_fulfilled", message % order)
    if action == Action.APPLY_RATE and order.exchange_rate is not None:
        return Conflict("has_rate", gettext("%s has an exchange rate, and keeps it.") % order)
    # A waiting amendment was priced without the rate.
    if action in (Action.AMEND, Action.APPLY_RATE) and order.pending_revision:
        message = gettext("An amendment of %s waits for approval. Wait for it, or withdraw it.")
        return Conflict("amendment_pending", message % order)
    return None


def permission_for(order: PurchaseOrder, action: Action, actor: Actor) -> Permission:
    if action in (Action.APPROVE, Action.REJECT):
        return Permission.APPROVE
    if action in (Action.RECEIVE, Action.RETURN):
        return Permission.RECEIVE
    if action == Action.APPLY_RATE:
        return Permission.APPLY_RATES

    # Once the supplier may be involved, a requester's own order is the buyers' to manage.
    involves_supplier = action in _WITH_SUPPLIER or (
        order.is_approved and action in (Action.CANCEL, Action.REACTIVATE, Action.WITHDRAW)
    )
    is_own = actor.user is not None and order.created_by_id == actor.user_id
    return Permission.RAISE_ORDERS if is_own and not involves_supplier else Permission.MANAGE_ORDERS


def _is_exception(order: PurchaseOrder, action: Action) -> bool:
    if action in (Action.RECEIVE, Action.CLOSE) and order.closed_itself:
        # An order that needs no receipt closes once it is invoiced, but its goods are still due.
        return any(to_receive(line, order) for line in order.line_list)
    return action in DECISIONS and order.pending_revision is not None


def _wrong_status(order: PurchaseOrder, action: Action) -> Conflict:
    status = Status(order.status)
    message = gettext("%(order)s cannot be %(done)s: its status is “%(status)s”.") % {
        "order": order,
        "done": action.label,
        "status": status.label,
    }
    is_repeat = status in TRANSITIONS[action][1]
    advice = "" if is_repeat else _ADVICE.get(status, "")
    if action == Action.EDIT and status in ISSUED:
        advice = _("Amend it instead.")
    return Conflict("wrong_status", f"{message} {advice}".strip())
