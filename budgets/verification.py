"""Checks the ledger against its documents. Nothing is changed."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet

from budgets.models import Budget, LedgerEntry
from budgets.positions import FIGURES, Position, Use, movement
from budgets.queries import position_in_ledger
from foundation.records.inspection import findings_in, mismatches
from organization.models import CostCenter


def budget_findings() -> Iterator[str]:
    return findings_in(Budget.objects.select_related("cost_center"), _overlap_faults)


def ledger_faults(document: Any, position: Position) -> Iterator[str]:
    """How the ledger differs from what the document takes."""
    held = position_in_ledger(document.pk)
    for place in sorted(movement(held, position)):
        where = f"in the budget ledger, {CostCenter.objects.get(pk=place.cost_center_id).code} "
        expected = {name: getattr(position.get(place, Use()), name) for name in FIGURES}
        yield from mismatches(held.get(place, Use()), f"{where}on {place.day}: ", **expected)


def stray_entry_findings(*documents: QuerySet[Any]) -> Iterator[str]:
    """Entries that belong to none of these documents, or name another company than theirs."""
    strays = LedgerEntry.objects.order_by("id")
    for rows in documents:
        own = rows.filter(pk=OuterRef("document_id"), company=OuterRef("company"))
        strays = strays.filter(~Exists(own))

    for entry_id, number in strays.values_list("id", "document_number"):
        yield f"budget ledger entry {entry_id}: its company has no document {number}"


def _overlap_faults(budget: Budget) -> Iterator[str]:
    starting_within = Budget.objects.exclude(pk=budget.pk).filter(
        company=budget.company_id,
        cost_center=budget.cost_center_id,
        starts_on__range=(budget.starts_on, budget.ends_on),
    )
    for other in starting_within:
        yield f"it overlaps {other}"
