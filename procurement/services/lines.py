"""Closing one line of an order short, and undoing that."""

from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from foundation.errors import Conflict, NotFound
from foundation.locales import for_anyone
from foundation.money.formats import format_number
from foundation.records.comments import clean_comment
from organization.access import Actor
from procurement.lifecycle import Action
from procurement.models import DeliveryKind, OrderLine, PurchaseOrder
from procurement.services import deliveries, fulfillment
from procurement.services.budgeting import post_order, post_within_budget
from procurement.services.storage import lock_order, store


@transaction.atomic
def close_line(
    order_id: UUID, line_id: UUID, *, actor: Actor, reason: str, version: int | None = None
) -> PurchaseOrder:
    """Expect no more of one line. What was received of it can still be invoiced."""
    order = lock_order(order_id, actor=actor, action=Action.CLOSE, version=version)
    reason = clean_comment(reason, "reason", required=True)

    line = _line(order, line_id)
    if line.is_closed or line.received_quantity >= line.quantity:
        raise Conflict("nothing_outstanding", _("Nothing more is expected of %s.") % line)

    news = _("%(line)s (%(item)s) is closed at %(received)s of %(ordered)s.")
    _set_closed(order, line, True, news=news, actor=actor, reason=reason)
    return order


@transaction.atomic
def reopen_line(
    order_id: UUID, line_id: UUID, *, actor: Actor, reason: str = "", version: int | None = None
) -> PurchaseOrder:
    order = lock_order(order_id, actor=actor, action=Action.REOPEN_LINE, version=version)
    reason = clean_comment(reason, "reason")

    line = _line(order, line_id)
    if not line.is_closed:
        raise Conflict("wrong_status", _("%s is not closed.") % line)

    news = _("%(line)s (%(item)s) is open again: %(ordered)s are ordered, %(received)s received.")
    _set_closed(order, line, False, news=news, actor=actor, reason=reason)
    return order


def _line(order: PurchaseOrder, line_id: UUID) -> OrderLine:
    line = next((each for each in order.line_list if each.pk == line_id), None)
    if line is None:
        raise NotFound("not_found", _("%s has no such line.") % order)
    return line


@for_anyone()
def _set_closed(
    order: PurchaseOrder, line: OrderLine, is_closed: bool, *, news: str, actor: Actor, reason: str
) -> None:
    before = order.snapshot()
    line.is_closed = is_closed
    if is_closed:
        fulfillment.count_closed_short(order, [line])
    else:
        fulfillment.count_expected_again(order)

    event = "line_closed" if is_closed else "line_reopened"
    store(order, before, event, actor=actor, comment=reason, details={"line": line.position})
    post = post_order if is_closed else post_within_budget
    post(order, event, actor=actor)

    words = {
        "line": line,
        "item": line.description.partition("\n")[0][:100],
        "ordered": format_number(line.quantity),
        "received": format_number(line.received_quantity),
    }
    comment = f"{news % words}\n{reason}".strip()
    deliveries.queue_notice(order, DeliveryKind.LINE_NOTICE, actor=actor, comment=comment)
    fulfillment.close_or_reopen(order)
    fulfillment.announce_change(order)
