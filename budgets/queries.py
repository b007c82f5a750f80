"""Reading budgets and their ledger."""

from collections.abc import Iterable
from datetime import date
from typing import Any
from uuid import UUID

from django.db.models import F, Max, OuterRef, Q, QuerySet, Subquery, Sum, Value
from django.db.models.functions import Coalesce

from budgets.models import Budget, DocumentType, LedgerEntry
from budgets.positions import FIGURES, Place, Position, Use, combined
from foundation.records.search import matching
from organization.access import Actor
from organization.models import Company
from organization.roles import Permission

_TO_SEE = {
    DocumentType.ORDER: Permission.VIEW_ALL_ORDERS,
    DocumentType.INVOICE: Permission.VIEW_INVOICES,
}


def budgets_visible_to(actor: Actor) -> QuerySet[Budget]:
    return with_figures(actor.narrow(Budget.objects.all(), Permission.VIEW_SETTINGS, by="company"))


def with_figures(budgets: QuerySet[Budget]) -> QuerySet[Budget]:
    """Give each budget its `pending`, `committed`, `spent` and `without_rate`, in one query."""
    entries = LedgerEntry.objects.filter(
        company=OuterRef("company"),
        cost_center=OuterRef("cost_center"),
        day__range=(OuterRef("starts_on"), OuterRef("ends_on")),
    )

    def sum_of(name: str) -> Coalesce:
        total = entries.order_by().values("cost_center").annotate(sum=Sum(name)).values("sum")
        field: Any = LedgerEntry._meta.get_field(name)
        return Coalesce(Subquery(total), Value(0), output_field=field)

    figures = {name: sum_of(name) for name in FIGURES}
    return budgets.select_related("company", "cost_center").annotate(**figures)


def budget_against_actual(
    actor: Actor, *, since: date = date.min, until: date = date.max
) -> QuerySet[Budget]:
    """The budgets whose periods touch these days, each with the figures of its whole period."""
    return budgets_visible_to(actor).filter(starts_on__lte=until, ends_on__gte=since)


def search_budgets(budgets: QuerySet[Budget], text: str) -> QuerySet[Budget]:
    return budgets.filter(matching(text, "cost_center__code", "cost_center__name"))


def covering(budgets: QuerySet[Budget], day: date) -> QuerySet[Budget]:
    return budgets.filter(starts_on__lte=day, ends_on__gte=day)


def current(budgets: QuerySet[Budget]) -> QuerySet[Budget]:
    """Those that cover today, by their own company's calendar."""
    today = Q(pk__in=[])
    for company in Company.objects.only("timezone"):
        today |= Q(company=company, starts_on__lte=company.today(), ends_on__gte=company.today())
    return budgets.filter(today)


def exceeded(budgets: QuerySet[Budget]) -> QuerySet[Budget]:
    return budgets.filter(amount__lt=F("pending") + F("committed") + F("spent"))


def budgets_at(company_id: UUID, places: Iterable[Place]) -> QuerySet[Budget]:
    cost_centers: dict[date, list[UUID]] = {}
    for place in places:
        cost_centers.setdefault(place.day, []).append(place.cost_center_id)

    touched = Q(pk__in=[])
    for day, ids in cost_centers.items():
        touched |= Q(cost_center__in=ids, starts_on__lte=day, ends_on__gte=day)
    return Budget.objects.filter(touched, company=company_id)


def position_in_ledger(*document_ids: UUID) -> Position:
    """What the ledger holds for these documents together."""
    rows = LedgerEntry.objects.filter(document_id__in=document_ids).order_by()
    sums = rows.values_list("cost_center", "day").annotate(*(Sum(name) for name in FIGURES))
    return combined(
        {
            Place(cost_center_id, day): Use(**dict(zip(FIGURES, figures, strict=True)))
            for cost_center_id, day, *figures in sums
        }
    )


def entries_visible_to(actor: Actor) -> QuerySet[LedgerEntry]:
    """An entry names its document, so it is for those who may see every such document."""
    entries = actor.narrow(LedgerEntry.objects.all(), Permission.VIEW_SETTINGS, by="company")
    types = [kind for kind, permission in _TO_SEE.items() if actor.can(permission)]
    return entries.filter(document_type__in=types).select_related("company", "cost_center")


def sees_whole_ledger(actor: Actor) -> bool:
    return all(map(actor.can, _TO_SEE.values()))


def ledger_of(budget: Budget, actor: Actor) -> QuerySet[LedgerEntry]:
    return entries_visible_to(actor).filter(
        company=budget.company_id,
        cost_center=budget.cost_center_id,
        day__range=(budget.starts_on, budget.ends_on),
    )


def lacking_a_rate(entries: QuerySet[LedgerEntry]) -> QuerySet[LedgerEntry]:
    """One entry for each document that belongs among these, and cannot be counted."""
    documents = entries.exclude(without_rate=0).order_by().values("document_id")
    lacking = documents.annotate(count=Sum("without_rate"), latest=Max("id")).filter(count__gt=0)
    return entries.filter(id__in=lacking.values("latest"))
