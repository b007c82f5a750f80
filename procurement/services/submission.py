"""From draft to decision: submit, withdraw, approve, reject."""

from uuid import UUID

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from foundation.audit.services import logged
from foundation.errors import Conflict
from foundation.records.comments import clean_comment
from foundation.sql.prefetching import prefetch
from organization.access import Actor
from procurement.cautions import needs_buyer
from procurement.drafting.header import fill_missing_addresses, refresh_addresses
from procurement.lifecycle import Action, move
from procurement.models import ApprovalState, ApprovalStep, DeliveryKind, PurchaseOrder, Status
from procurement.pricing import amount_for_approval, current_rates, price_order
from procurement.queries.readiness import Route, missing_for_submission, route_for
from procurement.services import approvals, fulfillment
from procurement.services.amendments import decide_amendment, withdraw_amendment
from procurement.services.approvals import step_details
from procurement.services.budgeting import post_order, post_within_budget
from procurement.services.deliveries import queue_staff_mail
from procurement.services.drafts import reprice
from procurement.services.placing import leave_for_buyer, place
from procurement.services.storage import add_contributor, lock_order, store


@transaction.atomic
def submit_order(
    order_id: UUID, *, actor: Actor, version: int | None = None, may_bypass: bool = True
) -> PurchaseOrder:
    """Freeze a draft at today's rates, and send it to its approvers if any rule applies.

    Without `may_bypass`, even a key that could skip approval asks for it.
    """
    order = lock_order(order_id, actor=actor, action=Action.SUBMIT, version=version)
    before = order.snapshot()

    add_contributor(order, actor)
    for party in filter(None, [order.company, order.vendor]):
        prefetch([party], "addresses")
    refresh_addresses(order)
    fill_missing_addresses(order)
    is_bypassed = may_bypass and actor.bypasses_approval
    route = _checked_route(order, is_bypassed=is_bypassed)

    move(order, Action.SUBMIT, Status.PENDING_APPROVAL)
    order.issuer_copy, order.supplier_copy = order.issuer, order.supplier
    order.submitted_by, order.submitted_at = actor.user, timezone.now()
    store(order, before, "submitted", actor=actor)
    post_within_budget(order, "submitted", actor=actor)

    if is_bypassed:
        comment = _("Approval was skipped: the key has the bypass_approval scope.")
        _approve(order, "approval_bypassed", actor=actor, comment=comment)
    elif not route.rules:
        _approve(
            order, "approved_without_rule", actor=actor, comment=_("No approval rule applies.")
        )
    else:
        approval = approvals.start_approval(order, order.company, route, order.contributors)
        people = approvals.people_to_ask(approval)
        queue_staff_mail(order, DeliveryKind.APPROVAL_REQUEST, people, actor=actor)
    return order


@transaction.atomic
def withdraw_order(
    order_id: UUID, *, actor: Actor, reason: str = "", version: int | None = None
) -> PurchaseOrder:
    """Take an order back from its approvers. Steps already approved will be asked again."""
    order = lock_order(order_id, actor=actor, action=Action.WITHDRAW, version=version)
    reason = clean_comment(reason, "reason")
    if order.pending_revision:
        withdraw_amendment(order, actor=actor, reason=reason)
        fulfillment.close_or_reopen(order)
        return order

    approvals.end_approval(approvals.pending_approval(order), ApprovalState.WITHDRAWN)
    with logged(order, "withdrawn", author=actor, comment=reason):
        _thaw(order, Action.WITHDRAW, Status.DRAFT)
    post_order(order, "withdrawn", actor=actor)
    reprice(order)
    return order


@transaction.atomic
def approve_order(
    order_id: UUID, *, actor: Actor, comment: str = "", version: int | None = None
) -> PurchaseOrder:
    """Approve the open step. The last step approves the order, or its waiting amendment."""
    order = lock_order(order_id, actor=actor, action=Action.APPROVE, version=version)
    comment = clean_comment(comment, "comment")
    if order.pending_revision:
        decide_amendment(order, actor=actor, approving=True, comment=comment)
        return order

    approval = approvals.pending_approval(order)
    steps = approvals.decide(approval, actor.user, approving=True, comment=comment)

    if approval.state == ApprovalState.APPROVED:
        _tell_submitter(order, DeliveryKind.APPROVED, actor=actor, comment=comment)
        _approve(order, "approved", actor=actor, comment=comment, steps=steps)
    else:
        approvals.log_step(order, approval, steps, actor=actor, comment=comment)
        people = approvals.people_to_ask(approval, after=steps)
        queue_staff_mail(order, DeliveryKind.APPROVAL_REQUEST, people, actor=actor)
    return order


@transaction.atomic
def reject_order(
    order_id: UUID, *, actor: Actor, reason: str, version: int | None = None
) -> PurchaseOrder:
    order = lock_order(order_id, actor=actor, action=Action.REJECT, version=version)
    reason = clean_comment(reason, "reason", required=True)
    if order.pending_revision:
        decide_amendment(order, actor=actor, approving=False, comment=reason)
        return order

    approval = approvals.pending_approval(order)
    steps = approvals.decide(approval, actor.user, approving=False, comment=reason)
    with logged(order, "rejected", author=actor, comment=reason, details=step_details(steps)):
        _thaw(order, Action.REJECT, Status.REJECTED)
    post_order(order, "rejected", actor=actor)
    reprice(order)

    _tell_submitter(order, DeliveryKind.REJECTED, actor=actor, comment=reason)
    return order


def _checked_route(order: PurchaseOrder, *, is_bypassed: bool) -> Route:
    problems = [*price_order(order, current_rates(order)), *missing_for_submission(order)]
    if is_bypassed:
        route = Route(amount_for_approval(order))
    else:
        route = route_for(order, set(order.contributors))

    if problems := [*problems, *route.problems]:
        raise Conflict("order_not_ready", _("%s cannot be submitted yet.") % order, problems)
    return route


def _approve(
    order: PurchaseOrder,
    event: str,
    *,
    actor: Actor,
    comment: str,
    steps: list[ApprovalStep] | None = None,
) -> None:
    with logged(order, event, author=actor, comment=comment, details=step_details(steps or [])):
        move(order, Action.APPROVE, Status.APPROVED)
        order.approved_at, order.awaits_buyer = timezone.now(), needs_buyer(order)
    post_order(order, event, actor=actor)
    fulfillment.announce_change(order)

    if order.awaits_buyer:
        leave_for_buyer(order, actor=actor)
    elif order.company.auto_order:
        place(order, actor=actor, comment=_("Placed automatically on approval."))


def _thaw(order: PurchaseOrder, action: Action, status: Status) -> None:
    """Make the order a draft again, which follows its company and vendor as they change."""
    move(order, action, status)
    order.issuer_copy = order.supplier_copy = None


def _tell_submitter(
    order: PurchaseOrder, kind: DeliveryKind, *, actor: Actor, comment: str
) -> None:
    people = {order.created_by, order.submitted_by} - {actor.user}
    active = sorted((user for user in people if user and user.is_active), key=str)
    queue_staff_mail(order, kind, active, actor=actor, comment=comment)
