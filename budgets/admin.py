from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from budgets.models import Budget
from budgets.queries import budgets_visible_to
from budgets.services.budgets import delete_budget, save_budget
from foundation.money.formats import format_money
from organization.admin.accounting import SettingsAdmin
from organization.queries import companies_of


@admin.register(Budget)
class BudgetAdmin(SettingsAdmin):
    visible_to = budgets_visible_to
    save_service = save_budget
    delete_service = delete_budget

    fields = ("cost_center", "company", "starts_on", "ends_on", "amount", "control")
    list_display = (*fields, "still_available")
    list_filter = ("control", ("company", admin.RelatedOnlyFieldListFilter))
    search_fields = ("cost_center__code", "cost_center__name")

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        ids = companies_of(self.actor(request)).values_list("pk", flat=True)[:2]
        return {"company": ids[0]} if len(ids) == 1 else {}

    @admin.display(description=_("available"))
    def still_available(self, budget: Budget) -> str:
        return format_money(budget.available, budget.currency)
