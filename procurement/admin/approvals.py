from collections.abc import Iterable
from typing import Any

from django.contrib import admin
from django.db.models import OuterRef, QuerySet, Subquery
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from foundation.admin.reading import ReadOnlyAdmin, Rows
from organization.access import Actor
from organization.admin.accounting import SettingsAdmin
from organization.models import User
from organization.queries import companies_of
from organization.roles import Permission
from procurement.models import Approval, ApprovalRule, ApprovalStep, Delegation
from procurement.queries.approvals import rules_visible_to
from procurement.queries.delegations import delegations_visible_to
from procurement.queries.orders import orders_visible_to
from procurement.services.delegations import delete_delegation, save_delegation
from procurement.services.rules import delete_approval_rule, save_approval_rule

BY_COMPANY = ("company", admin.RelatedOnlyFieldListFilter)


def only_company(actor: Actor) -> dict[str, Any]:
    """Initial data that spares the choice where there is none."""
    ids = companies_of(actor).values_list("pk", flat=True)[:2]
    return {"company": ids[0]} if len(ids) == 1 else {}


@admin.register(ApprovalRule)
class ApprovalRuleAdmin(SettingsAdmin):
    visible_to = rules_visible_to
    save_service = save_approval_rule
    delete_service = delete_approval_rule

    list_display = (
        *("name", "company", "step", "min_amount", "approver_names"),
        *("vendor", "cost_center", "is_active"),
    )
    fields = (
        *("name", "company", "step", "min_amount", "approvers"),
        *("vendor", "cost_center", "is_active"),
    )
    list_filter = ("is_active", BY_COMPANY)
    search_fields = ("name",)

    def currency_of(self, record: ApprovalRule) -> str:
        return record.company.currency

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        return only_company(self.actor(request))

    @admin.display(description=_("approvers"))
    def approver_names(self, rule: ApprovalRule) -> list[User]:
        return list(rule.approvers.all())


@admin.register(Delegation)
class DelegationAdmin(SettingsAdmin):
    visible_to = delegations_visible_to
    save_service = save_delegation
    delete_service = delete_delegation

    list_display = fields = ("approver", "delegate", "company", "starts_on", "ends_on")
    list_filter = (BY_COMPANY,)
    search_fields = ("approver__email", "approver__name", "delegate__email", "delegate__name")
    ordering = ("-starts_on",)

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        return only_company(self.actor(request))


class Steps(Rows):
    model = ApprovalStep
    verbose_name_plural = _("steps")
    fields = (
        *("number", "rule_name", "approvers", "state"),
        *("decided_by", "on_behalf_of", "decided_at", "comment"),
    )

    def rows_of(self, record: Any) -> Iterable[ApprovalStep]:
        steps = record.steps.select_related("decided_by", "on_behalf_of")
        return steps.prefetch_related("approvers")


def _approvals_of_visible_orders(actor: Actor) -> QuerySet[Approval]:
    orders = orders_visible_to(actor)
    number = Subquery(orders.filter(pk=OuterRef("record_id")).values("number"))
    approvals = Approval.objects.filter(record_id__in=orders.values("pk"))
    return approvals.annotate(order_number=number).select_related("company")


@admin.register(Approval)
class ApprovalAdmin(ReadOnlyAdmin):
    view_permission = Permission.VIEW_OWN_ORDERS
    visible_to = _approvals_of_visible_orders

    list_display = ("order", "company", "state", "amount", "created_at")
    list_filter = ("state", BY_COMPANY)
    search_fields = ("order_number",)
    ordering = ("-id",)
    fields = (*list_display, "barred")
    inlines = (Steps,)

    def currency_of(self, record: Approval) -> str:
        return record.company.currency

    def title_of(self, record: Any) -> str:
        return self.order(record)

    @admin.display(description=_("order"), ordering="order_number")
    def order(self, approval: Any) -> str:
        return approval.order_number
