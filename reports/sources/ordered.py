"""What the reports on orders share."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby
from operator import attrgetter
from typing import Any

from django.db.models import Q, QuerySet

from foundation.money.parts import worth
from procurement.models import Matching, OrderLine, PurchaseOrder, Status
from procurement.models.choices import ISSUED
from reports.groupings import VENDOR
from reports.shape import Scope
from reports.sources.splitting import Document, Part

# `progress.needs_receipt`, or receipts are recorded for it all the same.
IS_DELIVERED = Q(unit_price__gte=0) & (
    Q(matching=Matching.THREE_WAY)
    | Q(matching="", order__matching=Matching.THREE_WAY)
    | Q(received_quantity__gt=0)
    | Q(returned_quantity__gt=0)
)
# `progress.is_closed_short`
IS_CLOSED_SHORT = Q(is_closed=True) | Q(order__status=Status.CLOSED, order__closed_itself=False)

_LINE_FIELDS = (
    *("sku", "quantity", "unit_price", "net", "matching", "delivery_date", "is_closed"),
    *("received_quantity", "invoiced_quantity"),
)
_ORDER_FIELDS = (
    *("vendor", "cost_center", "status", "closed_itself", "matching", "currency", "exchange_rate"),
    *("order_date", "delivery_date", "shipping", "invoiced_shipping"),
)


def lines_in(scope: Scope, *further: Status) -> QuerySet[Any]:
    """Of the company's orders that are issued or closed, or have one of the `further` statuses."""
    lines = OrderLine.objects.filter(
        order__company=scope.company, order__status__in=[*ISSUED, Status.CLOSED, *further]
    )
    return scope.narrow(lines, {VENDOR: "order__vendor"}).order_by()


def by_order(lines: QuerySet[OrderLine]) -> Iterator[tuple[PurchaseOrder, list[OrderLine]]]:
    fields = (*_LINE_FIELDS, *(f"order__{name}" for name in _ORDER_FIELDS))
    lines = lines.select_related("order").only(*fields).order_by("order_id", "position")
    for order, own in groupby(lines.iterator(), attrgetter("order")):
        yield order, list(own)


def document_of(order: PurchaseOrder) -> Document:
    return Document(
        order.pk, order.vendor_id, order.order_date, order.currency, order.exchange_rate
    )


def part_between(line: OrderLine, lower: Decimal, upper: Decimal) -> Part:
    """What the quantity from `lower` up to `upper` is worth at the order's price."""

    def value(quantity: Decimal) -> Decimal:
        return worth(line.net, line.quantity, quantity, line.order.currency)

    amount = value(upper) - value(min(lower, upper))
    return Part(amount, line.order.cost_center_id, line.sku_id, line.pk)
