from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from uuid import UUID

from django.db.models import Exists, OuterRef, Q, QuerySet

from foundation.records.search import containing, matching
from foundation.sql.prepared import prepared
from inventory.models import Sku, StockMovement, Unit, VendorPrice, Warehouse
from organization.access import Actor
from organization.roles import Permission
from vendors.models import Vendor


def skus_visible_to(actor: Actor) -> QuerySet[Sku]:
    return actor.narrow(Sku.objects.select_related("unit", "tax_code"), Permission.VIEW_SKUS)


def units_visible_to(actor: Actor) -> QuerySet[Unit]:
    return actor.narrow(Unit.objects.all(), Permission.VIEW_SKUS)


def warehouses_visible_to(actor: Actor) -> QuerySet[Warehouse]:
    return actor.narrow(Warehouse.objects.all(), Permission.VIEW_SKUS)


def prices_visible_to(actor: Actor) -> QuerySet[VendorPrice]:
    prices = VendorPrice.objects.select_related("sku__unit", "vendor", "unit")
    return actor.narrow(prices, Permission.VIEW_SKUS)


def search_skus(skus: QuerySet[Sku], text: str) -> QuerySet[Sku]:
    def in_part_number(word: str) -> Q:
        prices = VendorPrice.objects.filter(containing(word, "part_number"), sku=OuterRef("pk"))
        return Q(Exists(prices))

    return skus.filter(matching(text, "code", "name", "description", also=in_part_number))


def best_prices(vendor: Vendor, skus: Iterable[Sku], currency: str) -> dict[UUID, VendorPrice]:
    """By SKU: the vendor's price in `currency`, or else another, for its part number and pack."""
    prices = _prices_of(vendor.pk, [sku.pk for sku in skus])
    return {
        price.sku_id: price for price in sorted(prices, key=lambda each: each.currency == currency)
    }


@prepared
def _prices_of(vendor_id: UUID, sku_ids: Iterable[UUID]) -> QuerySet[VendorPrice]:
    return VendorPrice.objects.filter(vendor=vendor_id, sku__in=sku_ids).select_related("unit")


def movements_visible_to(actor: Actor) -> QuerySet[StockMovement]:
    movements = StockMovement.objects.select_related("sku__unit", "warehouse", "company")
    return actor.narrow(movements, Permission.VIEW_SKUS, by="company")


def on_hand(sku: Sku, actor: Actor) -> dict[UUID | None, Decimal]:
    """By warehouse, in the actor's companies. None stands for goods that went to no warehouse."""
    levels: dict[UUID | None, Decimal] = defaultdict(Decimal)
    moved = movements_visible_to(actor).filter(sku=sku).order_by()
    for warehouse_id, quantity in moved.values_list("warehouse", "quantity").iterator():
        levels[warehouse_id] += quantity
    return dict(levels)
