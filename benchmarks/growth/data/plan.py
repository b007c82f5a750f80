"""What each copy is to be: which story it repeats, when, with whom and for what."""

from collections.abc import Iterator
from datetime import datetime, time, timedelta
from functools import cache
from itertools import accumulate
from random import Random
from typing import Any

from django.db import connection

from benchmarks.growth.data import company, stories, words
from benchmarks.growth.data.tables import create_table
from counterfoil.demo.clock import ZONE
from inventory.models import Sku
from organization.models import CostCenter, User
from procurement.models import PurchaseOrder
from vendors.models import Vendor

COPIES, ITEMS = "growth_copy", "growth_item"
MAX_COPIES = 1_000_000
# How many items are drawn in advance, the popular ones many times over.
DRAWS = 200_003

_DAYS = 365 * company.YEARS
_OFFICE_HOURS = timedelta(hours=9)


def add_plan(first: int, last: int) -> None:
    chance = Random(first)
    columns = {
        **dict.fromkeys(["slot", "serial", "story", "days", "seconds", "draw"], "integer"),
        **dict.fromkeys(["our_number", "their_number", "title"], "text"),
        **dict.fromkeys(["vendor_code", "vendor_name", "author_name", "author_email"], "text"),
        **dict.fromkeys(["vendor", "author", "cost_center"], _key_type()),
    }
    create_table(COPIES, columns, list(_copies(range(first, last), chance)))

    columns = {"draw": "integer PRIMARY KEY", "sku": _key_type()}
    columns |= dict.fromkeys(["code", "name", "service"], "text")
    create_table(ITEMS, columns, list(_items(chance)))


def slot_of(serial: int) -> int:
    """A copy's place in time. With the digits reversed, any first so many are spread evenly."""
    return int(f"{serial:06}"[::-1])


def _copies(serials: range, chance: Random) -> Iterator[tuple[Any, ...]]:
    originals = _originals()
    today = originals[-1].order_date + timedelta(1)
    ages = [(today - order.order_date).days for order in originals]

    @cache
    def odds_at(age: int) -> list[float]:
        return list(
            accumulate(
                fate.weight / fate.models if own_age <= age <= fate.max_age_in_days else 0
                for fate, own_age in zip(stories.STORIES, ages, strict=True)
            )
        )

    count = len(serials)
    vendors = {
        currency: iter(words.skewed(chance, list(Vendor.objects.filter(currency=currency)), count))
        for currency in ("USD", "EUR")
    }
    authors = iter(words.skewed(chance, _authors(), count))
    centers = iter(words.skewed(chance, list(CostCenter.objects.exclude(code="DESIGN")), count))

    for serial in sorted(serials, key=slot_of):
        slot = slot_of(serial)
        day, part = divmod(slot * _DAYS, MAX_COPIES)
        opening = datetime.combine(today - timedelta(_DAYS - day), time(8), ZONE)
        moment = opening + _OFFICE_HOURS * part / MAX_COPIES

        [story] = chance.choices(range(len(originals)), cum_weights=odds_at(_DAYS - day))
        original = originals[story]
        vendor, author = next(vendors[original.currency]), next(authors)
        yield (
            *(slot, serial, story),
            (moment.date() - original.order_date).days,
            int((moment - original.created_at).total_seconds()),
            chance.randrange(DRAWS),
            # The second looks random, and is as unique as the first.
            *(str(MAX_COPIES + slot), str(2 * MAX_COPIES + slot * 386_117 % MAX_COPIES)),
            words.title(chance),
            *(vendor.code, vendor.name, author.name, author.email),
            *(vendor.pk.hex, author.pk.hex, next(centers).pk.hex),
        )


def _items(chance: Random) -> Iterator[tuple[Any, ...]]:
    skus = list(Sku.objects.exclude(code__startswith=stories.ITEM_CODE))
    for draw, sku in enumerate(words.skewed(chance, skus, DRAWS)):
        yield draw, sku.pk.hex, sku.code, sku.name, words.service_name(chance)


def _originals() -> list[PurchaseOrder]:
    return list(PurchaseOrder.objects.filter(vendor__code=stories.VENDOR_CODE).order_by("number"))


def _authors() -> list[User]:
    buyers = list(User.objects.filter(name__startswith="Buyer"))
    return [*buyers[:4], User.objects.get(email=company.CLERK), *buyers[4:]]


def _key_type() -> str:
    return str(Vendor._meta.pk.db_type(connection))
