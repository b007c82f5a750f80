from django.contrib import admin

from foundation.admin.editing import CodedAdmin, EditableRows
from organization import queries
from organization.admin.accounting import SettingsAdmin
from organization.models import AccountCode, CustomField, CustomForm, ExpenseType
from organization.services import forms


class Fields(EditableRows):
    model = CustomField
    template = "admin/edit_inline/stacked.html"
    fields = (
        ("name", "label"),
        ("level", "type"),
        ("is_required", "max_length"),
        "values",
        "depends_on",
    )
    max_num = 80


@admin.register(CustomForm)
class CustomFormAdmin(SettingsAdmin, CodedAdmin):
    visible_to = queries.custom_forms_visible_to
    save_service = forms.save_custom_form
    delete_service = forms.delete_custom_form

    fields = (
        *("code", "name", "is_active"),
        *("is_for_orders", "accepts_other_fields", "allows_allocations"),
    )
    inlines = (Fields,)


@admin.register(ExpenseType)
class ExpenseTypeAdmin(SettingsAdmin, CodedAdmin):
    visible_to = queries.expense_types_visible_to
    save_service = forms.save_expense_type
    delete_service = forms.delete_expense_type

    fields = ("code", "name", "is_active")


@admin.register(AccountCode)
class AccountCodeAdmin(SettingsAdmin, CodedAdmin):
    visible_to = queries.account_codes_visible_to
    save_service = forms.save_account_code
    delete_service = forms.delete_account_code

    fields = ("code", "name", "is_active")
