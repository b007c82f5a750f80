"""Custom forms, expense types and account codes."""

from django.db.models import QuerySet

from foundation.api.filters import CodedFilters
from foundation.api.records import RecordViewSet
from foundation.api.serializers import CODED_FIELDS, Many, Serializer
from foundation.records.fields import MAX_ATTRIBUTES
from organization import queries
from organization.api.settings import SettingsViewSet
from organization.models import AccountCode, CustomField, CustomForm, ExpenseType
from organization.services import forms


class CustomFieldSerializer(Serializer):
    class Meta:
        model = CustomField
        fields = (
            *("level", "name", "label", "type"),
            *("is_required", "max_length", "values", "depends_on"),
        )


class CustomFormSerializer(Serializer):
    # DRF takes declared fields off the class, so this does not hide its own `fields`.
    fields = Many(  # type: ignore[assignment]
        CustomFieldSerializer, limit=MAX_ATTRIBUTES, help_text="If given, it replaces them all."
    )

    class Meta:
        model = CustomForm
        fields = (
            *CODED_FIELDS,
            *("is_for_orders", "accepts_other_fields", "allows_allocations", "fields"),
        )


class CustomFormViewSet(SettingsViewSet, RecordViewSet):
    """Which `custom_attributes` an order, its lines and their allocations may and must have."""

    model = CustomForm
    serializer_class = CustomFormSerializer
    filterset_class = CodedFilters
    save_service = forms.save_custom_form
    delete_service = forms.delete_custom_form

    def visible(self) -> QuerySet[CustomForm]:
        return queries.custom_forms_visible_to(self.actor)


class ExpenseTypeSerializer(Serializer):
    class Meta:
        model = ExpenseType
        fields = CODED_FIELDS


class ExpenseTypeViewSet(SettingsViewSet, RecordViewSet):
    """What a line's `expense_type` may be. While none is active, it may be anything."""

    model = ExpenseType
    serializer_class = ExpenseTypeSerializer
    filterset_class = CodedFilters
    save_service = forms.save_expense_type
    delete_service = forms.delete_expense_type

    def visible(self) -> QuerySet[ExpenseType]:
        return queries.expense_types_visible_to(self.actor)


class AccountCodeSerializer(Serializer):
    class Meta:
        model = AccountCode
        fields = CODED_FIELDS


class AccountCodeViewSet(SettingsViewSet, RecordViewSet):
    """What a line's or allocation's `account_code` may be. While none is active, anything."""

    model = AccountCode
    serializer_class = AccountCodeSerializer
    filterset_class = CodedFilters
    save_service = forms.save_account_code
    delete_service = forms.delete_account_code

    def visible(self) -> QuerySet[AccountCode]:
        return queries.account_codes_visible_to(self.actor)
