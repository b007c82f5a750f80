from typing import Any

from django import forms

from budgets.models import Budget
from foundation.ui.forms import RecordForm, offer_active
from organization.access import Actor
from organization.queries import companies_of


class BudgetForm(RecordForm[Budget]):
    class Meta(RecordForm.Meta):
        model = Budget
        fields = ["company", "cost_center", "starts_on", "ends_on", "amount", "control"]

    def __init__(self, *args: Any, actor: Actor, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        offer_active(self, "cost_center")

        companies = companies_of(actor)
        if self.instance._state.adding and len(companies) == 1:
            self.instance.company = companies[0]
        if self.instance.company_id:
            del self.fields["company"]
        else:
            field = self.fields["company"]
            assert isinstance(field, forms.ModelChoiceField)
            field.queryset, field.empty_label = companies, ""
