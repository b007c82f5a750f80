"""What a document takes, by cost center and date. Plain values: nothing here reads or writes."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from uuid import UUID

from foundation.money.rounding import ZERO


@dataclass(frozen=True, slots=True, order=True)
class Place:
    cost_center_id: UUID
    day: date


@dataclass(frozen=True, slots=True, kw_only=True)
class Use:
    """Amounts without tax, in the company's currency."""

    pending: Decimal = ZERO
    committed: Decimal = ZERO
    spent: Decimal = ZERO
    # How many documents belong here, and cannot be counted for want of an exchange rate.
    without_rate: int = 0

    @property
    def total(self) -> Decimal:
        return self.pending + self.committed + self.spent

    def __bool__(self) -> bool:
        return any((self.pending, self.committed, self.spent, self.without_rate))

    def __neg__(self) -> "Use":
        return Use(
            pending=-self.pending,
            committed=-self.committed,
            spent=-self.spent,
            without_rate=-self.without_rate,
        )

    def __add__(self, other: "Use") -> "Use":
        return Use(
            pending=self.pending + other.pending,
            committed=self.committed + other.committed,
            spent=self.spent + other.spent,
            without_rate=self.without_rate + other.without_rate,
        )


FIGURES = ("pending", "committed", "spent", "without_rate")

Position = Mapping[Place, Use]


def combined(*positions: Position) -> Position:
    """Their sum, without the places at which it comes to nothing."""
    sums: dict[Place, Use] = {}
    for position in positions:
        for place, use in position.items():
            sums[place] = sums.get(place, Use()) + use
    return {place: use for place, use in sums.items() if use}


def movement(before: Position, after: Position) -> Position:
    return combined(after, {place: -use for place, use in before.items()})
