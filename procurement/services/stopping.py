"""For callers to whom an order is either in force or stopped, however far it has got.

To them an order that closed itself is still in force: its goods can still arrive.
"""

from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from foundation.errors import Conflict
from foundation.records.comments import clean_comment
from organization.access import Actor
from procurement import lifecycle, progress
from procurement.inputs import OrderInput
from procurement.lifecycle import Action
from procurement.models import PurchaseOrder, Status
from procurement.services import fulfillment
from procurement.services.amendments import amend_order
from procurement.services.placing import cancel_order, close, close_order, reactivate_order
from procurement.services.storage import lock_order


def is_stopped(order: PurchaseOrder) -> bool:
    """A person has cancelled or closed it."""
    return order.status in (Status.CANCELLED, Status.CLOSED) and not order.closed_itself


@transaction.atomic
def stop_order(order_id: UUID, *, actor: Actor, reason: str) -> PurchaseOrder:
    """Cancel an order, or close it if anything has been received or invoiced."""
    order = _lock(order_id, Action.CANCEL, actor)
    if is_stopped(order) or not progress.is_partly_fulfilled(order):
        return cancel_order(order_id, actor=actor, reason=reason)
    if not order.closed_itself:
        return close_order(order_id, actor=actor, reason=reason)

    close(order, actor=actor, reason=clean_comment(reason, "reason", required=True))
    return order


@transaction.atomic
def resume_order(order_id: UUID, *, actor: Actor) -> PurchaseOrder:
    """Undo `stop_order`. An order that had closed itself does so again."""
    order = _lock(order_id, Action.REACTIVATE, actor)
    if not is_stopped(order):
        message = _("%s is not cancelled, so there is nothing to reactivate.")
        raise Conflict("wrong_status", message % order)

    order = reactivate_order(order_id, actor=actor)
    fulfillment.close_or_reopen(order)
    return order


@transaction.atomic
def reopen_and_amend(
    order_id: UUID, data: OrderInput, *, actor: Actor, reason: str
) -> PurchaseOrder:
    """`amend_order`, also for an order that has closed itself."""
    if _lock(order_id, Action.AMEND, actor).closed_itself:
        reactivate_order(order_id, actor=actor, reason=reason)
    return amend_order(order_id, data, actor=actor, reason=reason)


def _lock(order_id: UUID, action: Action, actor: Actor) -> PurchaseOrder:
    order = lock_order(order_id, actor=actor)
    actor.require(lifecycle.permission_for(order, action, actor))
    return order
