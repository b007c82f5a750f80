"""What is ordered and has yet to be invoiced, without tax, at the orders' prices."""

from collections.abc import Iterator

from foundation.money.rounding import ZERO
from procurement.models import OrderLine, Progress, Status
from procurement.progress import is_closed_short
from reports.shape import Fact, Scope
from reports.sources.ordered import by_order, document_of, lines_in, part_between
from reports.sources.splitting import Part, split, weights_of


def commitments(scope: Scope) -> Iterator[Fact]:
    lines = lines_in(scope).exclude(
        order__status=Status.CLOSED, order__billing_status=Progress.FULL
    )
    weights = weights_of(scope, lines.values("pk"))

    for order, own in by_order(lines):
        committed = [_still_to_bill(line) for line in own]
        # A closed order expects shipping only for as long as it expects an invoice.
        if order.status != Status.CLOSED or any(part.amount for part in committed):
            shipping = max(order.shipping - order.invoiced_shipping, ZERO)
            committed.append(Part(shipping, order.cost_center_id))
        yield from split(scope, document_of(order), "committed", committed, weights)

        received = [part_between(n, n.invoiced_quantity, n.received_quantity) for n in own]
        yield from split(scope, document_of(order), "received", received, weights)


def _still_to_bill(line: OrderLine) -> Part:
    ordered = ZERO if is_closed_short(line, line.order) else line.quantity
    return part_between(line, line.invoiced_quantity, max(ordered, line.received_quantity))
