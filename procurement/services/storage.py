"""Loading an order under its lock, and storing it with its lines and its audit entry."""

from collections.abc import Mapping, Sequence
from typing import Any
from uuid import UUID

from django.db.models import ProtectedError
from django.utils.translation import gettext as _

from foundation.audit.services import log
from foundation.errors import Conflict, Stale
from foundation.outbox.services import publish
from foundation.records.queries import lock_row
from foundation.records.snapshots import ROWS, Change, Snapshot, difference
from foundation.sql.writing import insert_all
from organization.access import Actor
from procurement import lifecycle
from procurement.events import ORDER_RENUMBERED
from procurement.lifecycle import Action
from procurement.models import Allocation, OrderLine, OrderText, PurchaseOrder
from procurement.queries.orders import find_order

_LINE_COLUMNS = [
    field.name
    for field in OrderLine._meta.concrete_fields
    if not field.primary_key and field.name not in OrderLine.unaudited_fields
]
BATCH_SIZE = 1000


def lock_order(
    order_id: UUID, *, actor: Actor, action: Action | None = None, version: int | None = None
) -> PurchaseOrder:
    """The order as it now stands, if the actor may take `action` on the version that they saw."""
    lock_row(PurchaseOrder, order_id)
    order = find_order(order_id, actor=actor)
    if action:
        actor.require(lifecycle.permission_for(order, action, actor))
    if version is not None and version != order.version:
        raise Stale(order)
    if action:
        lifecycle.require(order, action, actor)
    return order


def store(
    order: PurchaseOrder,
    before: Snapshot,
    event: str,
    *,
    actor: Actor,
    comment: str = "",
    details: Mapping[str, Any] | None = None,
) -> Change:
    """Save and log how the order and its lines differ from `before`, if they do."""
    change = difference(before, order.snapshot())
    if change:
        log(order, event, author=actor, change=change, comment=comment, details=details)
        _store_lines(order, change)
        _store_text(order, change)
    return change


def add_contributor(order: PurchaseOrder, actor: Actor) -> None:
    if actor.user_id and str(actor.user_id) not in order.contributors:
        order.contributors = [*order.contributors, str(actor.user_id)]


def upsert_lines(lines: Sequence[OrderLine], columns: Sequence[str]) -> None:
    """`bulk_update` builds a CASE for every value, which is several times slower."""
    if lines:
        OrderLine.objects.bulk_create(
            lines,
            batch_size=BATCH_SIZE,
            update_conflicts=True,
            unique_fields=["id"],
            update_fields=columns,
        )


def _store_text(order: PurchaseOrder, change: Change) -> None:
    if not change.before:
        insert_all([OrderText.of(order)])
    elif OrderText.is_outdated_by(change):
        OrderText.of(order).store()
    if "number" in change.before:
        publish(ORDER_RENUMBERED, order_id=order.pk)


def _store_lines(order: PurchaseOrder, change: Change) -> None:
    rows = change.after.get(ROWS, {})
    if removed := [key for key, row in rows.items() if row is None]:
        try:
            order.lines.filter(pk__in=removed).delete()
        except ProtectedError:
            message = _("An invoice names a line that this removes. Set its quantity to 0 instead.")
            raise Conflict("in_use", message) from None

    changed = [line for line in order.line_list if str(line.pk) in rows]
    reallocated = [line for line in changed if "allocations" in rows[str(line.pk)]]
    if stored := [line for line in reallocated if not line._state.adding]:
        Allocation.objects.filter(line__in=stored).delete()

    upsert_lines([line for line in changed if not line._state.adding], _LINE_COLUMNS)
    insert_all([line for line in changed if line._state.adding])
    allocations = [allocation for line in reallocated for allocation in line.allocation_list]
    Allocation.objects.bulk_create(allocations, batch_size=BATCH_SIZE)
