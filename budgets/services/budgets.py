"""Setting budgets. A change refuses nothing that was submitted before it."""

from collections.abc import Iterator
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from budgets.models import Budget
from budgets.queries import budgets_visible_to
from foundation.errors import Problem
from foundation.money.validators import minor_unit_problems
from foundation.records.queries import find, lock
from foundation.records.services import delete_record, save_record
from foundation.records.validation import field_problems
from organization.access import Actor
from organization.models import CostCenter
from organization.roles import Permission


@transaction.atomic
def save_budget(budget: Budget, *, actor: Actor) -> Budget:
    actor.require(Permission.CHANGE_SETTINGS)
    problems = list(_company_problems(budget, actor))

    if not problems and budget.company_id:
        unreadable = {problem.path[0] for problem in field_problems(budget)}
        if "amount" not in unreadable:
            problems += minor_unit_problems(budget.amount, budget.currency, ("amount",))
        if unreadable.isdisjoint({"starts_on", "ends_on"}):
            problems += _period_problems(budget)

    save_record(budget, author=actor, problems=problems)
    return budget


def delete_budget(budget_id: UUID, *, actor: Actor, version: int | None = None) -> None:
    """The ledger stays, for any budget that covers the same days later."""
    actor.require(Permission.CHANGE_SETTINGS)
    delete_record(budgets_visible_to(actor), budget_id, author=actor, version=version)


def _company_problems(budget: Budget, actor: Actor) -> Iterator[Problem]:
    stored = None if budget._state.adding else find(budgets_visible_to(actor), budget.pk)
    if stored and stored.company_id != budget.company_id:
        yield Problem(("company",), "fixed", _("A budget stays with its company."))
    elif budget.company_id and not actor.works_for(budget.company_id):
        yield Problem(("company",), "unknown", _("That is none of your companies."))


def _period_problems(budget: Budget) -> Iterator[Problem]:
    if budget.ends_on < budget.starts_on:
        yield Problem(("ends_on",), "ends_before_start", _("Choose the first day or a later one."))
        return
    if not budget.cost_center_id:
        return

    # Otherwise two admins could each find the period free.
    lock(CostCenter.objects.all(), budget.cost_center_id)
    overlapping = Budget.objects.exclude(pk=budget.pk).filter(
        company=budget.company_id,
        cost_center=budget.cost_center_id,
        starts_on__lte=budget.ends_on,
        ends_on__gte=budget.starts_on,
    )
    if other := overlapping.first():
        message = _("The budget “%s” covers some of these days. Change that one, or choose others.")
        field = "starts_on" if other.starts_on <= budget.starts_on else "ends_on"
        yield Problem((field,), "overlap", message % other)
