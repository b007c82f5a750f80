"""Received never goes below zero, or above what was ordered and is tolerated."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from uuid import UUID

from django.utils.translation import gettext as _

from foundation.errors import Problem
from foundation.locales import format_day
from foundation.money.formats import format_number
from foundation.money.rounding import HUNDRED, LIMIT, exact
from foundation.money.validators import too_large
from foundation.parties.tolerances import tolerances_of
from procurement.models import OrderLine, Receipt, ReceiptLine


def quantities_of(receipt: Receipt) -> dict[OrderLine, Decimal]:
    """What the receipt adds to each order line, with all its rows for that line together."""
    quantities: dict[OrderLine, Decimal] = defaultdict(Decimal)
    for line in receipt.line_list:
        quantities[line.order_line] += receipt.signed(line.quantity)
    return dict(quantities)


def excess_problems(receipt: Receipt) -> Iterator[Problem]:
    order = receipt.order
    tolerated = tolerances_of(order.company, order.vendor).over_receipt_percent
    last_row = {line.order_line: index for index, line in enumerate(receipt.line_list)}

    for line, quantity in quantities_of(receipt).items():
        if found := _excess(line, quantity, tolerated):
            yield Problem(("lines", last_row[line], "quantity"), *found)


def early_return_problems(receipt: Receipt) -> Iterator[Problem]:
    """Goods cannot leave before they came, nor leave too few for a return that is dated later."""
    quantities = quantities_of(receipt)
    moves: dict[UUID, dict[date, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    later = ReceiptLine.objects.filter(
        receipt__order=receipt.order, receipt__received_on__gt=receipt.received_on
    )
    for row in later.select_related("receipt"):
        moves[row.order_line_id][row.receipt.received_on] += row.receipt.signed(row.quantity)

    message = _(
        "%(line)s had fewer than %(quantity)s to return before %(day)s. Date it then or later."
    )
    for line, quantity in quantities.items():
        left = line.received_quantity + quantity
        for day, moved in sorted(moves[line.pk].items(), reverse=True):
            left -= moved
            if left < 0:
                words = {"line": line, "quantity": format_number(-quantity), "day": format_day(day)}
                yield Problem(("received_on",), "before_receipt", message % words)
                break


def _excess(line: OrderLine, quantity: Decimal, tolerated: Decimal) -> tuple[str, str] | None:
    with exact():
        most = line.quantity * (HUNDRED + tolerated) / HUNDRED
        after = line.received_quantity + quantity
        in_stock_units = abs(quantity) * line.pack_size
    words = {
        "line": line,
        "ordered": format_number(line.quantity),
        "received": format_number(line.received_quantity),
        "now": format_number(abs(quantity)),
    }

    if after < 0:
        message = _(
            "%(line)s has %(received)s received, so returning %(now)s is %(excess)s too many. "
            "Return at most %(received)s."
        )
        return "over_return", message % {**words, "excess": format_number(-after)}
    if quantity > 0 and line.is_closed:
        return "line_closed", _("%s is closed. Have a buyer reopen it first.") % line
    if quantity > 0 and after > most:
        message = _(
            "%(line)s orders %(ordered)s and %(received)s are received, so %(now)s more is "
            "%(excess)s too many. Receive less, or have a buyer amend the order."
        )
        return "over_receipt", message % {**words, "excess": format_number(after - most)}
    if max(after, in_stock_units, line.returned_quantity - quantity) > LIMIT:
        return "too_large", too_large()
    return None
