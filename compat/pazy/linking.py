"""Finding the SKU that each line item names."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models.functions import Upper
from django.utils.translation import gettext as _

from compat.pazy.requests import Values
from foundation.records.queries import CodeIndex, upper_spellings
from inventory.models import Sku


@dataclass(frozen=True, slots=True)
class Link:
    item: Values
    sku: Sku | None
    # Why there is no SKU.
    reason: str = ""

    @property
    def names_sku(self) -> bool:
        return bool(self.item.get("skuCode") or self.item.get("skuName"))


def link_skus(items: Sequence[Values]) -> list[Link]:
    """In two queries, however many items."""
    skus = Sku.objects.filter(is_active=True).select_related("unit")
    by_code = CodeIndex(skus, (item.get("skuCode") or item["identifier"] for item in items))

    names = {name for item in items for name in upper_spellings(item.get("skuName") or "")}
    by_name: dict[str, list[Sku]] = defaultdict(list)
    for sku in skus.alias(upper=Upper("name")).filter(upper__in=names - {""}):
        by_name[sku.name.upper()].append(sku)

    return [_link(item, by_code, by_name) for item in items]


def _link(item: Values, by_code: CodeIndex[Sku], by_name: dict[str, list[Sku]]) -> Link:
    if code := item.get("skuCode"):
        return Link(item, by_code.get(code), _("No active SKU has the code “%s”.") % code[:64])

    if name := item.get("skuName"):
        namesakes = by_name.get(name.upper(), [])
        if len(namesakes) > 1:
            return Link(item, None, _("Several SKUs are named “%s”. Give skuCode.") % name[:64])
        reason = _("No active SKU is named “%s”.") % name[:64]
        return Link(item, next(iter(namesakes), None), reason)

    return Link(item, by_code.get(item["identifier"]), sku_needed())


def sku_needed() -> str:
    return _("Each line of a THREE_WAY order needs the skuCode or skuName of an existing SKU.")
