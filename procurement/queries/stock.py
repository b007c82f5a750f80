from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from foundation.money.rounding import ZERO, exact
from inventory.models import Sku, Warehouse
from inventory.queries import on_hand
from organization.access import Actor
from procurement.queries.receipts import on_order


@dataclass(frozen=True, slots=True)
class StockLevel:
    warehouse: Warehouse | None
    on_hand: Decimal
    on_order: Decimal


@dataclass(frozen=True, slots=True)
class Stock:
    sku: Sku
    levels: Sequence[StockLevel]
    on_hand: Decimal
    on_order: Decimal


def stock_of(sku: Sku, actor: Actor) -> Stock:
    """By warehouse, with the goods that go to none last."""
    held, awaited = on_hand(sku, actor), on_order(sku, actor)
    ids = held.keys() | awaited.keys()
    warehouses = Warehouse.objects.filter(pk__in=[pk for pk in ids if pk]).order_by("code")

    levels = [
        StockLevel(each, held.get(each.pk, ZERO), awaited.get(each.pk, ZERO)) for each in warehouses
    ]
    if None in ids:
        levels.append(StockLevel(None, held.get(None, ZERO), awaited.get(None, ZERO)))
    with exact():
        return Stock(sku, levels, sum(held.values(), ZERO), sum(awaited.values(), ZERO))
