"""What the reports on invoices share."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.db.models import BigIntegerField, Case, F, QuerySet, Sum, When
from django.db.models.functions import Cast, Coalesce

from foundation.money.fields import AmountField
from invoices.models import InvoiceKind
from invoices.queries.invoices import invoices_visible_to
from reports.groupings import DOCUMENT, MONTH, VENDOR
from reports.shape import Fact, Scope
from reports.sources.splitting import Document, whole

PATHS = {DOCUMENT: "pk", VENDOR: "vendor", MONTH: "issue_date"}
# The fields of a `Document`.
HEAD = ("pk", "vendor", "issue_date", "currency", "rate")
# An invoice line's quantity, as its order line counts it.
IN_ORDER_UNIT = Coalesce("order_quantity", "quantity")

_BILLION = 10**9


def invoices_in(scope: Scope) -> QuerySet[Any]:
    """All but the void. A credit note gives back at the rate of the invoice that it corrects."""
    invoices = invoices_visible_to(scope.actor).filter(company=scope.company, voided_at=None)
    rate = Case(
        When(credits__currency=F("currency"), then="credits__exchange_rate"),
        default="exchange_rate",
    )
    return scope.narrow(invoices, PATHS).order_by().annotate(rate=rate)


def costs_in(scope: Scope) -> QuerySet[Any]:
    """Those of the period. An advance is owed, but the invoice that follows it has the cost."""
    return invoices_in(scope).filter(is_advance=False, issue_date__range=(scope.since, scope.until))


def sign_of(kind: str) -> int:
    return -1 if kind == InvoiceKind.CREDIT_NOTE else 1


def as_wholes(scope: Scope, invoices: QuerySet[Any], amount: str) -> Iterator[Fact]:
    """Each invoice's `amount`, toward the `figure` that it is annotated with."""
    in_own_currency = invoices.filter(currency=scope.company.currency)
    yield from summed(in_own_currency, PATHS[scope.by], "kind", amount)

    foreign = invoices.exclude(currency=scope.company.currency)
    for *head, figure, kind, value in foreign.values_list(*HEAD, "figure", "kind", amount):
        yield whole(scope, Document(*head), figure, sign_of(kind) * value)


def summed(records: QuerySet[Any], key: str, kind: str, amount: str) -> Iterator[Fact]:
    """Amounts that need no conversion, added up by the database."""
    # In two parts, since ten of the largest amounts would overflow SQLite's sum. The cast keeps
    # the division whole on PostgreSQL, where an amount that comes from a sum is a numeric.
    stored = Cast(amount, BigIntegerField())
    parts = {
        "high": Sum(stored / _BILLION, output_field=AmountField()),
        "low": Sum(stored % _BILLION, output_field=AmountField()),
    }
    groups = records.order_by().values_list(key, "figure", kind).annotate(**parts)
    for value, figure, its_kind, high, low in groups:
        yield Fact(value, figure, Decimal(sign_of(its_kind) * (high * _BILLION + low)))
