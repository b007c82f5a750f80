from random import Random

from benchmarks.growth.data.plan import MAX_COPIES, slot_of
from procurement.models import PurchaseOrder

ORDERS = PurchaseOrder.objects.select_related("vendor", "cost_center")

_SAMPLES = 20


def spread_orders(chance: Random) -> list[PurchaseOrder]:
    """From all five years, and the same at every size. Busy vendors and SKUs come up most."""
    shared = min(ORDERS.filter(number__startswith="PO-1").count(), 10_000)
    serials = chance.sample(range(shared), _SAMPLES)
    numbers = [f"PO-{MAX_COPIES + slot_of(serial)}" for serial in serials]
    return list(ORDERS.filter(number__in=numbers).order_by("pk"))
