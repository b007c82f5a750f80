"""Where a receipt's goods go, and where a return's come from."""

from collections import defaultdict
from copy import copy
from decimal import Decimal
from uuid import UUID, uuid4

from django.utils.translation import gettext as _

from foundation.errors import Problem
from foundation.money.formats import format_number
from foundation.money.rounding import DECIMAL_PLACES, ZERO, exact
from inventory.models import StockMovement, Warehouse
from procurement.models import Kind, Receipt, ReceiptKind, ReceiptLine

Holdings = dict[Warehouse | None, Decimal]


def movements_of(receipt: Receipt) -> list[StockMovement]:
    """In each SKU's own unit. Services and free-text lines move no stock."""
    if receipt.order.kind == Kind.SERVICES:
        return []

    with exact():
        return [
            StockMovement(
                company_id=receipt.company_id,
                sku_id=sku_id,
                warehouse=line.warehouse,
                quantity=round(
                    receipt.signed(line.quantity) * line.order_line.pack_size, DECIMAL_PLACES
                ),
                batch=line.batch,
                moved_on=receipt.received_on,
                source_id=receipt.pk,
                source=receipt.number,
            )
            for line in receipt.line_list
            if (sku_id := line.order_line.sku_id)
        ]


def take_from_warehouses(receipt: Receipt, *, first_of: UUID | None = None) -> list[Problem]:
    """Take a return's goods from where they were put, splitting a row if they lie in several.

    Those of the receipt `first_of` go first, and otherwise those that came last.
    """
    holdings, preferred = _holdings(receipt), _put_by(first_of)
    problems = []
    for index, line in enumerate(receipt.line_list):
        held = holdings[line.order_line_id]
        if line.warehouse and line.quantity > held[line.warehouse]:
            message = _("%(warehouse)s has %(held)s of this line. Leave the warehouse out.")
            words = {"warehouse": line.warehouse, "held": format_number(held[line.warehouse])}
            problems.append(Problem(("lines", index, "warehouse"), "not_there", message % words))
        elif line.warehouse:
            held[line.warehouse] -= line.quantity

    parts = []
    for line in receipt.line_list:
        key = line.order_line_id
        parts += [line] if line.warehouse else _split(line, holdings[key], preferred[key])

    receipt.line_list = parts
    for position, line in enumerate(receipt.line_list, start=1):
        line.position = position
    return problems


def _holdings(receipt: Receipt) -> dict[UUID, Holdings]:
    holdings: dict[UUID, Holdings] = defaultdict(lambda: defaultdict(Decimal))
    earlier = ReceiptLine.objects.filter(receipt__order=receipt.order)
    rows = list(
        earlier.order_by("-receipt__created_at", "position").values_list(
            "order_line", "warehouse", "receipt__kind", "quantity"
        )
    )

    warehouses = Warehouse.objects.in_bulk({row[1] for row in rows if row[1]})
    for line_id, warehouse_id, kind, quantity in rows:
        sign = -1 if kind == ReceiptKind.RETURN else 1
        holdings[line_id][warehouses.get(warehouse_id)] += sign * quantity
    return holdings


def _put_by(receipt_id: UUID | None) -> dict[UUID, Holdings]:
    put: dict[UUID, Holdings] = defaultdict(lambda: defaultdict(Decimal))
    if receipt_id:
        for line in ReceiptLine.objects.filter(receipt=receipt_id).select_related("warehouse"):
            put[line.order_line_id][line.warehouse] += line.quantity
    return put


def _split(line: ReceiptLine, held: Holdings, preferred: Holdings) -> list[ReceiptLine]:
    taken: Holdings = defaultdict(Decimal)
    left = line.quantity
    for warehouse, most in [*preferred.items(), *held.items()]:
        if (quantity := min(left, most, held[warehouse])) > ZERO:
            taken[warehouse] += quantity
            held[warehouse] -= quantity
            left -= quantity

    parts = []
    for warehouse, quantity in taken.items():
        part = copy(line)
        part.pk, part.warehouse, part.quantity = uuid4(), warehouse, quantity
        parts.append(part)
        if warehouse in preferred:
            preferred[warehouse] -= quantity
    return parts
