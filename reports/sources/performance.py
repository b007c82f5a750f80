"""How vendors keep to their dates and their prices."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db.models import Exists, F, OuterRef, Q, QuerySet

from foundation.money.currencies import minor_unit
from foundation.money.parts import worth
from invoices.models import InvoiceKind, InvoiceLine, InvoiceOrder, LineKind
from reports.shape import Fact, Scope
from reports.sources.deliveries import punctuality
from reports.sources.invoiced import HEAD, IN_ORDER_UNIT, costs_in, sign_of
from reports.sources.spend import spend
from reports.sources.splitting import Document, whole


def performance(scope: Scope) -> Iterator[Fact]:
    yield from punctuality(scope)
    yield from (fact for fact in spend(scope) if fact.figure == "spend")
    yield from _price_variances(scope)


def _price_variances(scope: Scope) -> Iterator[Fact]:
    """Not the lines' stored variance, which has only what was let through above the price."""
    invoices = costs_in(scope).filter(is_counted=True)
    differences: dict[UUID, Decimal] = defaultdict(Decimal)
    lines = InvoiceLine.objects.filter(invoice__in=invoices.values("pk")).order_by()
    for invoice, difference in (*_against_orders(lines), *_allowances(lines)):
        differences[invoice] += difference

    for *head, kind in invoices.values_list(*HEAD, "kind") if differences else ():
        if difference := differences.get(head[0]):
            yield whole(scope, Document(*head), "price_variance", sign_of(kind) * difference)


def _against_orders(lines: QuerySet[Any]) -> Iterator[tuple[UUID, Decimal]]:
    as_ordered = Q(
        quantity=F("order_line__quantity"),
        order_quantity=None,
        net=F("order_line__net"),
        is_price_correction=False,
    )
    compared = lines.filter(~as_ordered, order_line__order__currency=F("invoice__currency"))
    columns = ("invoice", "invoice__currency", "is_price_correction", "in_order_unit", "net")

    rows = compared.annotate(in_order_unit=IN_ORDER_UNIT)
    for row in rows.values_list(*columns, "order_line__quantity", "order_line__net"):
        invoice, currency, is_correction, quantity, net, ordered, ordered_net = row
        if is_correction:
            yield invoice, net
            continue

        # As in matching, one minor unit on a line is rounding.
        difference = net - worth(ordered_net, ordered, quantity, currency)
        if abs(difference) > minor_unit(currency):
            yield invoice, difference


def _allowances(lines: QuerySet[Any]) -> QuerySet[Any]:
    """What is taken off an order's invoice as a whole, on itself or by a credit note."""
    on_invoice = Q(invoice__kind=InvoiceKind.INVOICE, net__lt=0)
    by_credit = Q(invoice__kind=InvoiceKind.CREDIT_NOTE, kind=LineKind.ITEM, net__gt=0)
    has_order = Exists(InvoiceOrder.objects.filter(invoice=OuterRef("invoice")))
    allowances = lines.filter(on_invoice | by_credit, has_order, order_line=None)
    return allowances.values_list("invoice", "net")
