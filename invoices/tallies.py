"""What has been billed of an order's line, and what a further part of it is worth."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from uuid import UUID

from django.db.models import QuerySet

from foundation.money.currencies import minor_unit
from foundation.money.parts import worth
from foundation.money.rounding import ZERO, exact
from invoices.models import InvoiceKind, InvoiceLine
from procurement.models import OrderLine, PurchaseOrder

# What up to 2,000 converted rows can be out by, together.
_CONVERSION_ERROR = Decimal("1e-7")


@dataclass(frozen=True, slots=True)
class Tally:
    """Rows for one order line, added up. A credit note's rows count negatively."""

    quantity: Decimal = ZERO
    net: Decimal = ZERO
    tax: Decimal = ZERO
    price_variance: Decimal = ZERO
    rows: int = 0
    # Only with a row in another unit: what `quantity` was rounded by.
    rounded_off: Decimal | None = None

    def __add__(self, other: "Tally") -> "Tally":
        quantity, rounded_off = self.quantity + other.quantity, None
        if self.rounded_off is not None or other.rounded_off is not None:
            unrounded = quantity + (self.rounded_off or ZERO) + (other.rounded_off or ZERO)
            quantity = _made_whole(unrounded)
            rounded_off = unrounded - quantity

        return Tally(
            quantity,
            self.net + other.net,
            self.tax + other.tax,
            self.price_variance + other.price_variance,
            self.rows + other.rows,
            rounded_off,
        )

    @classmethod
    def of(cls, line: InvoiceLine, sign: int) -> "Tally":
        quantity = ZERO if line.is_price_correction else quantity_on_order(line)
        rounded_off = None if line.order_quantity is None else ZERO
        return cls(
            sign * quantity, sign * line.net, sign * line.tax, line.price_variance, 1, rounded_off
        )


Tallies = defaultdict[UUID, Tally]


def quantity_on_order(line: InvoiceLine) -> Decimal:
    return line.quantity if line.order_quantity is None else line.order_quantity


def _made_whole(quantity: Decimal) -> Decimal:
    """Three times four pieces are one box of twelve, though each is kept as 0.3333333333."""
    with exact():
        whole = round(quantity, 6)
    return whole if abs(quantity - whole) <= _CONVERSION_ERROR else quantity


def tally(lines: QuerySet[InvoiceLine], *, in_order_currency: bool = False) -> Tallies:
    """By order line, in one query. SQLite cannot add quantities, so Python does."""
    tallies: Tallies = defaultdict(Tally)
    columns = ("quantity", "net", "tax", "price_variance", "is_price_correction", "order_value")
    rows = lines.exclude(order_line=None).order_by()

    for row in rows.values_list("order_line", "invoice__kind", "order_quantity", *columns):
        line_id, kind, converted, quantity, net, tax, variance, is_correction, order_value = row
        quantity, rounded_off = (quantity, None) if converted is None else (converted, ZERO)
        if in_order_currency and order_value is not None:
            net, tax = order_value, ZERO
        sign = -1 if kind == InvoiceKind.CREDIT_NOTE else 1
        tallies[line_id] += Tally(
            ZERO if is_correction else sign * quantity,
            sign * net,
            sign * tax,
            variance,
            1,
            rounded_off,
        )
    return tallies


def billed_on(orders: Iterable[PurchaseOrder]) -> Tallies:
    """What the invoices and credit notes that count have billed."""
    lines = InvoiceLine.objects.filter(order_line__order__in=orders, invoice__is_counted=True)
    return tally(lines, in_order_currency=True)


def next_part(
    line: OrderLine, before: Tally, quantity: Decimal, currency: str
) -> tuple[Decimal, Decimal]:
    """The net amount and the tax of `quantity` more, such that the parts add up to the line.

    A price that was amended is for what is not yet invoiced, so only rounding is carried over.
    """

    def so_far(amount: Decimal, more: Decimal = ZERO) -> Decimal:
        return worth(amount, line.quantity, before.quantity + more, currency)

    if not line.quantity:
        return worth(line.unit_price, Decimal(1), quantity, currency), ZERO
    rounding = minor_unit(currency) * before.rows
    net = so_far(line.net, quantity) - so_far(line.net)

    carried = before.net - before.price_variance - so_far(line.net)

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
