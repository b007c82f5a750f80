"""Holding a person's request against the budgets that it touches."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from budgets.effects import Effect, effects_on
from budgets.models import Budget
from budgets.positions import Position
from budgets.queries import budgets_at
from foundation.audit.services import log
from foundation.errors import Conflict
from foundation.locales import for_anyone
from foundation.money.formats import plain_amount
from organization.access import Actor

OVER_BUDGET = "over_budget"


class OverBudget(Conflict):
    def __init__(self, effects: Sequence[Effect]) -> None:
        remedy = _(
            "Lower the amount, use another cost center, or ask an admin to raise the budget."
        )
        super().__init__(OVER_BUDGET, " ".join([*(each.warning for each in effects), remedy]))
        self.facts = _facts(effects)


def check(document: Any, request: Position, *, posted: Position, actor: Actor) -> None:
    """Refuse what a budget blocks, and put what one warns of in the document's trail.

    Call it after posting, in the same transaction. `posted` is what that moved for the request.
    """
    increases = [place for place, use in request.items() if use.total > 0]
    if not increases:
        return

    touched = budgets_at(document.company_id, increases).order_by("pk")
    ids = list(touched.select_for_update(no_key=True).values_list("pk", flat=True))

    # A query of its own, so that it sees what was committed by whoever held the locks before.
    effects = effects_on(Budget.objects.filter(pk__in=ids), request, posted=posted)

    if blocked := [each for each in effects if each.is_blocked]:
        raise OverBudget(blocked)
    if exceeded := [each for each in effects if each.shortfall]:
        with for_anyone():
            comment = "\n".join(each.warning for each in exceeded)
        log(document, OVER_BUDGET, author=actor, comment=comment, details=_facts(exceeded))


def _facts(effects: Sequence[Effect]) -> dict[str, Any]:
    def facts_of(effect: Effect) -> dict[str, str]:
        budget = effect.budget
        amounts = {
            name: plain_amount(getattr(effect, name), budget.currency)
            for name in ("requested", "available", "shortfall")
        }
        return {"budget": str(budget.pk), "cost_center": budget.cost_center.code, **amounts}

    return {"budgets": [facts_of(each) for each in effects]}
