"""What an invoice in the inbox probably belongs to, with the reason, for a clerk to confirm."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Generic, TypeVar
from uuid import UUID

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from invoices.models import Invoice, InvoiceLine, LineKind
from invoices.queries.duplicates import number_key
from invoices.queries.worklists import orders_to_bill
from invoices.recognizing.lines import Clue, pair_lines
from invoices.recognizing.parties import Identity, vendors_with_ids
from procurement.models import OrderLine, PurchaseOrder
from vendors.models import Vendor

T = TypeVar("T")

MOST_ORDERS = 8
_ORDERS_LOOKED_AT = 200
_SIMILAR_ENOUGH = 0.7


@dataclass(frozen=True, slots=True)
class Suggestion(Generic[T]):
    """Without a `reason`, it is only possible."""

    record: T
    reason: str = ""


def suggest_vendor(invoice: Invoice, orders: Sequence[PurchaseOrder]) -> Suggestion[Vendor] | None:
    if holders := vendors_with_ids(invoice.seller_ids):
        return Suggestion(holders[0], _("It has an ID that the invoice gives."))
    if orders and orders[0].vendor:
        return Suggestion(orders[0].vendor, _("Order %s went to it.") % orders[0])
    if not invoice.seller_name:
        return None

    namesakes = Invoice.objects.filter(company=invoice.company_id, seller_name=invoice.seller_name)
    earlier = namesakes.filter(voided_at=None).exclude(vendor=None).first()
    if earlier and earlier.vendor:
        return Suggestion(earlier.vendor, _("%s came under the same name.") % earlier.title)

    rows = Vendor.objects.filter(is_active=True).values_list("pk", "name", "legal_name")
    names = {number_key(name): pk for pk, *both in rows for name in both if name}
    for name in get_close_matches(number_key(invoice.seller_name), names, 1, _SIMILAR_ENOUGH):
        return Suggestion(Vendor.objects.get(pk=names[name]), _("Its name is similar."))
    return None


def has_other_ids(vendor: Vendor, invoice: Invoice) -> bool:
    return Identity.of(vendor).contradicts(Identity(invoice.seller_ids))


def suggest_orders(
    invoice: Invoice, vendor: Vendor, orders: QuerySet[PurchaseOrder]
) -> list[Suggestion[PurchaseOrder]]:
    """The vendor's open orders, the likeliest first."""
    open_orders = orders_to_bill(orders, vendor, for_credit=invoice.is_credit)
    recent = list(open_orders.filter(company=invoice.company_id)[:_ORDERS_LOOKED_AT])

    parts = [line.part_number for line in invoice.line_list if line.part_number][:500]
    with_parts = OrderLine.objects.filter(order__in=recent, part_number__in=parts)
    sharing_parts = set(with_parts.values_list("order", flat=True))
    quoted = _serials(invoice.order_reference)

    def reasons(order: PurchaseOrder) -> list[str]:
        has_total = (order.currency, order.total) == (invoice.currency, abs(invoice.total))
        facts = (
            (bool(quoted & _serials(order.number)), _("its number is like the one quoted")),
            (has_total, _("same total")),
            (order.pk in sharing_parts, _("same part numbers")),
        )
        return [text for holds, text in facts if holds]

    ranked = sorted(recent, key=lambda order: -len(reasons(order)))
    return [Suggestion(order, ", ".join(reasons(order))) for order in ranked[:MOST_ORDERS]]


def certain_lines(invoice: Invoice, orders: Sequence[PurchaseOrder]) -> dict[UUID, UUID]:
    """By the id of the invoice's line: the order line that it has, or that it points at."""
    known = {line.pk for order in orders for line in order.line_list}
    items = [line for line in invoice.line_list if line.kind == LineKind.ITEM]
    kept = {
        line.pk: line.order_line_id
        for line in items
        if line.order_line_id and line.order_line_id in known
    }
    clues = {
        line.pk: Clue(
            reference=line.line_reference,
            part_number=line.part_number,
            item_code=line.item_code,
            quantity=line.quantity,
            unit_price=line.unit_price,
        )
        for line in items
        if line.pk not in kept
    }
    return pair_lines(clues, orders) | kept


def suggest_line(line: InvoiceLine, free: Sequence[OrderLine]) -> Suggestion[OrderLine] | None:
    """The order line that is most alike, by words in common and by price."""
    words = _words(line.description)

    def likeness(ordered: OrderLine) -> tuple[int, bool]:
        theirs = _words(ordered.description)
        percent = 100 * len(words & theirs) // max(min(len(words), len(theirs)), 1)
        return percent if percent >= 50 else 0, ordered.unit_price == line.unit_price

    best = max(free, key=lambda ordered: _weight(*likeness(ordered)), default=None)
    if best is None or not any(likeness(best)):
        return None

    is_similar, has_price = likeness(best)
    if is_similar and has_price:
        return Suggestion(best, _("Suggested: similar words and the same price."))
    return Suggestion(
        best, _("Suggested: similar words.") if is_similar else _("Suggested: the same price.")
    )


def _weight(percent_alike: int, has_price: bool) -> int:
    return percent_alike + (60 if has_price else 0)


def _words(text: str) -> set[str]:
    return set(re.findall(r"\w{2,}", text.partition("\n")[0][:200].casefold()))


def _serials(text: str) -> set[str]:
    """The last run of digits, which is what is left of PO-2026-0042 when someone quotes "42"."""
    return {digits.lstrip("0") for digits in re.findall(r"\d+", text)[-1:]}
