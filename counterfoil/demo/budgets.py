"""Budgets for the half year that the demo covers. Set last, they count what is there already."""

from datetime import timedelta
from decimal import ROUND_CEILING, Decimal

from budgets.models import Budget, Control, LedgerEntry
from budgets.services.budgets import save_budget
from counterfoil.demo.clock import Clock
from counterfoil.demo.company import Staff
from organization.models import Company, CostCenter

# By cost center: its control, and its amount as a multiple of what the demo's orders use of it.
BUDGETS = {
    "PROD": (Control.BLOCK, "1.35"),
    "DESIGN": (Control.BLOCK, "1.05"),
    "SHIP": (Control.WARN, "1.8"),
    "SALES": (Control.WARN, "0.9"),
    "OFFICE": (Control.WARN, "2.5"),
}
ROUND_FIGURE = Decimal("1E+2")


def add_budgets(staff: Staff, clock: Clock) -> None:
    starts_on = (clock.today - timedelta(days=170)).replace(day=1)
    ends_on = (clock.today + timedelta(days=62)).replace(day=1) - timedelta(days=1)

    for code, (control, multiple) in BUDGETS.items():
        entries = LedgerEntry.objects.filter(cost_center__code=code)
        used = sum(each.pending + each.committed + each.spent for each in entries)
        budget = Budget(
            company=Company.objects.get(),
            cost_center=CostCenter.objects.get(code=code),
            starts_on=starts_on,
            ends_on=ends_on,
            amount=(used * Decimal(multiple)).quantize(ROUND_FIGURE, ROUND_CEILING),
            control=control,
        )
        save_budget(budget, actor=staff.admin)
