"""Creating and updating orders."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from uuid import UUID

from django.conf import settings
from django.utils.translation import gettext as _

from compat.pazy.activation import SubmitWarnings, activate
from compat.pazy.kept import keep_wording
from compat.pazy.linking import Link, link_skus, sku_needed
from compat.pazy.requests import Values
from compat.pazy.vocabulary import ORDER_FIELDS
from foundation.api.serializers import Parsed
from foundation.errors import Problem
from foundation.money.rounding import ONE
from foundation.parties.identifiers import compact
from organization.access import Actor
from organization.queries import companies_of
from procurement.inputs import LineInput, OrderInput
from procurement.lifecycle import Action
from procurement.models import Matching, PurchaseOrder
from procurement.services import drafts
from procurement.services.storage import lock_order

# In an update, null takes these away. It empties a text.
_NULLABLE = ("vendor", "delivery_date")


@dataclass(frozen=True, slots=True)
class Outcome:
    order: PurchaseOrder
    unmatched: Sequence[Link]
    warnings: SubmitWarnings | None


def create(values: Values, *, actor: Actor) -> Outcome:
    given = {name: value for name, value in values.items() if value is not None}
    request = _Translation({"currency": settings.PAZY_CURRENCIES[0], **given}, actor)

    with Parsed(request.fields, request.problems).applied() as fields:
        order = drafts.create_order(OrderInput(send_email=False, **fields), actor=actor)
    return request.finish(order)


def update(order_id: UUID, values: Values, *, actor: Actor) -> Outcome:
    stored = lock_order(order_id, actor=actor, action=Action.EDIT)
    request = _Translation(values, actor, stored)

    with Parsed(request.fields, request.problems).applied() as fields:
        order = drafts.update_order(order_id, OrderInput(**fields), actor=actor)
    return request.finish(order)


class _Translation:
    """A request as the fields of an `OrderInput`, with the problems that only this format has."""

    def __init__(self, values: Values, actor: Actor, stored: PurchaseOrder | None = None) -> None:
        self.values, self.actor, self.stored = values, actor, stored
        self.links = link_skus(values["lineItems"]) if "lineItems" in values else []

        self.fields: Values = {
            ours: "" if values[theirs] is None and ours not in _NULLABLE else values[theirs]
            for theirs, ours in ORDER_FIELDS.items()
            if theirs in values
        }
        if self.links:
            self.fields["lines"] = [_line_input(link) for link in self.links]
        if stored:
            self._keep_terms(stored)
        self.problems = [*self._choose_company(), *self._check_currency(), *self._check_skus()]

    def finish(self, order: PurchaseOrder) -> Outcome:
        keep_wording(order, self.values.get("gstin"), self.links)

        is_wanted_active, warnings = self.values.get("state"), None
        if is_wanted_active or (is_wanted_active is None and self.values.get("submit")):
            order, warnings = activate(order, actor=self.actor)

        unmatched = [link for link in self.links if link.names_sku and not link.sku]
        return Outcome(order, unmatched, warnings)

    def _keep_terms(self, stored: PurchaseOrder) -> None:
        """A new vendor would bring its own terms, in place of those that the order was given."""
        usual = stored.vendor.payment_terms if stored.vendor else ""
        if "payment_terms" not in self.fields and stored.payment_terms not in ("", usual):
            self.fields |= {
                "payment_terms": stored.payment_terms,
                "payment_days": stored.payment_days,
                "payment_days_from": stored.payment_days_from,
            }

    def _choose_company(self) -> Iterator[Problem]:
        if not (gstin := self.values.get("gstin")):
            return

        companies = companies_of(self.actor)
        holders = [each for each in companies if compact(gstin) in map(compact, each.tax_ids)]
        if len(holders) == 1:
            self.fields["company"] = str(holders[0].pk)
        else:
            yield Problem(("company",), "unknown", _("This is not the tax ID of one company."))

    def _check_currency(self) -> Iterator[Problem]:
        allowed = [*settings.PAZY_CURRENCIES, *([self.stored.currency] if self.stored else [])]
        if "currency" in self.fields and self.fields["currency"].upper() not in allowed:
            yield Problem(("currency",), "unsupported", _("This currency is not allowed here."))

    def _check_skus(self) -> Iterator[Problem]:
        earlier = self.stored.matching if self.stored else None
        if self.fields.get("matching", earlier) != Matching.THREE_WAY:
            return

        for index, link in enumerate(self.links):
            if link.sku is None:
                by_name = link.item.get("skuName") and not link.item.get("skuCode")
                path = ("lines", index, "skuName" if by_name else "skuCode")
                yield Problem(path, "unknown", link.reason)

        if self.stored and not self.links and earlier != Matching.THREE_WAY:
            for index, line in enumerate(self.stored.line_list):
                if line.sku is None:
                    yield Problem(("lines", index, "skuCode"), "unknown", sku_needed())


def _line_input(link: Link) -> LineInput:
    item, sku = link.item, link.sku
    fields: Values = {"quantity": item["quantity"], "unit_price": item["rate"]}
    if sku is None:
        code = item.get("skuCode") or ""
        return LineInput(description=item["identifier"], item_code=code, **fields)

    # A bare code would tell the supplier less than the SKU's own name does.
    if item["identifier"].upper() != sku.code.upper():
        fields["description"] = item["identifier"]
    # The format counts in the SKU's own unit, whatever pack the vendor sells.
    return LineInput(sku=sku.code, unit=sku.unit.code if sku.unit else "", pack_size=ONE, **fields)
