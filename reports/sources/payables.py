"""What was owed at the end of a day, with tax, by how long it had been due."""

from collections.abc import Iterator
from datetime import date, timedelta

from django.db.models import Case, Exists, F, OuterRef, Q, QuerySet, Subquery, Sum, Value, When
from django.db.models.functions import Coalesce

from foundation.money.fields import AmountField
from invoices.models import Invoice, Payment
from invoices.queries.invoices import IS_CREDIT
from reports.shape import Fact, Scope
from reports.sources.invoiced import as_wholes, invoices_in

# Each figure, and the most days overdue that it takes.
_AGES = {"not_due": 0, "days_1_to_30": 30, "days_31_to_60": 60, "days_61_to_90": 90}


def payables(scope: Scope) -> Iterator[Fact]:
    yield from _balances(scope)
    yield from _paid_ahead(scope)


def _balances(scope: Scope) -> Iterator[Fact]:
    """Today's balances with later payments put back, so that settled history is never read."""
    later = _settled_after(scope)
    # Unions, since no index serves an OR of these.
    is_open = Invoice.objects.exclude(outstanding=0).order_by().values("pk")
    was_open = Q(pk__in=is_open.union(later.values("invoice"), later.values("credit_note")))
    paid = _sum_for(later, "invoice", F("amount") + F("discount"))
    put_back = paid + _sum_for(later, "credit_note", F("amount"))
    balance = Case(
        When(amount_due__gt=0, then=F("outstanding") + put_back),
        default=F("outstanding") - put_back,
        output_field=AmountField(),
    )

    invoices = invoices_in(scope).filter(was_open, issue_date__lte=scope.day)
    invoices = invoices.alias(due=Coalesce("due_date", "issue_date"))
    return as_wholes(scope, invoices.annotate(figure=_age(scope.day), balance=balance), "balance")


def _paid_ahead(scope: Scope) -> Iterator[Fact]:
    """Money that had moved by the day, for a document that is dated after it."""
    made = Payment.objects.filter(paid_on__lte=scope.day, credit_note=None, reversed_at=None)
    paid = _sum_for(made.order_by(), "invoice", F("amount"))
    balance = Case(
        When(amount_due__gt=0, then=Value(0) - paid), default=paid, output_field=AmountField()
    )
    # A payment was the vendor's debt to us until its invoice came, and a refund was ours to them.
    figure = Case(When(IS_CREDIT, then=Value("not_due")), default=Value("credits"))

    invoices = invoices_in(scope).filter(
        Exists(made.filter(invoice=OuterRef("pk"))), issue_date__gt=scope.day
    )
    return as_wholes(scope, invoices.annotate(figure=figure, balance=balance), "balance")


def _settled_after(scope: Scope) -> QuerySet[Payment]:
    """A credit is not set against an invoice before both of them exist."""
    ids = Payment.objects.order_by().values("pk")
    later = ids.filter(paid_on__gt=scope.day).union(
        ids.filter(credit_note__issue_date__gt=scope.day),
        ids.filter(credit_note__isnull=False, invoice__issue_date__gt=scope.day),
    )
    return Payment.objects.filter(pk__in=later, reversed_at=None).order_by()


def _sum_for(payments: QuerySet[Payment], role: str, amount: object) -> Coalesce:
    own = payments.filter(**{role: OuterRef("pk")}).values(role)
    total = own.annotate(sum=Sum(amount, output_field=AmountField())).values("sum")
    return Coalesce(Subquery(total), Value(0), output_field=AmountField())


def _age(day: date) -> Case:
    return Case(
        When(is_counted=False, then=Value("held")),
        When(IS_CREDIT, then=Value("credits")),
        *(When(due__gte=day - timedelta(days), then=Value(name)) for name, days in _AGES.items()),
        default=Value("over_90_days"),
    )
