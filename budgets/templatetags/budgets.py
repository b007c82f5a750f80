"""The bar that shows how much of a budget is used."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django import template

from budgets.effects import Effect
from budgets.models import Budget
from foundation.money.rounding import HUNDRED, ONE, ZERO

register = template.Library()


@dataclass(frozen=True, slots=True)
class Segment:
    name: str
    start: str
    width: str


@register.inclusion_tag("budgets/bar.html")
def budget_bar(budget: Budget) -> dict[str, Any]:
    return _bar(budget, spent=budget.spent, committed=budget.committed, pending=budget.pending)


@register.inclusion_tag("budgets/bar.html")
def effect_bar(effect: Effect) -> dict[str, Any]:
    others = effect.budget.amount - effect.available + min(effect.requested, ZERO)
    return _bar(effect.budget, others=others, this=effect.requested)


def _bar(budget: Budget, **parts: Decimal) -> dict[str, Any]:
    """An exceeded budget is drawn to the scale of its use, with a mark where it ends."""
    drawn = {name: amount for name, amount in parts.items() if amount > 0}
    scale = max(budget.amount, sum(drawn.values(), ZERO)) or ONE

    def percent(amount: Decimal) -> str:
        return f"{amount * HUNDRED / scale:.2f}%"

    segments, start = [], ZERO
    for name, amount in drawn.items():
        segments.append(Segment(name, percent(start), percent(amount)))
        start += amount

    excess = start - budget.amount
    beyond = Segment("beyond", percent(budget.amount), percent(excess)) if excess > 0 else None
    return {"segments": [*segments, beyond] if beyond else segments}
