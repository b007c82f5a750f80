from typing import Any

import django_filters
from django.db.models import QuerySet

from foundation.api.filters import (
    AnyCaseFilter,
    CodeFilter,
    RecordFilters,
    SearchFilter,
    SinceFilter,
)
from procurement.models import Confirmation, Progress, PurchaseOrder, Status
from procurement.queries import orders as queries
from procurement.queries.suppliers import with_answer

Orders = QuerySet[PurchaseOrder]


class OrderFilters(RecordFilters):
    number = django_filters.CharFilter(method="filter_by_number")
    search = SearchFilter(queries.search_orders)
    status = django_filters.MultipleChoiceFilter(choices=Status.choices, distinct=False)
    receipt_status = django_filters.ChoiceFilter(choices=Progress.choices)
    billing_status = django_filters.ChoiceFilter(choices=Progress.choices)
    confirmation = django_filters.ChoiceFilter(choices=Confirmation.choices)
    company = AnyCaseFilter("company__code")
    vendor = CodeFilter("vendor")
    cost_center = CodeFilter("cost_center")
    currency = AnyCaseFilter()
    created_by = AnyCaseFilter("created_by__email")
    reference = AnyCaseFilter()
    external_id = django_filters.CharFilter()
    order_date_from = django_filters.DateFilter("order_date", lookup_expr="gte")
    order_date_to = django_filters.DateFilter("order_date", lookup_expr="lte")
    created_since = SinceFilter("created_at")
    show = django_filters.ChoiceFilter(
        method="filter_by_concern",
        choices=[
            ("to_approve", "Waiting for your decision"),
            ("awaits_buyer", "Approved, and not in force until a buyer places it"),
            ("no_rate", "Issued with no exchange rate"),
            ("late", "Placed, and past the delivery date"),
            ("unsent", "The latest email has not reached the supplier"),
            ("unconfirmed", "Placed, with no answer, receipt or invoice yet"),
            ("declined", "Open, and declined by the supplier"),
            ("dates_proposed", "Open, with other dates proposed by the supplier"),
        ],
    )

    def filter_by_number(self, orders: Orders, name: str, number: str) -> Orders:
        return queries.numbered(orders, number)

    def filter_by_concern(self, orders: Orders, name: str, concern: str) -> Any:
        match concern:
            case "to_approve":
                return queries.awaiting(orders, self.request.auth)
            case "unconfirmed" | "declined" | "dates_proposed":
                return with_answer(orders, concern)
            case "awaits_buyer":
                return queries.awaiting_buyer(orders)
            case "no_rate":
                return queries.without_rate(orders)
            case "late":
                return queries.late(orders)
        return queries.unsent(orders)
