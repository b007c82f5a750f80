"""How far an order's lines have been received and invoiced. It only reads the counters."""

from collections.abc import Sequence
from decimal import Decimal

from foundation.money.parts import worth
from foundation.money.rounding import ZERO
from procurement.models import Matching, OrderLine, Progress, PurchaseOrder, Status


def needs_receipt(line: OrderLine, order: PurchaseOrder) -> bool:
    """Nobody receives a rebate."""
    return (line.matching or order.matching) == Matching.THREE_WAY and line.unit_price >= 0


def is_closed_short(line: OrderLine, order: PurchaseOrder) -> bool:
    """A person has said that nothing more is expected."""
    return line.is_closed or (order.status == Status.CLOSED and not order.closed_itself)


def to_receive(line: OrderLine, order: PurchaseOrder) -> Decimal:
    if is_closed_short(line, order) or line.unit_price < 0:
        return ZERO
    return max(line.quantity - line.received_quantity, ZERO)


def invoiceable(line: OrderLine, order: PurchaseOrder) -> Decimal:
    """The quantity that all of a line's invoices together may bill."""
    is_rebate = line.unit_price < 0
    if is_closed_short(line, order) and not is_rebate:
        return line.received_quantity
    return invoiceable_if_open(line, order)


def invoiceable_if_open(line: OrderLine, order: PurchaseOrder) -> Decimal:
    if needs_receipt(line, order):
        return line.received_quantity
    # What went back and was not replaced is not owed, even where no receipt is needed.
    unreplaced = min(line.returned_quantity, max(line.quantity - line.received_quantity, ZERO))
    return max(line.quantity, line.received_quantity) - unreplaced


def to_invoice(line: OrderLine, order: PurchaseOrder) -> Decimal:
    return max(invoiceable(line, order) - line.invoiced_quantity, ZERO)


def takes_receipts(order: PurchaseOrder) -> bool:
    """Where nobody records receipts, the lack of one does not say that goods never came."""
    return any(
        line.received_quantity
        or line.returned_quantity
        or (line.quantity and needs_receipt(line, order))
        for line in order.line_list
    )


def never_came(line: OrderLine) -> Decimal:
    """Ordered, invoiced and not in hand. What was accepted beyond the order was never awaited."""
    if line.unit_price < 0:
        return ZERO
    return max(min(line.invoiced_quantity, line.quantity) - line.received_quantity, ZERO)


def credit_due(order: PurchaseOrder) -> Decimal:
    """What invoiced goods that went back, or were given up on, were billed at, with tax."""

    def due(line: OrderLine) -> Decimal:
        quantity, currency = line.credit_due_quantity, order.currency
        net = worth(line.invoiced_net, line.invoiced_quantity, quantity, currency)
        return max(net + worth(line.tax, line.net, net, currency), ZERO)

    return sum((due(line) for line in order.line_list if line.credit_due_quantity), ZERO)


def is_partly_fulfilled(order: PurchaseOrder) -> bool:
    return (order.receipt_status, order.billing_status) != (Progress.NONE, Progress.NONE)


def receipt_progress(order: PurchaseOrder) -> Progress:
    if not any(line.received_quantity for line in order.line_list):
        return Progress.NONE

    goods = [line for line in order.line_list if line.unit_price >= 0]
    awaited = [line for line in goods if needs_receipt(line, order)] or goods
    return Progress.FULL if _all_received(awaited) else Progress.PARTIAL


def billing_progress(order: PurchaseOrder) -> Progress:
    lines = order.line_list
    if not order.invoiced_shipping and not any(
        line.invoiced_quantity or line.invoiced_net for line in lines
    ):
        return Progress.NONE

    def is_billed(line: OrderLine) -> bool:
        owed = ZERO if line.is_closed else line.quantity
        return line.invoiced_quantity >= max(owed, line.received_quantity)

    return Progress.FULL if all(map(is_billed, lines)) else Progress.PARTIAL


def is_fulfilled(order: PurchaseOrder) -> bool:
    """Nothing is left to receive, to invoice or to credit."""
    return (
        billing_progress(order) == Progress.FULL
        and _all_received([line for line in order.line_list if needs_receipt(line, order)])
        and not any(line.credit_due_quantity for line in order.line_list)
    )


def _all_received(lines: Sequence[OrderLine]) -> bool:
    return all(line.is_closed or line.received_quantity >= line.quantity for line in lines)
