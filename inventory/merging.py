"""Prices follow a vendor that is merged, except where the kept vendor has its own."""

from collections.abc import Iterator

from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import ngettext

from foundation.records.services import delete_record
from inventory.models import VendorPrice
from inventory.queries import prices_visible_to
from vendors.merging import Follower, Merge


def _doubles(prices: QuerySet[VendorPrice], merge: Merge) -> QuerySet[VendorPrice]:
    own = prices.filter(vendor=merge.kept, sku=OuterRef("sku"), currency=OuterRef("currency"))
    return prices.filter(Exists(own), vendor=merge.old)


def _effects(merge: Merge) -> Iterator[str]:
    prices = prices_visible_to(merge.actor)
    doubles = _doubles(prices, merge).count()
    if count := prices.filter(vendor=merge.old).count() - doubles:
        yield ngettext("%d price moves.", "%d prices move.", count) % count
    if doubles:
        yield (
            ngettext(
                "%d price is deleted, as the vendor that is kept has one for that SKU.",
                "%d prices are deleted, as the vendor that is kept has its own for those SKUs.",
                doubles,
            )
            % doubles
        )


def _move(merge: Merge) -> None:
    prices = VendorPrice.objects.all()
    for price_id in _doubles(prices, merge).values_list("pk", flat=True):
        delete_record(prices, price_id, author=merge.actor)

    for price in merge.records_of_old(prices):
        with merge.moving(price):
            price.vendor = merge.kept


FOLLOWER = Follower(rank=30, links=("inventory.VendorPrice.vendor",), effects=_effects, move=_move)
