"""A document is converted as a whole, and then split over its lines and their cost centers."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import QuerySet

from foundation.money.rounding import HUNDRED, ZERO, convert, settle, spread
from procurement.models import Allocation
from reports.groupings import COST_CENTER, DOCUMENT, MONTH, SKU, VENDOR, Grouping, Key
from reports.shape import Fact, Scope

# By order line: each cost center with its weight. None stands for the order's own.
Weights = Mapping[UUID | None, Sequence[tuple[UUID | None, Decimal]]]


class Document(NamedTuple):
    pk: UUID
    vendor: UUID | None
    day: date
    currency: str
    rate: Decimal | None

    @property
    def keys(self) -> dict[Grouping, Key]:
        return {DOCUMENT: self.pk, VENDOR: self.vendor, MONTH: self.day}

    @property
    def without_rate(self) -> str:
        return self.currency if self.rate is None else ""


class Part(NamedTuple):
    """An amount in its document's currency."""

    amount: Decimal
    cost_center: UUID | None = None
    sku: UUID | None = None
    order_line: UUID | None = None


def whole(scope: Scope, document: Document, figure: str, amount: Decimal) -> Fact:
    converted = _converted(scope, document, amount)
    return Fact(document.keys[scope.by], figure, converted, document.without_rate)


def split(
    scope: Scope, document: Document, figure: str, parts: Sequence[Part], weights: Weights
) -> Iterator[Fact]:
    """`parts` must be all of the document's, whatever the filters: they share its rounding."""
    amounts = [part.amount for part in parts]
    if not any(amounts):
        return
    if not scope.looks_at_lines:
        yield whole(scope, document, figure, sum(amounts, ZERO))
        return

    currency = document.without_rate or scope.company.currency
    if document.rate is not None and document.currency != currency:
        total = _converted(scope, document, sum(amounts, ZERO))
        amounts = settle(total, [amount * document.rate for amount in amounts], currency)

    for part, amount in zip(parts, amounts, strict=True):
        for cost_center, share in _shares(amount, weights.get(part.order_line), currency):
            keys = {**document.keys, SKU: part.sku, COST_CENTER: cost_center or part.cost_center}
            if scope.admits(keys):
                yield Fact(keys[scope.by], figure, share, document.without_rate)


def weights_of(scope: Scope, order_line_ids: QuerySet[Any]) -> Weights:
    """Of those lines that have allocations, in one query."""
    if not scope.looks_at_lines:
        return {}

    weights: dict[UUID | None, list[tuple[UUID | None, Decimal]]] = defaultdict(list)
    wholes = {}
    rows = Allocation.objects.filter(line__in=order_line_ids).order_by("line_id", "position")
    columns = ("line", "line__net", "cost_center", "net", "percent")
    for line, line_net, cost_center, net, percent in rows.values_list(*columns):
        # A line that was ordered at no charge can still be invoiced.
        weights[line].append((cost_center, net if line_net else percent or ZERO))
        wholes[line] = line_net or HUNDRED

    for line, amount in wholes.items():
        weights[line].append((None, amount - sum(weight for _center, weight in weights[line])))
    return weights


def _converted(scope: Scope, document: Document, amount: Decimal) -> Decimal:
    if document.rate is None:
        return amount
    return convert(amount, document.rate, scope.company.currency)


def _shares(
    amount: Decimal, weights: Sequence[tuple[UUID | None, Decimal]] | None, currency: str
) -> list[tuple[UUID | None, Decimal]]:
    if not weights:
        return [(None, amount)]
    shares = spread(amount, [weight for _center, weight in weights], currency)
    return [(center, share) for (center, _weight), share in zip(weights, shares, strict=True)]
