"""Whether order lines arrive by their delivery dates."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet
from django.db.models.functions import Coalesce

from foundation.money.rounding import ONE
from procurement.models import ReceiptLine, Status
from reports.groupings import DOCUMENT, SKU, VENDOR
from reports.shape import Fact, Scope
from reports.sources.accruals import received_in
from reports.sources.ordered import (
    IS_CLOSED_SHORT,
    IS_DELIVERED,
    by_order,
    document_of,
    lines_in,
    part_between,
)
from reports.sources.splitting import split

_PATHS = {DOCUMENT: "order", VENDOR: "order__vendor"}


def late_deliveries(scope: Scope) -> Iterator[Fact]:
    lines = _past_their_date(scope).filter(
        order__status=Status.ORDERED, is_closed=False, received_quantity__lt=F("quantity")
    )
    today = scope.company.today()

    for order, own in by_order(lines):
        document = document_of(order)
        missing = [part_between(line, line.received_quantity, line.quantity) for line in own]
        yield from split(scope, document, "outstanding", missing, {})

        for line in own:
            keys = {**document.keys, SKU: line.sku_id}
            if scope.admits(keys):
                days = (today - (line.delivery_date or order.delivery_date or today)).days
                yield Fact(keys[scope.by], "lines", ONE)
                yield Fact(keys[scope.by], "days_late", Decimal(days))


def punctuality(scope: Scope) -> Iterator[Fact]:
    """A line that was closed short is judged on what did arrive, and not at all if nothing did."""
    lines = _past_their_date(scope).filter(due__range=(scope.since, scope.until), quantity__gt=0)
    lines = lines.exclude(order__status=Status.APPROVED).exclude(order__reopens_as=Status.APPROVED)
    lines = lines.exclude(IS_CLOSED_SHORT & Q(received_quantity=0))
    later = ReceiptLine.objects.filter(
        order_line=OuterRef("pk"), receipt__received_on__gt=OuterRef("due")
    )

    # Where nothing has moved since the delivery date, the line's counter is what had arrived.
    is_complete = IS_CLOSED_SHORT | Q(received_quantity__gte=F("quantity"))
    unmoved = lines.filter(~Exists(later)).values_list(_PATHS[scope.by])
    for key, count, on_time in unmoved.annotate(Count("pk"), done=Count("pk", filter=is_complete)):
        yield from _verdicts(key, count, on_time)
    yield from _judged_one_by_one(scope, lines.filter(Exists(later)))


def _past_their_date(scope: Scope) -> QuerySet[Any]:
    lines = lines_in(scope).annotate(due=Coalesce("delivery_date", "order__delivery_date"))
    return lines.filter(IS_DELIVERED, due__lt=scope.company.today())


def _judged_one_by_one(scope: Scope, lines: QuerySet[Any]) -> Iterator[Fact]:
    due = Coalesce("order_line__delivery_date", "order_line__order__delivery_date")
    arrived = received_in(
        ReceiptLine.objects.filter(order_line__in=lines.values("pk"), receipt__received_on__lte=due)
    )

    columns = ("pk", _PATHS[scope.by], "quantity", "received_quantity", "is_short")
    for row in lines.annotate(is_short=IS_CLOSED_SHORT).values_list(*columns):
        pk, key, ordered, received, is_short = row
        expected = min(ordered, received) if is_short else ordered
        yield from _verdicts(key, 1, int(arrived[pk] >= expected))


def _verdicts(key: Any, count: int, on_time: int) -> Iterator[Fact]:
    yield Fact(key, "lines_due", Decimal(count))
    yield Fact(key, "on_time", Decimal(on_time))
    yield Fact(key, "late", Decimal(count - on_time))
