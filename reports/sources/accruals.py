"""What had been received and not invoiced at the end of a day, by the documents' own dates."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db.models import F, Q, QuerySet

from foundation.money.rounding import ZERO
from invoices.models import InvoiceLine
from procurement.models import ReceiptKind, ReceiptLine, Status
from procurement.progress import needs_receipt
from reports.shape import Fact, Scope
from reports.sources.invoiced import IN_ORDER_UNIT, sign_of
from reports.sources.ordered import IS_DELIVERED, by_order, document_of, lines_in, part_between
from reports.sources.splitting import Part, split, weights_of

Quantities = defaultdict[UUID, Decimal]


def accruals(scope: Scope) -> Iterator[Fact]:
    lines = _possibly_open(scope)
    ids = lines.values("pk")
    weights = weights_of(scope, ids)
    received = received_in(
        ReceiptLine.objects.filter(order_line__in=ids, receipt__received_on__lte=scope.day)
    )
    invoiced, held = _billed(scope, ids)

    for order, own in by_order(lines):
        parts: dict[str, list[Part]] = defaultdict(list)
        for line in own:
            arrived, billed = max(received[line.pk], ZERO), max(invoiced[line.pk], ZERO)
            parts["accrual"].append(part_between(line, billed, arrived))
            if held[line.pk] > 0:
                parts["held"].append(
                    part_between(line, billed, min(billed + held[line.pk], arrived))
                )
            if needs_receipt(line, order):
                parts["invoiced_ahead"].append(part_between(line, arrived, billed))

        for figure, its_parts in parts.items():
            yield from split(scope, document_of(order), figure, its_parts, weights)


def received_in(rows: QuerySet[ReceiptLine]) -> Quantities:
    """Receipts less returns, by order line. SQLite cannot add quantities, so Python does."""
    received: Quantities = defaultdict(Decimal)
    columns = ("order_line", "receipt__kind", "quantity")
    for line, kind, quantity in rows.order_by().values_list(*columns):
        received[line] += -quantity if kind == ReceiptKind.RETURN else quantity
    return received


def _possibly_open(scope: Scope) -> QuerySet[Any]:
    """A line that is even now, and has no later document, was even on the day as well."""
    receipts = ReceiptLine.objects.filter(receipt__received_on__gt=scope.day)
    invoices = InvoiceLine.objects.filter(invoice__issue_date__gt=scope.day)
    # Goods can have been here on the day, and have gone back before the order was cancelled.
    return lines_in(scope, Status.CANCELLED).filter(
        ~Q(received_quantity=F("invoiced_quantity"))
        | Q(pk__in=receipts.values("order_line"))
        | Q(pk__in=invoices.exclude(order_line=None).values("order_line")),
        IS_DELIVERED,
    )


def _billed(scope: Scope, line_ids: QuerySet[Any]) -> tuple[Quantities, Quantities]:
    """By the invoices that count, and by those that are held."""
    rows = InvoiceLine.objects.filter(
        order_line__in=line_ids,
        invoice__issue_date__lte=scope.day,
        invoice__voided_at=None,
        is_price_correction=False,
    )
    invoiced: Quantities = defaultdict(Decimal)
    held: Quantities = defaultdict(Decimal)
    columns = ("order_line", "invoice__is_counted", "invoice__kind", IN_ORDER_UNIT)
    for line, is_counted, kind, quantity in rows.order_by().values_list(*columns):
        (invoiced if is_counted else held)[line] += sign_of(kind) * quantity
    return invoiced, held
