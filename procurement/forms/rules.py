"""An approval rule, and an amount to try the rules on."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from foundation.money.fields import NumberFormField
from foundation.ui.forms import RecordForm, offer_active
from organization.access import Actor
from organization.models import Company, CostCenter, User
from organization.queries import companies_of
from organization.roles import Role
from procurement.models import ApprovalRule
from vendors.forms import VendorField


def _offer_companies(form: forms.BaseForm, actor: Actor) -> None:
    """With only one, there is nothing to ask."""
    field: Any = form.fields["company"]
    field.queryset, field.empty_label = companies_of(actor), None
    if len(companies := field.queryset[:2]) == 1:
        _fix_company(form, companies[0])


def _fix_company(form: forms.BaseForm, company: Company) -> None:
    field: Any = form.fields["company"]
    field.queryset = Company.objects.filter(pk=company.pk)
    field.disabled, field.widget = True, forms.HiddenInput()
    form.initial["company"] = company.pk


class RuleForm(RecordForm[ApprovalRule]):
    vendor = VendorField(label=_("Only for vendor"), required=False)

    class Meta(RecordForm.Meta):
        model = ApprovalRule
        fields = [
            *("company", "name", "min_amount", "vendor", "cost_center"),
            *("step", "approvers", "is_active"),
        ]
        widgets = {"approvers": forms.CheckboxSelectMultiple}

    def __init__(self, data: Any, *, instance: ApprovalRule, actor: Actor) -> None:
        super().__init__(data, instance=instance)
        self.initial["vendor"] = instance.vendor.code if instance.vendor else ""
        offer_active(self, "cost_center")
        if instance._state.adding:
            _offer_companies(self, actor)
        else:
            _fix_company(self, instance.company)

        able = (user for user in User.objects.filter(is_active=True) if Role.APPROVER in user.roles)
        field: Any = self.fields["approvers"]
        offered = [user.pk for user in (*able, *self.initial.get("approvers", ()))]
        field.queryset = User.objects.filter(pk__in=offered)
        field.error_messages["required"] = gettext("Name at least one approver.")


class TrialForm(forms.Form):
    company = forms.ModelChoiceField(Company.objects.none(), label=_("Company"))
    amount = NumberFormField(label=_("Amount with tax"), min_value=0)
    vendor = VendorField(label=_("Vendor"), required=False)
    cost_center = forms.ModelChoiceField(
        CostCenter.objects.filter(is_active=True),
        label=_("Cost center"),
        required=False,
        empty_label="",
    )

    def __init__(self, data: Any, *, actor: Actor) -> None:
        super().__init__(data)
        _offer_companies(self, actor)
