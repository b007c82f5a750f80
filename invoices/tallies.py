"""What has been billed of an order's line, and what a further part of it is worth."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from uuid import UUID

from django.db.models import QuerySet

from foundation.money.currencies import minor_unit
from foundation.money.parts import worth
from foundation.money.rounding import ZERO
from invoices.models import InvoiceKind, InvoiceLine
from procurement.models import OrderLine, PurchaseOrder


@dataclass(frozen=True, slots=True)
class Tally:
    """Rows for one order line, added up. A credit note's rows count negatively."""

    quantity: Decimal = ZERO
    net: Decimal = ZERO
    tax: Decimal = ZERO
    price_variance: Decimal = ZERO
    rows: int = 0

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            self.quantity + other.quantity,
            self.net + other.net,
            self.tax + other.tax,
            self.price_variance + other.price_variance,
            self.rows + other.rows,
        )

    @classmethod
    def of(cls, line: InvoiceLine, sign: int) -> "Tally":
        quantity = ZERO if line.is_price_correction else line.quantity
        return cls(sign * quantity, sign * line.net, sign * line.tax, line.price_variance, 1)


Tallies = defaultdict[UUID, Tally]


def tally(lines: QuerySet[InvoiceLine], *, in_order_currency: bool = False) -> Tallies:
    """By order line, in one query. SQLite cannot add quantities, so Python does."""
    tallies: Tallies = defaultdict(Tally)
    columns = ("quantity", "net", "tax", "price_variance", "is_price_correction", "order_value")
    rows = lines.exclude(order_line=None).order_by()

    for line_id, kind, *values in rows.values_list("order_line", "invoice__kind", *columns):
        quantity, net, tax, variance, is_correction, order_value = values
        if in_order_currency and order_value is not None:
            net, tax = order_value, ZERO
        sign = -1 if kind == InvoiceKind.CREDIT_NOTE else 1
        tallies[line_id] += Tally(
            ZERO if is_correction else sign * quantity, sign * net, sign * tax, variance, 1
        )
    return tallies


def billed_on(orders: Iterable[PurchaseOrder]) -> Tallies:
    """What the invoices and credit notes that count have billed."""
    lines = InvoiceLine.objects.filter(order_line__order__in=orders, invoice__is_counted=True)
    return tally(lines, in_order_currency=True)


def next_part(
    line: OrderLine, before: Tally, quantity: Decimal, currency: str
) -> tuple[Decimal, Decimal]:
    """The net amount and the tax of `quantity` more, such that the parts add up to the line."""

    def so_far(amount: Decimal, more: Decimal = ZERO) -> Decimal:
        return worth(amount, line.quantity, before.quantity + more, currency)

    if not line.quantity:
        return worth(line.unit_price, Decimal(1), quantity, currency), ZERO
    rounding = minor_unit(currency) * before.rows
    net = so_far(line.net, quantity) - so_far(line.net)

    # Earlier parts took more than their share if the price has been lowered since. A price that
    # they undercut is no license to bill more now.
    carried = before.net - before.price_variance - so_far(line.net)
    if carried > rounding and net > 0:
        net = max(net - carried, ZERO)
        return net, worth(line.tax, line.net, net, currency)

    tax = so_far(line.tax, quantity) - so_far(line.tax)
    carried_tax = before.tax - so_far(line.tax)
    if quantity:
        net -= carried if abs(carried) <= rounding else ZERO
        tax -= carried_tax if abs(carried_tax) <= rounding else ZERO
    return net, tax


def billed_part(billed: Tally, quantity: Decimal, currency: str) -> tuple[Decimal, Decimal]:
    """The net amount and the tax at which `quantity` of what was billed was billed."""
    return (
        worth(billed.net, billed.quantity, quantity, currency),
        worth(billed.tax, billed.quantity, quantity, currency),
    )
