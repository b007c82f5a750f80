from typing import Any

from django.db.models import QuerySet

from foundation.api.fields import Reference, Text
from foundation.api.filters import AnyCaseFilter, FlagFilter, RecordFilters, searching
from foundation.api.records import RecordViewSet
from foundation.api.serializers import RECORD_FIELDS, Many, Serializer
from foundation.errors import Problem
from organization.api.settings import SettingsViewSet, assign_company
from organization.api.users import users_named
from procurement.models import ApprovalRule
from procurement.queries.approvals import rules_visible_to
from procurement.services.rules import delete_approval_rule, save_approval_rule
from vendors.filters import VendorCodeFilter


class ApprovalRuleSerializer(Serializer):
    company = Reference(help_text="Its code or id. May be left out while you have only one.")
    approvers = Many(Reference("email"), required=True, help_text="Any one of them decides.")
    sentence = Text(read_only=True, help_text="The rule in words.")

    class Meta:
        model = ApprovalRule
        fields = (
            *RECORD_FIELDS,
            *("company", "name", "min_amount", "vendor", "cost_center"),
            *("step", "approvers", "is_active", "sentence"),
        )

    def currency_of(self, instance: ApprovalRule) -> str:
        return instance.company.currency


class ApprovalRuleFilters(RecordFilters):
    company = AnyCaseFilter("company__code")
    vendor = VendorCodeFilter("vendor")
    cost_center = AnyCaseFilter("cost_center__code")
    is_active = FlagFilter()
    search = searching("name")


class ApprovalRuleViewSet(SettingsViewSet, RecordViewSet):
    """Every rule that matches an order applies, in step order. A change is not retroactive."""

    model = ApprovalRule
    serializer_class = ApprovalRuleSerializer
    filterset_class = ApprovalRuleFilters
    save_service = save_approval_rule
    delete_service = delete_approval_rule

    def visible(self) -> QuerySet[ApprovalRule]:
        return rules_visible_to(self.actor)

    def assign(
        self, record: ApprovalRule, values: dict[str, Any], problems: list[Problem]
    ) -> dict[str, Any]:
        assign_company(record, values, problems, self.actor)

        arguments = {}
        if "approvers" in values:
            emails = values.pop("approvers")
            users = users_named(emails, "approvers", problems)
            # With no known approver the service would add that one is required.
            arguments["approvers"] = users or ([self.actor.user] if emails else [])
        return {**arguments, **super().assign(record, values, problems)}
