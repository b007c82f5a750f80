"""The orders that every system is given, and what each must be able to do with them."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from typing import Any, Protocol

VENDOR = "Example Supplies"
SKUS = 100
TAX_PERCENT = 10
PAGE = 50


@dataclass(frozen=True, slots=True)
class Line:
    sku: int
    quantity: int
    unit_price: Decimal


@dataclass(frozen=True, slots=True)
class Order:
    """What a system answered about one order. A list leaves `lines` at 0."""

    id: Any
    total: Decimal
    vendor: str
    lines: int = 0


class System(Protocol):
    def create(self, lines: Sequence[Line]) -> Order: ...

    def read(self, order_id: Any) -> Order: ...

    def newest(self) -> list[Order]:
        """A page of orders, with vendor and total."""

    def place(self, order_id: Any) -> Order:
        """Submit a draft and place it."""

    def worker_megabytes(self) -> int: ...


class WrongAnswer(Exception):
    pass


@cache
def lines_of(count: int) -> tuple[Line, ...]:
    """Priced in tenths, so that the tax is exact however a system rounds it."""
    return tuple(Line(n % SKUS, n % 7 + 1, Decimal(123 + n % 50) / 10) for n in range(count))


@cache
def total_of(count: int) -> Decimal:
    net = sum((line.quantity * line.unit_price for line in lines_of(count)), Decimal(0))
    return net * (100 + TAX_PERCENT) / 100


def check(order: Order, count: int, *, is_listed: bool = False) -> Order:
    expected = Order(order.id, total_of(count), VENDOR, 0 if is_listed else count)
    if order != expected:
        raise WrongAnswer(f"Expected {expected}, got {order}.")
    return order
