"""What an order takes from budgets now, and what it would leave of them."""

from budgets.effects import Effect, effects_of
from budgets.positions import Position, movement
from budgets.queries import budgets_at
from procurement.amending.revising import as_amended
from procurement.budgeting import position_if_submitted, position_of
from procurement.models import AmendmentState, PurchaseOrder


def current_position(order: PurchaseOrder) -> Position:
    """What the ledger should hold for it."""
    return position_of(order, amended=_as_proposed(order))


def budget_effects(order: PurchaseOrder) -> list[Effect]:
    """Of a draft if it were submitted, of a waiting amendment, or else of the order as it is."""
    if order.is_editable:
        return effects_of(order.company_id, position_if_submitted(order), posted={})
    if amended := _as_proposed(order):
        held = movement(position_of(order), position_of(order, amended=amended))
        return effects_of(order.company_id, amendment_request(order, amended), posted=held)

    position = position_of(order)
    return effects_of(order.company_id, position, posted=position)


def amendment_effects(order: PurchaseOrder, amended: PurchaseOrder) -> list[Effect]:
    """Of an amendment that has not been made yet."""
    return effects_of(order.company_id, amendment_request(order, amended), posted={})


def amendment_request(order: PurchaseOrder, amended: PurchaseOrder) -> Position:
    return movement(position_of(order), position_of(amended))


def budget_needs_rate(order: PurchaseOrder) -> bool:
    if order.exchange_rate is not None:
        return False
    return budgets_at(order.company_id, position_if_submitted(order)).exists()


def _as_proposed(order: PurchaseOrder) -> PurchaseOrder | None:
    if not order.pending_revision:
        return None
    # A reader holds no lock, so the amendment may have been decided a moment ago.
    waiting = order.amendments.filter(state=AmendmentState.PENDING).first()
    return as_amended(order, waiting.change) if waiting else None
