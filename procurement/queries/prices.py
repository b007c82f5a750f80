"""What a SKU has cost over time."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from foundation.money.rounding import exact
from foundation.records.models import Record
from inventory.models import Sku
from organization.access import Actor
from procurement.models import OrderLine, Status
from procurement.models.choices import ISSUED
from procurement.queries.orders import orders_visible_to
from vendors.models import Vendor

_PLACES = 4


@dataclass(frozen=True, slots=True, kw_only=True)
class Purchase:
    day: date
    document: Record
    vendor: Vendor | None
    currency: str
    net: Decimal
    packs: Decimal
    pack_size: Decimal

    @property
    def quantity(self) -> Decimal:
        """In the SKU's own unit, so that a box compares with a single one."""
        with exact():
            return self.packs * self.pack_size

    @property
    def price(self) -> Decimal:
        """For one of the SKU's units, after discounts and without tax."""
        with exact():
            return round(self.net / self.quantity, _PLACES)


def purchases_ordered(sku: Sku, actor: Actor, *, limit: int) -> list[Purchase]:
    """Newest first."""
    orders = orders_visible_to(actor).filter(status__in=[*ISSUED, Status.CLOSED])
    lines = OrderLine.objects.filter(sku=sku, order__in=orders, net__gt=0, quantity__gt=0)
    lines = lines.select_related("order__vendor")
    return [
        Purchase(
            day=line.order.order_date,
            document=line.order,
            vendor=line.order.vendor,
            currency=line.order.currency,
            net=line.net,
            packs=line.quantity,
            pack_size=line.pack_size,
        )
        for line in lines.order_by("-order__order_date", "-order__created_at", "position")[:limit]
    ]
