"""What an invoice takes from budgets beyond what its orders count as invoiced."""

from collections.abc import Sequence
from decimal import Decimal

from budgets.positions import Place, Position, Use, combined
from foundation.money.rounding import ZERO, convert
from invoices.models import Invoice
from invoices.queries.invoices import orders_of
from procurement.models import PurchaseOrder


def position_of(invoice: Invoice) -> Position:
    if not invoice.is_counted or invoice.is_advance:
        return {}

    orders = orders_of(invoice)
    place = _place(invoice, orders)
    if place is None:
        return {}

    # An order counts a row in another currency at its own price, so the difference belongs here.
    rows = [
        row for row in invoice.line_list if not row.order_line_id or row.order_value is not None
    ]
    shipping = sum((link.shipping for link in invoice.link_list), ZERO)
    net = invoice.sign * sum((row.net for row in rows), ZERO) - shipping

    rate = _rate(invoice)
    if rate is None:
        return {place: Use(without_rate=1)} if net else {}

    spent = convert(net, rate, invoice.company.currency) - _counted_by_orders(invoice, orders)
    return combined({place: Use(spent=spent)})


def _place(invoice: Invoice, orders: Sequence[PurchaseOrder]) -> Place | None:
    """A credit note gives back where the invoice that it corrects took."""
    order = next((each for each in orders if each.cost_center_id), orders[0] if orders else None)
    original = invoice.credits or invoice

    cost_center_id = invoice.cost_center_id or original.cost_center_id
    if order is None:
        return Place(cost_center_id, original.issue_date) if cost_center_id else None

    cost_center_id = cost_center_id or order.cost_center_id
    return Place(cost_center_id, order.order_date) if cost_center_id else None


def _rate(invoice: Invoice) -> Decimal | None:
    original = invoice.credits
    if original and original.currency == invoice.currency:
        return original.order_rate or original.exchange_rate
    return invoice.order_rate or invoice.exchange_rate


def _counted_by_orders(invoice: Invoice, orders: Sequence[PurchaseOrder]) -> Decimal:
    counted = ZERO
    for order in orders:
        values = (
            row.order_value
            for row in invoice.line_list
            if row.order_value and row.order_line and row.order_line.order_id == order.pk
        )
        counted += convert(sum(values, ZERO), order.exchange_rate or ZERO, invoice.company.currency)
    return invoice.sign * counted
