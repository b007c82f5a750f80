"""The search page, the order list's search box, and the type-aheads."""

from collections.abc import Iterator
from typing import Any
from urllib.parse import urlencode

from benchmarks.growth.cases import Call, Case
from benchmarks.growth.script.samples import ORDERS
from inventory.models import Sku
from procurement.models import OrderLine

_NOTHING = "Nothing matches."
_NEWEST = 2000


def cases(samples: list[Any]) -> Iterator[Case]:
    lines = OrderLine.objects.filter(order__in=samples, position=1).select_related("sku")
    skus = [line.sku for line in lines.order_by("pk") if line.sku and line.sku.code[:3] == "SKU"]

    sought = {
        "an order's number": [(each.number, each.get_absolute_url()) for each in samples],
        "a rare word": [
            (each.title.split()[-1], each.get_absolute_url()) for each in _newest_copies()
        ],
        "a common word": [_in_newest_lines(word) for word in ("steel", "bolt", "repair", "brass")],
        "two common words": [_in_newest_lines(text) for text in ("steel bolt", "brass washer")],
        "a SKU": [(sku.code, _newest_with(sku)) for sku in skus],
        "a vendor": [
            (each.vendor.name, ORDERS.filter(vendor=each.vendor)[0].get_absolute_url())
            for each in samples
        ],
        "no hit": [(word, _NOTHING) for word in ("xylophone", "PO-7654321", "steel zeppelin")],
    }
    for title, path in [("Search", "/search/"), ("Orders, searched", "/orders/")]:
        for name, pairs in sought.items():
            calls = [Call(_address(path, text), expected) for text, expected in pairs]
            yield Case(f"{title}: {name}", calls)

    vendors = [each.vendor for each in samples]
    for name, path, records in [("vendors", "/vendors/", vendors), ("SKUs", "/skus/", skus)]:
        beginnings = [each.name[:5] for each in records]
        calls = [
            Call(_address(f"{path}suggest/", text), f'"label": "{text}') for text in beginnings
        ]
        yield Case(f"Type-ahead: {name}", calls)


def _newest_copies() -> list[Any]:
    """New enough to be among the first ten found, whatever else has the word."""
    return list(ORDERS.filter(number__startswith="PO-1")[:10])


def _in_newest_lines(text: str) -> tuple[str, str]:
    orders = ORDERS.filter(pk__in=list(ORDERS.values_list("pk", flat=True)[:_NEWEST]))
    for word in text.split():
        orders = orders.filter(lines__description__icontains=word)
    return text, orders[0].get_absolute_url()


def _newest_with(sku: Sku) -> str:
    return ORDERS.filter(lines__sku=sku)[0].get_absolute_url()


def _address(path: str, text: str) -> str:
    return f"{path}?{urlencode({'q': text})}"
