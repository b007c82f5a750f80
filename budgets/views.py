from datetime import date
from decimal import Decimal
from functools import partial
from uuid import UUID

import django_filters
import django_tables2 as tables
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from budgets import queries
from budgets.forms import BudgetForm
from budgets.models import Budget, Control
from budgets.services.budgets import delete_budget, save_budget
from foundation.records.queries import find
from foundation.ui.editing import delete_page, edit_page, posted
from foundation.ui.filters import DayFilter, ListFilters
from foundation.ui.lists import PAGE_SIZE, ListPage
from foundation.ui.tables import MINOR, MoneyColumn, StateColumn, Table
from foundation.ui.timeline import events_of
from organization.queries import companies_visible_to
from organization.roles import Permission
from organization.views.session import actor_of

MINOR_NUMBER = {"cell": {"class": "number minor"}}
LISTED_WITHOUT_RATE = 20


class BudgetTable(Table):
    cost_center = tables.Column(
        _("Cost center"),
        order_by="cost_center__name",
        linkify=lambda record: record.get_absolute_url(),
    )
    code = tables.Column(_("Code"), accessor="cost_center__code", visible=False)
    company = tables.Column(_("Company"), accessor="company__code", visible=False)
    period = tables.Column(_("Period"), order_by="starts_on")
    starts_on = tables.Column(_("First day"), visible=False)
    ends_on = tables.Column(_("Last day"), visible=False)
    control = StateColumn(_("Control"), attrs=MINOR)
    currency = tables.Column(_("Currency"), visible=False, orderable=False)
    amount = MoneyColumn(_("Budget"), attrs=MINOR_NUMBER)
    pending = MoneyColumn(_("Pending"), visible=False)
    committed = MoneyColumn(_("Committed"), visible=False)
    spent = MoneyColumn(_("Spent"), visible=False)
    used = tables.Column(_("Used"), orderable=False, attrs={"td": {"class": "bar-cell"}})
    available = MoneyColumn(_("Available"), orderable=False)
    without_rate = tables.Column(_("Documents without a rate"), visible=False)

    def render_used(self, record: Budget) -> str:
        return render_to_string("budgets/used.html", {"budget": record})

    def value_used(self, value: Decimal) -> Decimal:
        return value


class BudgetFilters(ListFilters):
    search = staticmethod(queries.search_budgets)
    chips = "state"

    state = django_filters.ChoiceFilter(
        label=_("State"),
        choices=[("current", _("Current")), ("exceeded", _("Exceeded"))],
        method="filter_by_state",
    )
    on = DayFilter(label=_("Covers"), method=lambda rows, name, day: queries.covering(rows, day))
    control = django_filters.ChoiceFilter(label=_("Control"), choices=Control.choices)
    company = django_filters.ModelChoiceFilter(
        label=_("Company"), queryset=lambda request: companies_visible_to(actor_of(request))
    )

    def filter_by_state(self, budgets: QuerySet[Budget], name: str, state: str) -> QuerySet[Budget]:
        return queries.current(budgets) if state == "current" else queries.exceeded(budgets)


class BudgetList(ListPage):
    table = BudgetTable
    filters = BudgetFilters
    template_name = "budgets/list.html"

    def records(self) -> QuerySet[Budget]:
        return queries.budgets_visible_to(actor_of(self.request, Permission.VIEW_SETTINGS))


def budget_detail(request: HttpRequest, pk: UUID) -> HttpResponse:
    actor = actor_of(request)
    budget = find(queries.budgets_visible_to(actor), pk)
    ledger = queries.ledger_of(budget, actor)

    context = {
        "budget": budget,
        "page": Paginator(ledger, PAGE_SIZE).get_page(request.GET.get("page")),
        "sees_whole_ledger": queries.sees_whole_ledger(actor),
        "without_rate": queries.lacking_a_rate(ledger)[:LISTED_WITHOUT_RATE],
        "events": events_of(budget),
    }
    with timezone.override(budget.company.zone):
        return render(request, "budgets/detail.html", context)


def budget_form(request: HttpRequest, pk: UUID | None = None) -> HttpResponse:
    actor = actor_of(request, Permission.CHANGE_SETTINGS)
    if pk:
        budget = find(queries.budgets_visible_to(actor), pk)
    else:
        year = timezone.localdate().year
        budget = Budget(starts_on=date(year, 1, 1), ends_on=date(year, 12, 31))

    def save(budget: Budget) -> str:
        return save_budget(budget, actor=actor).get_absolute_url()

    # Named now, since a refused form leaves what was typed on the instance.
    title = str(budget) if pk else _("New budget")
    form = BudgetForm(posted(request), instance=budget, actor=actor)
    return edit_page(request, "budgets/form.html", form, save, title=title)


def budget_delete(request: HttpRequest, pk: UUID) -> HttpResponse:
    actor = actor_of(request, Permission.CHANGE_SETTINGS)
    budget = find(queries.budgets_visible_to(actor), pk)
    delete = partial(delete_budget, pk, actor=actor)
    return delete_page(
        request, budget, delete, back=budget.get_absolute_url(), then=reverse("budgets:list")
    )
