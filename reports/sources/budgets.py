"""Budgets against what their ledger holds."""

from collections.abc import Iterator
from decimal import Decimal

from django.db.models import Exists, OuterRef, Sum

from budgets.positions import FIGURES
from budgets.queries import budget_against_actual, entries_visible_to
from reports.groupings import BUDGET, COST_CENTER
from reports.shape import Fact, Scope


def budgets(scope: Scope) -> Iterator[Fact]:
    in_force = budget_against_actual(scope.actor, since=scope.day, until=scope.day)
    in_force = scope.narrow(
        in_force.filter(company=scope.company), {BUDGET: "pk", COST_CENTER: "cost_center"}
    )
    if scope.by is BUDGET:
        for budget in in_force:
            for name in ("amount", "available", *FIGURES):
                yield Fact(budget.pk, name, Decimal(getattr(budget, name)))
            yield Fact(budget.pk, "taken", budget.amount - budget.available)
        return

    covering = in_force.filter(
        cost_center=OuterRef("cost_center"),
        starts_on__lte=OuterRef("day"),
        ends_on__gte=OuterRef("day"),
    )
    entries = entries_visible_to(scope.actor).filter(Exists(covering), company=scope.company)
    by_document = entries.order_by().values_list("document_id")
    for document, *sums in by_document.annotate(*(Sum(name) for name in FIGURES)):
        for name, value in zip(FIGURES, sums, strict=True):
            yield Fact(document, name, Decimal(value))
