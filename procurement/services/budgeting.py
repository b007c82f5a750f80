"""Posting a locked order to the budget ledger, after each step that can change what it takes."""

from budgets.positions import Position
from budgets.services.control import check
from budgets.services.ledger import post
from foundation.outbox.services import publish
from foundation.records.snapshots import Change
from organization.access import Actor
from procurement import events
from procurement.models import PurchaseOrder
from procurement.queries.budgeting import amendment_request, current_position


def post_order(order: PurchaseOrder, event: str, *, actor: Actor, cause: str = "") -> Position:
    """Returns what moved. An order that has no cost center costs no query."""
    if not order.cost_center_ids and not order.pending_revision:
        return {}
    return post(order, current_position(order), event, actor=actor, cause=cause)


def post_within_budget(order: PurchaseOrder, event: str, *, actor: Actor) -> None:
    """For a step by which a person asks for more."""
    moved = post_order(order, event, actor=actor)
    check(order, moved, posted=moved, actor=actor)


def post_proposal(order: PurchaseOrder, amended: PurchaseOrder, *, actor: Actor) -> None:
    """Hold a waiting amendment's increase, and check all that it would do, a new date included."""
    moved = post_order(order, "amendment_proposed", actor=actor)
    check(order, amendment_request(order, amended), posted=moved, actor=actor)


def post_amendment(
    order: PurchaseOrder, change: Change, *, is_reduction: bool, actor: Actor
) -> None:
    """For one that has just come into force. What it held while it waited is not asked again."""
    moved = post_revision(order, "amended", actor=actor)
    # Rounding can shift a cent between cost centers, which is no reason to refuse a reduction.
    if not is_reduction or "order_date" in change.after:
        check(order, moved, posted=moved, actor=actor)

    if change.after.keys() & {"cost_center", "order_date", "exchange_rate"}:
        publish(events.ORDER_RECODED, order_id=order.pk)


def post_revision(order: PurchaseOrder, event: str, *, actor: Actor) -> Position:
    """Once an amendment ends, the ledger may hold cost centers that the order does not name."""
    return post(order, current_position(order), event, actor=actor)
