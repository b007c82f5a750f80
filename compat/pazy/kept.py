"""What a request said that an order does not hold in the same words."""

from collections.abc import Sequence
from uuid import UUID

from compat.extras import Fields, extras_of, keep_extras
from compat.pazy.linking import Link
from foundation.parties.identifiers import tax_id_label
from procurement.models import OrderLine, PurchaseOrder

FORMAT = "pazy"


def keep_wording(order: PurchaseOrder, gstin: str | None, links: Sequence[Link]) -> None:
    by_record: dict[UUID, Fields] = {order.pk: {"gstin": gstin}} if gstin else {}
    for line, link in zip(order.line_list, links, strict=False):
        unmatched_name = None if link.sku else link.item.get("skuName")
        if unmatched_name or line.description != link.item["identifier"]:
            by_record[line.pk] = {
                "description": line.description,
                "identifier": link.item["identifier"],
                "skuName": unmatched_name,
            }
    keep_extras(order, FORMAT, by_record)


class Wording:
    def __init__(self, order: PurchaseOrder) -> None:
        self.order = order
        self.kept = extras_of([order.pk], FORMAT)

    @property
    def gstin(self) -> str | None:
        """The one that was sent, since a company may have one for each state."""
        issuer = self.order.issuer
        own = (each for each in issuer.tax_ids if tax_id_label(each, issuer.country) == "GSTIN")
        return self.kept.get(self.order.pk, {}).get("gstin") or next(own, None)

    def identifier(self, line: OrderLine) -> str:
        return self._of(line).get("identifier") or line.description or line.item_code or str(line)

    def sku_name(self, line: OrderLine) -> str | None:
        return line.sku.name if line.sku else self._of(line).get("skuName")

    def _of(self, line: OrderLine) -> Fields:
        """Nothing, once someone has given the line other words."""
        kept = self.kept.get(line.pk, {})
        return kept if kept.get("description") == line.description else {}
