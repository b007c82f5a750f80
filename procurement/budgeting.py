"""What an order takes from budgets, as a function of its state. Nothing here reads or writes.

docs/budgets.md states the rules in words.
"""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from uuid import UUID

from budgets.positions import Place, Position, Use, combined
from foundation.money.parts import worth
from foundation.money.rounding import HUNDRED, ZERO, convert, exact, settle, spread
from procurement.models import OrderLine, PurchaseOrder, Status
from procurement.models.choices import ISSUED
from procurement.progress import is_closed_short

# By cost center, in the order's currency. None stands for what is charged to no cost center.
Charges = defaultdict[UUID | None, Use]


def position_of(order: PurchaseOrder, *, amended: PurchaseOrder | None = None) -> Position:
    """`amended` is the order as its waiting amendment would leave it."""
    if order.status == Status.PENDING_APPROVAL:
        return position_if_submitted(order)
    if order.status not in (*ISSUED, Status.CLOSED):
        return {}

    issued = _position_as_issued(order)
    return combined(issued, _increase(issued, _position_as_issued(amended))) if amended else issued


def position_if_submitted(order: PurchaseOrder) -> Position:
    """A rebate frees nothing for other orders until it is approved."""
    return combined(
        {
            place: Use(pending=max(use.total, ZERO), without_rate=use.without_rate)
            for place, use in _position_as_issued(order).items()
        }
    )


def _increase(now: Position, then: Position) -> Position:
    """By cost center alone, or a new order date would ask for the whole order a second time."""
    taken = {place.cost_center_id: use.total for place, use in now.items()}
    return {
        place: Use(pending=max(use.total - taken.get(place.cost_center_id, ZERO), ZERO))
        for place, use in then.items()
    }


def _position_as_issued(order: PurchaseOrder) -> Position:
    if not order.cost_center_ids:
        return {}

    charges: Charges = defaultdict(Use)
    for line in order.line_list:
        for cost_center_id, use in _shares(line, order):
            charges[cost_center_id or order.cost_center_id] += use
    charges[order.cost_center_id] += _shipping(order)

    converted = _converted(charges, order)
    return combined({Place(pk, order.order_date): use for pk, use in converted if pk})


def _still_to_bill(line: OrderLine, order: PurchaseOrder) -> Decimal:
    """At the order's price, whatever the price at which the rest was invoiced."""
    ordered = ZERO if is_closed_short(line, order) else line.quantity
    expected = max(ordered, line.received_quantity)

    def value(quantity: Decimal) -> Decimal:
        return worth(line.net, line.quantity, quantity, order.currency)

    return value(expected) - value(min(line.invoiced_quantity, expected))


def _shares(line: OrderLine, order: PurchaseOrder) -> Iterator[tuple[UUID | None, Use]]:
    committed, spent, allocations = (
        _still_to_bill(line, order),
        line.invoiced_net,
        line.allocation_list,
    )
    if not allocations:
        yield None, Use(committed=committed, spent=spent)
        return

    weights = [*(each.net for each in allocations), line.unallocated]
    if not line.net:
        percents = [each.percent or ZERO for each in allocations]
        weights = [*percents, HUNDRED - sum(percents, ZERO)]

    # The sum is divided, not each figure, so that invoicing moves no cent between cost centers.
    wholes = spread(committed + spent, weights, order.currency)
    spent_parts = spread(spent, weights, order.currency)
    cost_centers = [*(each.cost_center_id for each in allocations), None]
    for cost_center_id, whole, part in zip(cost_centers, wholes, spent_parts, strict=True):
        yield cost_center_id, Use(committed=whole - part, spent=part)


def _shipping(order: PurchaseOrder) -> Use:
    """A closed order expects shipping only for as long as it expects an invoice."""
    is_expected = order.status != Status.CLOSED or any(
        _still_to_bill(line, order) for line in order.line_list
    )
    unbilled = max(order.shipping - order.invoiced_shipping, ZERO)
    return Use(committed=unbilled if is_expected else ZERO, spent=order.invoiced_shipping)


def _converted(charges: Charges, order: PurchaseOrder) -> list[tuple[UUID | None, Use]]:
    """Likewise the sum is converted, and committed is what spent leaves of it."""
    rate, currency = order.exchange_rate, order.company.currency
    if rate is None:
        return [(pk, Use(without_rate=1)) for pk, use in charges.items() if use]

    with exact():
        total = convert(sum((use.total for use in charges.values()), ZERO), rate, currency)
        wholes = settle(total, [use.total * rate for use in charges.values()], currency)

    converted = []
    for (pk, use), whole in zip(charges.items(), wholes, strict=True):
        spent = convert(use.spent, rate, currency) if use.committed else whole
        converted.append((pk, Use(committed=whole - spent, spent=spent)))
    return converted
