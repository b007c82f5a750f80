from collections import defaultdict
from decimal import Decimal
from uuid import UUID

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _

from foundation.money.rounding import exact
from foundation.records.search import containing, matching
from inventory.models import Sku
from organization.access import Actor
from organization.roles import Permission
from procurement.models import (
    Kind,
    OrderLine,
    Progress,
    PurchaseOrder,
    Receipt,
    ReceiptKind,
    ReceiptLine,
    Status,
)
from procurement.models.choices import ISSUED
from procurement.progress import to_receive


def receipts_visible_to(actor: Actor) -> QuerySet[Receipt]:
    """Whoever may see an order may see its receipts."""
    receipts = actor.narrow(Receipt.objects.all(), Permission.VIEW_RECEIPTS, by="company")
    if not actor.can(Permission.VIEW_ALL_ORDERS):
        receipts = receipts.filter(order__created_by=actor.user)
    return receipts.select_related("company", "order__vendor", "created_by")


def search_receipts(receipts: QuerySet[Receipt], text: str) -> QuerySet[Receipt]:
    def in_a_line(word: str) -> Q:
        found = containing(word, "batch", "order_line__description", "order_line__item_code")
        return Q(Exists(ReceiptLine.objects.filter(found, receipt=OuterRef("pk"))))

    fields = ("number", "delivery_note", "order__number", "order__vendor__name")
    return receipts.filter(matching(text, *fields, also=in_a_line))


def arrivals_of(order: PurchaseOrder) -> QuerySet[Receipt]:
    """Its receipts, without its returns."""
    return order.receipts.filter(kind=ReceiptKind.RECEIPT)


def delivery_note_warnings(receipt: Receipt) -> list[str]:
    """One delivery may be recorded in parts, so a repeated number is not refused."""

    def plainly(number: str) -> str:
        return "".join(filter(str.isalnum, number)).casefold()

    if receipt.is_return or not (number := plainly(receipt.delivery_note)):
        return []

    others = arrivals_of(receipt.order).exclude(pk=receipt.pk).order_by("created_at")
    if same := [each.number for each in others if plainly(each.delivery_note) == number]:
        message = _("Delivery note %(note)s is also recorded on this order, in %(receipts)s.")
        return [message % {"note": receipt.delivery_note, "receipts": ", ".join(same)}]
    return []


def expected(orders: QuerySet[PurchaseOrder]) -> QuerySet[PurchaseOrder]:
    """Those with something still to arrive."""
    # With nothing received the status stays "none", even once every line is closed.
    awaited = OrderLine.objects.filter(order=OuterRef("pk"), is_closed=False, net__gte=0)
    issued = orders.filter(Exists(awaited.exclude(quantity=0)), status__in=ISSUED)
    return issued.exclude(receipt_status=Progress.FULL)


def expected_or_delivered(orders: QuerySet[PurchaseOrder]) -> QuerySet[PurchaseOrder]:
    """What a search at the dock finds, since goods also go back. Each has `is_expected`."""
    is_expected = Exists(expected(PurchaseOrder.objects.filter(pk=OuterRef("pk"))))
    return orders.filter(status__in=[*ISSUED, Status.CLOSED]).annotate(is_expected=is_expected)


def on_order(sku: Sku, actor: Actor) -> dict[UUID | None, Decimal]:
    """What is still to arrive, in the SKU's own unit, by warehouse, in the actor's companies."""
    lines = OrderLine.objects.filter(sku=sku, order__status__in=ISSUED, order__kind=Kind.GOODS)
    lines = actor.narrow(lines.select_related("order"), Permission.VIEW_SKUS, by="order__company")

    levels: dict[UUID | None, Decimal] = defaultdict(Decimal)
    with exact():
        for line in lines.iterator():
            if quantity := to_receive(line, line.order):
                levels[line.warehouse_id] += quantity * line.pack_size
    return dict(levels)
