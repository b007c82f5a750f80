"""From approval on: place, send, cancel, close, reactivate."""

from collections.abc import Sequence
from uuid import UUID

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from foundation.audit.services import log, logged
from foundation.locales import for_anyone
from foundation.records.comments import clean_comment
from organization.access import Actor
from procurement.cautions import cautions_of
from procurement.lifecycle import Action, move
from procurement.models import DeliveryKind, PurchaseOrder, Status
from procurement.progress import to_receive
from procurement.queries.buyers import buyers_of
from procurement.services import approvals, deliveries, fulfillment
from procurement.services.amendments import withdraw_amendment
from procurement.services.budgeting import post_order, post_within_budget
from procurement.services.drafts import reprice
from procurement.services.storage import lock_order


@transaction.atomic
def place_order(order_id: UUID, *, actor: Actor, version: int | None = None) -> PurchaseOrder:
    order = lock_order(order_id, actor=actor, action=Action.PLACE, version=version)
    place(order, actor=actor)
    return order


@transaction.atomic
def record_placed(order_id: UUID, *, actor: Actor, is_sent: bool) -> PurchaseOrder:
    """Another system has placed an approved order, so we email nothing."""
    order = lock_order(order_id, actor=actor, action=Action.PLACE)
    with logged(order, "placed", author=actor, comment=_("Placed in another system.")):
        move(order, Action.PLACE, Status.ORDERED)
        order.ordered_at, order.awaits_buyer = timezone.now(), False
        order.send_email, order.sent_elsewhere = False, is_sent
    fulfillment.announce_change(order)
    return order


@for_anyone()
def leave_for_buyer(order: PurchaseOrder, *, actor: Actor) -> None:
    """Say on the trail why a locked order waits, and ask the buyers to look at it."""
    log(order, "left_for_buyer", author=Actor.system(), comment="\n".join(cautions_of(order)))
    buyers = buyers_of(order.company_id)
    deliveries.queue_staff_mail(order, DeliveryKind.PLACING_REQUEST, buyers, actor=actor)


def place(order: PurchaseOrder, *, actor: Actor, comment: str = "") -> None:
    _mark_placed(order, actor=actor, comment=comment)
    if order.send_email:
        deliveries.queue_order(order, deliveries.recipients_of(order), actor=actor)


@transaction.atomic
def send_order(
    order_id: UUID,
    *,
    actor: Actor,
    to: Sequence[str] | None = None,
    cc: Sequence[str] | None = None,
    version: int | None = None,
) -> PurchaseOrder:
    """Email the PDF now, whatever `send_email` says. Sending an approved order places it."""
    order = lock_order(order_id, actor=actor, action=Action.SEND, version=version)
    recipients = deliveries.checked_recipients(order, to=to, cc=cc)

    if order.status == Status.APPROVED:
        _mark_placed(order, actor=actor)
    details = {"to": [recipient.address for recipient in recipients]}
    log(order, "send_requested", author=actor, details=details)
    deliveries.queue_order(order, recipients, actor=actor)
    return order


@transaction.atomic
def cancel_order(
    order_id: UUID, *, actor: Actor, reason: str, version: int | None = None
) -> PurchaseOrder:
    order = lock_order(order_id, actor=actor, action=Action.CANCEL, version=version)
    reason = clean_comment(reason, "reason", required=True)

    withdraw_amendment(order, actor=actor, reason=reason)
    with logged(order, "cancelled", author=actor, comment=reason):
        move(order, Action.CANCEL, Status.CANCELLED)
    post_order(order, "cancelled", actor=actor)
    deliveries.queue_notice(order, DeliveryKind.CANCELLATION, actor=actor, comment=reason)
    fulfillment.announce_change(order)
    return order


@transaction.atomic
def close_order(
    order_id: UUID, *, actor: Actor, reason: str, version: int | None = None
) -> PurchaseOrder:
    """Expect nothing more from the supplier."""
    order = lock_order(order_id, actor=actor, action=Action.CLOSE, version=version)
    reason = clean_comment(reason, "reason", required=True)

    withdraw_amendment(order, actor=actor, reason=reason)
    close(order, actor=actor, reason=reason)
    return order


def close(order: PurchaseOrder, *, actor: Actor, reason: str) -> None:
    """Close a locked order, or make it final that one has closed itself."""
    is_news = not order.closed_itself or any(to_receive(line, order) for line in order.line_list)
    with logged(order, "closed", author=actor, comment=reason):
        if order.closed_itself:
            order.closed_itself = False
        else:
            move(order, Action.CLOSE, Status.CLOSED)
        open_lines = [line for line in order.line_list if not line.is_closed]
        fulfillment.count_closed_short(order, open_lines)

    post_order(order, "closed", actor=actor)
    if is_news:
        deliveries.queue_notice(order, DeliveryKind.CLOSURE, actor=actor, comment=reason)
    fulfillment.announce_change(order)


@transaction.atomic
def reactivate_order(
    order_id: UUID, *, actor: Actor, reason: str = "", version: int | None = None
) -> PurchaseOrder:
    """Undo a cancel or a close, back to the status that the order had."""
    order = lock_order(order_id, actor=actor, action=Action.REACTIVATE, version=version)
    reason = clean_comment(reason, "reason")

    was_never_told = order.closed_itself
    with logged(order, "reactivated", author=actor, comment=reason):
        move(order, Action.REACTIVATE, order.reopens_as)
        fulfillment.count_expected_again(order)
    post_within_budget(order, "reactivated", actor=actor)
    reprice(order)

    if order.status == Status.PENDING_APPROVAL:
        people = approvals.people_to_ask(approvals.pending_approval(order))
        deliveries.queue_staff_mail(order, DeliveryKind.APPROVAL_REQUEST, people, actor=actor)
    if order.awaits_buyer:
        leave_for_buyer(order, actor=actor)
    if not was_never_told:
        deliveries.queue_notice(order, DeliveryKind.REACTIVATION, actor=actor, comment=reason)
    deliveries.resume_skipped_order(order, actor=actor)
    fulfillment.announce_change(order)
    return order


def _mark_placed(order: PurchaseOrder, *, actor: Actor, comment: str = "") -> None:
    with logged(order, "placed", author=actor, comment=comment):
        move(order, Action.PLACE, Status.ORDERED)
        order.ordered_at, order.awaits_buyer = timezone.now(), False
    fulfillment.announce_change(order)
