"""What a document would leave of each budget that it touches. Pages and the check both ask."""

from dataclasses import dataclass
from decimal import Decimal
from uuid import UUID

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from budgets.models import Budget, Control
from budgets.positions import Position
from budgets.queries import budgets_at, with_figures
from foundation.money.formats import format_money
from foundation.money.rounding import ZERO


@dataclass(frozen=True, slots=True)
class Effect:
    budget: Budget
    # What is asked of the budget, and what it has for that. A negative request gives back.
    requested: Decimal
    available: Decimal

    @property
    def left(self) -> Decimal:
        return self.available - self.requested

    @property
    def shortfall(self) -> Decimal:
        """What the budget would have to be raised by. Taking less is never short of anything."""
        return max(-self.left, ZERO) if self.requested > 0 else ZERO

    @property
    def is_blocked(self) -> bool:
        return bool(self.shortfall) and self.budget.control == Control.BLOCK

    @property
    def warning(self) -> str:
        if not self.shortfall:
            return ""

        message = _(
            "This takes %(requested)s of the budget “%(budget)s”, which has %(available)s "
            "available for it: %(shortfall)s short."
        )
        words = {
            name: format_money(getattr(self, name), self.budget.currency)
            for name in ("requested", "available", "shortfall")
        }
        return message % {**words, "budget": self.budget}


def effects_of(company_id: UUID, request: Position, *, posted: Position) -> list[Effect]:
    """`posted` is as much of the request as the ledger holds already."""
    return effects_on(budgets_at(company_id, request), request, posted=posted) if request else []


def effects_on(budgets: QuerySet[Budget], request: Position, *, posted: Position) -> list[Effect]:
    return [
        Effect(budget, requested, budget.available + _within(budget, posted))
        for budget in with_figures(budgets)
        if (requested := _within(budget, request))
    ]


def _within(budget: Budget, position: Position) -> Decimal:
    return sum((use.total for place, use in position.items() if budget.covers(place)), ZERO)
