"""Orders and approval rules follow a vendor that is merged.

A submitted order has its own copy of the supplier, and an open approval its own copy of the rules.
Both stay as they are.
"""

from collections.abc import Iterator
from dataclasses import replace
from uuid import UUID

from django.utils.translation import ngettext

from procurement.models import ApprovalRule, OrderText, PurchaseOrder
from procurement.queries.approvals import rules_visible_to
from procurement.queries.orders import orders_visible_to
from vendors.merging import Follower, Merge


def _lock(vendor_id: UUID) -> None:
    orders = PurchaseOrder.objects.filter(vendor=vendor_id).order_by("pk")
    list(orders.select_for_update(no_key=True).values_list("pk"))


def _effects(merge: Merge) -> Iterator[str]:
    if count := orders_visible_to(merge.actor).filter(vendor=merge.old).count():
        yield (
            ngettext(
                "%d order moves. What was issued stays as it was printed.",
                "%d orders move. What was issued stays as it was printed.",
                count,
            )
            % count
        )
    if count := rules_visible_to(merge.actor).filter(vendor=merge.old).count():
        yield ngettext("%d approval rule moves.", "%d approval rules move.", count) % count


def _move(merge: Merge) -> None:
    for order in merge.records_of_old(PurchaseOrder.objects.all()):
        with merge.moving(order):
            order.vendor = merge.kept
            _follow_address(order, merge)
    OrderText.objects.filter(vendor=merge.old).update(vendor=merge.kept)

    for rule in merge.records_of_old(ApprovalRule.objects.all()):
        with merge.moving(rule):
            rule.vendor = merge.kept


def _follow_address(order: PurchaseOrder, merge: Merge) -> None:
    """Under its old code, a draft would take the other vendor's address."""
    address = order.vendor_address
    if order.is_editable and address and address.from_book and address.code in merge.address_codes:
        order.vendor_address = replace(address, code=merge.address_codes[address.code])


FOLLOWER = Follower(
    rank=20,
    links=(
        *("procurement.PurchaseOrder.vendor", "procurement.OrderText.vendor"),
        "procurement.ApprovalRule.vendor",
    ),
    lock=_lock,
    effects=_effects,
    move=_move,
)
