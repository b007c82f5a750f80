"""Pairs an invoice's lines with its orders': by line reference, and then by part number."""

from collections import defaultdict, deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeVar
from uuid import UUID

from invoices.queries.duplicates import number_key
from procurement.models import OrderLine, PurchaseOrder

K = TypeVar("K")


@dataclass(frozen=True, slots=True, kw_only=True)
class Clue:
    """What an invoice's line says about the order's."""

    order_id: UUID | None = None
    reference: str
    part_number: str
    item_code: str
    quantity: Decimal
    unit_price: Decimal | None


def pair_lines(clues: Mapping[K, Clue], orders: Sequence[PurchaseOrder]) -> dict[K, UUID]:
    index = _Index(orders)
    paired = {}
    # All references first, so that a part number does not take a line that another row names.
    for find in (index.by_reference, index.by_code):
        for key, clue in clues.items():
            if key not in paired and (line := find(clue)):
                paired[key] = line.pk
                index.left[line.pk] -= clue.quantity
    return paired


class _Index:
    def __init__(self, orders: Sequence[PurchaseOrder]) -> None:
        self.only_order = orders[0].pk if len(orders) == 1 else None
        self.left: dict[UUID, Decimal] = {}
        self.numbered: dict[tuple[UUID | None, str], OrderLine] = {}
        self.coded: dict[tuple[object, ...], deque[OrderLine]] = defaultdict(deque)

        for order in orders:
            for line in order.line_list:
                self._add(line)

    def by_reference(self, clue: Clue) -> OrderLine | None:
        """A bare line number says nothing where there are several orders."""
        return self.numbered.get((clue.order_id or self.only_order, clue.reference.lstrip("0")))

    def by_code(self, clue: Clue) -> OrderLine | None:
        """Of several lines for one part: at the same price, the first with something to bill."""
        for code in filter(None, (clue.part_number, clue.item_code)):
            for price in (clue.unit_price, None):
                if lines := self.coded.get((clue.order_id, number_key(code), price)):
                    while len(lines) > 1 and self.left[lines[0].pk] <= 0:
                        lines.popleft()
                    return lines[0]
        return None

    def _add(self, line: OrderLine) -> None:
        self.left[line.pk] = line.quantity - line.invoiced_quantity
        self.numbered[line.order_id, str(line.position)] = line
        if external_id := line.external_id.lstrip("0"):
            self.numbered.setdefault((line.order_id, external_id), line)

        for code in {number_key(each) for each in (line.part_number, line.item_code) if each}:
            for order_id in (line.order_id, None):
                for price in (line.unit_price, None):
                    self.coded[order_id, code, price].append(line)
