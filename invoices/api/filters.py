import django_filters
from django.db.models import QuerySet

from foundation.api.filters import (
    AnyCaseFilter,
    CodeFilter,
    FlagFilter,
    RecordFilters,
    SearchFilter,
    SinceFilter,
)
from invoices.models import Invoice, InvoiceKind, MatchStatus
from invoices.queries import invoices as queries
from invoices.queries.duplicates import number_key

Invoices = QuerySet[Invoice]

# These are worked through from the oldest.
QUEUES = ("held", "inbox")


class InvoiceFilters(RecordFilters):
    number = django_filters.CharFilter(
        method="filter_by_number", help_text="Compared without case, spaces or punctuation."
    )
    search = SearchFilter(queries.search_invoices)
    kind = django_filters.ChoiceFilter(choices=InvoiceKind.choices)
    match_status = django_filters.MultipleChoiceFilter(choices=MatchStatus.choices, distinct=False)
    is_void = FlagFilter("voided_at", lookup_expr="isnull", exclude=True)
    order = django_filters.UUIDFilter("links__order")
    credits = django_filters.UUIDFilter()
    company = AnyCaseFilter("company__code")
    vendor = CodeFilter("vendor")
    currency = AnyCaseFilter()
    issue_date_from = django_filters.DateFilter("issue_date", lookup_expr="gte")
    issue_date_to = django_filters.DateFilter("issue_date", lookup_expr="lte")
    due_date_from = django_filters.DateFilter("due_date", lookup_expr="gte")
    due_date_to = django_filters.DateFilter("due_date", lookup_expr="lte")
    created_since = SinceFilter("created_at")
    show = django_filters.ChoiceFilter(
        method="filter_by_concern",
        choices=[
            ("held", "Held, oldest first"),
            ("inbox", "Held and still without a vendor, a number or an order, oldest first"),
            ("to_approve", "Waiting for your decision"),
            ("unpaid", "Released, with something still owed"),
            ("unused_credits", "Credits that are neither applied nor refunded in full"),
        ],
    )

    def filter_by_number(self, invoices: Invoices, name: str, number: str) -> Invoices:
        return invoices.filter(number_key=number_key(number))

    def filter_by_concern(self, invoices: Invoices, name: str, concern: str) -> Invoices:
        match concern:
            case "held":
                return queries.held(invoices)
            case "inbox":
                return queries.inbox(invoices)
            case "to_approve":
                return queries.awaiting(invoices, self.request.auth)
            case "unpaid":
                return queries.unpaid(invoices)
        return queries.unused_credits(invoices)
