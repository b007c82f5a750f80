"""Budgets to tell stories against."""

from datetime import date
from decimal import Decimal

from budgets.models import Budget
from budgets.queries import budgets_visible_to
from budgets.services.budgets import save_budget
from organization.models import CostCenter
from procurement.inputs import AllocationInput
from tests.support.office import SYSTEM

ALWAYS = {"starts_on": date(2000, 1, 1), "ends_on": date(2099, 12, 31)}


def add_budget(office, amount, code="LAB", control="block", **fields):
    cost_center = CostCenter.objects.filter(code=code).first() or office.cost_center(code)
    values = {"company": office.company, **ALWAYS, **fields}
    budget = Budget(cost_center=cost_center, amount=Decimal(amount), control=control, **values)
    return save_budget(budget, actor=SYSTEM)


def year(number):
    return {"starts_on": date(number, 1, 1), "ends_on": date(number, 12, 31)}


def standing(budget):
    return budgets_visible_to(SYSTEM).get(pk=budget.pk)


def figures(budget):
    """Pending, committed and spent."""
    budget = standing(budget)
    return budget.pending, budget.committed, budget.spent


def set_amount(budget, amount):
    budget = standing(budget)
    budget.amount = Decimal(amount)
    save_budget(budget, actor=SYSTEM)


def shares(**percents):
    return [
        AllocationInput(cost_center=code, percent=Decimal(percent))
        for code, percent in percents.items()
    ]
