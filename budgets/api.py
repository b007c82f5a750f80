from typing import Any
from uuid import UUID

import django_filters
from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request

from budgets.effects import Effect
from budgets.models import Budget, Control, LedgerEntry
from budgets.queries import budgets_visible_to, covering, ledger_of, search_budgets
from budgets.services.budgets import delete_budget, save_budget
from foundation.api.fields import Choice, Id, Money, Reference, Text, Whole
from foundation.api.filters import AnyCaseFilter, RecordFilters, SearchFilter
from foundation.api.paging import Numbered
from foundation.api.records import RecordViewSet
from foundation.api.serializers import RECORD_FIELDS, Serializer
from foundation.errors import Problem
from organization.api.settings import SettingsViewSet, assign_company


class BudgetSerializer(Serializer):
    company = Reference(help_text="Its code or id. May be left out while you have only one.")
    currency = Text(read_only=True, help_text="The company's.")
    pending = Money(read_only=True, help_text="Waiting for approval.")
    committed = Money(read_only=True, help_text="Approved, and not yet invoiced.")
    spent = Money(read_only=True, help_text="Invoiced, less credit notes.")
    available = Money(read_only=True, help_text="The amount less those three. May be negative.")
    without_rate = Whole(read_only=True, help_text="Documents left out for want of a rate.")

    class Meta:
        model = Budget
        fields = (
            *RECORD_FIELDS,
            *("company", "cost_center", "starts_on", "ends_on", "amount", "control", "currency"),
            *("pending", "committed", "spent", "available", "without_rate"),
        )

    def currency_of(self, instance: Budget) -> str:
        return instance.currency


class LedgerEntrySerializer(Serializer):
    """The amounts are changes: a budget's figures are their sums."""

    class Meta:
        model = LedgerEntry
        fields = (
            *("at", "author", "event", "cause", "document_type", "document_id", "document_number"),
            *("day", "pending", "committed", "spent", "without_rate"),
        )

    def currency_of(self, instance: LedgerEntry) -> str:
        return instance.company.currency


class BudgetEffectSerializer(Serializer):
    """In the company's currency, without tax."""

    budget = Id(source="budget.pk")
    cost_center = Reference(source="budget.cost_center")
    control = Choice(Control.values, source="budget.control")
    requested = Money(help_text="What the order, or its waiting amendment, takes.")
    available = Money(help_text="What the budget has without it.")
    left = Money()
    shortfall = Money()

    def currency_of(self, instance: Effect) -> str:
        return instance.budget.currency


class BudgetFilters(RecordFilters):
    company = AnyCaseFilter("company__code")
    cost_center = AnyCaseFilter("cost_center__code")
    on = django_filters.DateFilter(
        method=lambda budgets, name, day: covering(budgets, day), help_text="A day of its period."
    )
    search = SearchFilter(search_budgets)


class LedgerPaging(Numbered):
    ordering = ("-id",)


class BudgetViewSet(SettingsViewSet, RecordViewSet):
    """Amounts count without tax, by the order's date. One cost center's periods do not overlap."""

    model = Budget
    serializer_class = BudgetSerializer
    filterset_class = BudgetFilters
    save_service = save_budget
    delete_service = delete_budget

    def visible(self) -> QuerySet[Budget]:
        return budgets_visible_to(self.actor)

    def answer(self, record: Any, *, created: bool = False) -> HttpResponse:
        """Read again after a write, which may have changed the days that it sums."""
        is_written = self.action != "retrieve"
        return super().answer(self.find(record.pk) if is_written else record, created=created)

    def assign(
        self, record: Budget, values: dict[str, Any], problems: list[Problem]
    ) -> dict[str, Any]:
        assign_company(record, values, problems, self.actor)
        return super().assign(record, values, problems)

    @extend_schema(responses=LedgerEntrySerializer(many=True))
    @action(["GET"], detail=True, pagination_class=LedgerPaging)
    def ledger(self, request: Request, pk: UUID) -> HttpResponse:
        """Newest first, for the kinds of document that you may see all of."""
        return self.answer_page(ledger_of(self.find(pk), self.actor), LedgerEntrySerializer.render)
