from typing import Any

import django_filters
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from foundation.api.fields import Flag, Reference
from foundation.api.filters import AnyCaseFilter, RecordFilters
from foundation.api.records import RecordViewSet
from foundation.api.serializers import RECORD_FIELDS, Serializer
from foundation.errors import Invalid, Problem
from organization.queries import choose_company, users_by_email
from organization.roles import Permission
from procurement.models import Delegation
from procurement.queries.delegations import delegations_visible_to
from procurement.services.delegations import delete_delegation, save_delegation


class DelegationSerializer(Serializer):
    company = Reference(help_text="Its code or id. May be left out while you have only one.")
    approver = Reference("email", help_text="You, if left out. Only an admin names another.")
    delegate = Reference("email", required=True)
    is_in_force = Flag(read_only=True, help_text="On the company's today.")

    class Meta:
        model = Delegation
        fields = (
            *RECORD_FIELDS,
            *("company", "approver", "delegate", "starts_on", "ends_on", "is_in_force"),
        )


class DelegationFilters(RecordFilters):
    company = AnyCaseFilter("company__code")
    approver = AnyCaseFilter("approver__email")
    delegate = AnyCaseFilter("delegate__email")
    ends_on_from = django_filters.DateFilter("ends_on", lookup_expr="gte")


class DelegationViewSet(RecordViewSet):
    """Who decides for an approver who is away. Only its days can change; deleting ends it."""

    model = Delegation
    serializer_class = DelegationSerializer
    filterset_class = DelegationFilters
    read_permission = Permission.VIEW_SETTINGS
    write_permission = Permission.DELEGATE
    save_service = save_delegation
    delete_service = delete_delegation

    def visible(self) -> QuerySet[Delegation]:
        return delegations_visible_to(self.actor)

    def assign(
        self, record: Delegation, values: dict[str, Any], problems: list[Problem]
    ) -> dict[str, Any]:
        company = values.pop("company", "")
        if record._state.adding or company not in ("", record.company.code):
            try:
                record.company = choose_company(self.actor, company)
            except Invalid as refusal:
                problems += refusal.problems

        if record._state.adding:
            record.approver = self.actor.user
        for name in values.keys() & {"approver", "delegate"}:
            email = values.pop(name)
            if user := users_by_email([email]).get(email.lower()):
                setattr(record, name, user)
            else:
                message = _("There is no user with the email “%s”.") % email[:254]
                problems.append(Problem((name,), "unknown", message))
        return super().assign(record, values, problems)
