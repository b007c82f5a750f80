"""Invoices less credit notes, without tax, by their own dates."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any
from uuid import UUID

from django.db.models import Case, F, OuterRef, Q, QuerySet, Subquery, Sum, UUIDField, Value, When
from django.db.models.functions import Coalesce

from foundation.money.fields import AmountField
from invoices.models import InvoiceLine, InvoiceOrder, LineKind
from reports.groupings import COST_CENTER, SKU
from reports.shape import Fact, Scope
from reports.sources.invoiced import HEAD, PATHS, as_wholes, costs_in, sign_of, summed
from reports.sources.splitting import Document, Part, split, weights_of

_LINE_PATHS = {
    **{grouping: f"invoice__{path}" for grouping, path in PATHS.items()},
    SKU: "order_line__sku",
    COST_CENTER: "charged_to",
}


def spend(scope: Scope) -> Iterator[Fact]:
    invoices = costs_in(scope).annotate(figure=_figure("is_counted"))
    if not scope.looks_at_lines:
        yield from as_wholes(scope, invoices, "subtotal")
        return

    needs_splitting = _needs_splitting(scope)
    plain = _lines_of(invoices.exclude(needs_splitting))
    plain = scope.narrow(plain, _LINE_PATHS).annotate(figure=_figure("invoice__is_counted"))
    yield from summed(plain, _LINE_PATHS[scope.by], "invoice__kind", "net")
    yield from _split_one_by_one(scope, invoices.filter(needs_splitting))


def _figure(is_counted: str) -> Case:
    return Case(When(Q(**{is_counted: True}), then=Value("spend")), default=Value("held"))


def _needs_splitting(scope: Scope) -> Q:
    """It is converted, or has allocations, or states another subtotal than its lines come to."""
    lines = InvoiceLine.objects.filter(invoice=OuterRef("pk")).order_by()
    nets = lines.values("invoice").annotate(sum=Sum("net")).values("sum")
    allocated = InvoiceLine.objects.filter(order_line__allocations__isnull=False)
    return (
        ~Q(currency=scope.company.currency)
        | Q(pk__in=allocated.values("invoice"))
        | ~Q(subtotal=Coalesce(Subquery(nets), Value(0), output_field=AmountField()))
    )


def _lines_of(invoices: QuerySet[Any]) -> QuerySet[Any]:
    of_order, *of_invoice = _cost_centers("invoice__")
    charged_to = Case(
        When(order_line__isnull=False, then="order_line__order__cost_center"),
        When(kind=LineKind.CHARGE, then=_first(of_order, *of_invoice)),
        default=_first(*of_invoice, of_order),
        output_field=UUIDField(),
    )
    lines = InvoiceLine.objects.filter(invoice__in=invoices.values("pk"))
    return lines.annotate(charged_to=charged_to)


def _cost_centers(invoice: str = "") -> tuple[Subquery, F, F]:
    """Of an invoice's first order that has one, of itself, and of the invoice that it corrects."""
    links = InvoiceOrder.objects.filter(invoice=OuterRef(f"{invoice}pk"))
    of_order = links.filter(order__cost_center__isnull=False).values("order__cost_center")[:1]
    return Subquery(of_order), F(f"{invoice}cost_center"), F(f"{invoice}credits__cost_center")


def _first(*cost_centers: Subquery | F) -> Coalesce:
    return Coalesce(*cost_centers, output_field=UUIDField())


def _split_one_by_one(scope: Scope, invoices: QuerySet[Any]) -> Iterator[Fact]:
    lines = _lines_of(invoices)
    weights = weights_of(scope, lines.values("order_line"))

    parts: dict[UUID, list[Part]] = defaultdict(list)
    columns = ("invoice", "net", "charged_to", "order_line__sku", "order_line")
    for invoice, *fields in lines.order_by("position").values_list(*columns):
        parts[invoice].append(Part(*fields))

    of_order, *of_invoice = _cost_centers()
    invoices = invoices.annotate(charged_to=_first(*of_invoice, of_order))
    for row in invoices.values_list(*HEAD, "figure", "kind", "subtotal", "charged_to"):
        *head, figure, kind, subtotal, cost_center = row
        document = Document(*head)
        own = parts[document.pk]
        own.append(Part(subtotal - sum(part.amount for part in own), cost_center))

        for fact in split(scope, document, figure, own, weights):
            yield fact._replace(value=sign_of(kind) * fact.value)
