"""Changing an issued order by a numbered revision. Until one applies, the last stays in force."""

import json
from dataclasses import dataclass
from uuid import UUID

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from foundation.audit.services import log, logged
from foundation.errors import Conflict, Invalid, Problem
from foundation.records.comments import clean_comment
from foundation.records.plain import plain
from foundation.records.snapshots import Change, difference
from organization.access import Actor
from procurement import lifecycle
from procurement.amending.difference import needs_approval
from procurement.amending.revising import as_given, limit_problems, replay, revise
from procurement.inputs import OrderInput
from procurement.lifecycle import Action
from procurement.models import (
    Amendment,
    AmendmentState,
    ApprovalState,
    Confirmation,
    DeliveryKind,
    PurchaseOrder,
    Status,
)
from procurement.pricing import amount_for_approval
from procurement.queries.orders import get_order
from procurement.queries.readiness import Route, missing_for_amendment, route_for
from procurement.services import approvals, budgeting, deliveries, fulfillment
from procurement.services.storage import add_contributor, lock_order, store


@dataclass(frozen=True, slots=True)
class Proposal:
    """The order as an amendment would leave it, priced as far as its problems allow."""

    order: PurchaseOrder
    problems: list[Problem]
    change: Change
    # None if the amendment would apply at once, whatever the rules say.
    route: Route | None = None


def preview_amendment(order_id: UUID, data: OrderInput, *, actor: Actor) -> Proposal:
    """What `amend_order` would do, and every problem that would stop it. Nothing is stored."""
    order = get_order(order_id, actor=actor)
    lifecycle.require(order, Action.AMEND, actor)

    before = order.snapshot()
    if problems := revise(order, data):
        return Proposal(order, problems, Change())

    change = difference(before, order.snapshot())
    if not needs_approval(before, change):
        return Proposal(order, [], change)

    route = Route(amount_for_approval(order))
    if not actor.bypasses_approval:
        route = route_for(order, {*order.contributors, str(actor.user_id)})
    return Proposal(order, as_given(missing_for_amendment(order), order, data), change, route)


@transaction.atomic
def amend_order(
    order_id: UUID, data: OrderInput, *, actor: Actor, reason: str, version: int | None = None
) -> PurchaseOrder:
    """Returns the order as it then stands: revised, or with a `pending_revision`."""
    order = lock_order(order_id, actor=actor, action=Action.AMEND, version=version)
    proposal = preview_amendment(order_id, data, actor=actor)
    reason = _checked_reason(reason, proposal.problems)

    route = proposal.route
    if not proposal.change:
        raise Conflict("nothing_changed", _("This would leave %s as it is.") % order)
    if route and route.problems:
        raise Conflict("order_not_ready", _("%s cannot be amended so.") % order, route.problems)

    amendment = order.amendments.create(
        revision=order.revision + 1,
        reason=reason,
        content=json.dumps(plain(proposal.change)),
        total_before=order.total,
        total_after=proposal.order.total,
        created_by=actor.user,
    )
    if route and route.rules:
        _ask_approvers(order, amendment, route, actor=actor)
        budgeting.post_proposal(order, proposal.order, actor=actor)
    else:
        _apply(order, amendment, actor=actor, why=_why_unapproved(route, actor))
    return order


def decide_amendment(order: PurchaseOrder, *, actor: Actor, approving: bool, comment: str) -> None:
    """One decision on a locked order's waiting amendment. The last approval applies it."""
    amendment, approval = pending_amendment(order), approvals.pending_approval(order)
    steps = approvals.decide(approval, actor.user, approving=approving, comment=comment)
    details = {**approvals.step_details(steps), "revision": amendment.revision}

    if approval.state == ApprovalState.PENDING:
        approvals.log_step(
            order, approval, steps, actor=actor, comment=comment, revision=amendment.revision
        )
        people = approvals.people_to_ask(approval, after=steps)
        deliveries.queue_staff_mail(order, DeliveryKind.AMENDMENT_REQUEST, people, actor=actor)
        return

    author = amendment.created_by
    told = [author] if author and author.is_active and author != actor.user else []
    kind = DeliveryKind.AMENDMENT_APPROVED if approving else DeliveryKind.AMENDMENT_REJECTED
    deliveries.queue_staff_mail(order, kind, told, actor=actor, comment=comment)

    if approving:
        log(order, "amendment_approved", author=actor, comment=comment, details=details)
        _apply(order, amendment, actor=actor, why="approved")
    else:
        _drop(order, amendment, AmendmentState.REJECTED, actor=actor, comment=comment, **details)
        fulfillment.close_or_reopen(order)


def withdraw_amendment(order: PurchaseOrder, *, actor: Actor, reason: str) -> None:
    """Take back a locked order's waiting amendment, if it has one."""
    if order.pending_revision:
        approvals.end_approval(approvals.pending_approval(order), ApprovalState.WITHDRAWN)
        _drop(
            order, pending_amendment(order), AmendmentState.WITHDRAWN, actor=actor, comment=reason
        )


def pending_amendment(order: PurchaseOrder) -> Amendment:
    return order.amendments.select_related("created_by").get(state=AmendmentState.PENDING)


def _checked_reason(reason: str, problems: list[Problem]) -> str:
    try:
        reason = clean_comment(reason, "reason", required=True)
    except Invalid as error:
        problems = [*error.problems, *problems]

    if problems and all(problem.code == "below_fulfilled" for problem in problems):
        raise Conflict("below_fulfilled", _("Nothing was amended."), problems)
    if problems:
        raise Invalid(problems)
    return reason


def _why_unapproved(route: Route | None, actor: Actor) -> str:
    if route is None:
        return "reduction"
    return "approval_bypassed" if actor.bypasses_approval else "no_rule"


def _ask_approvers(
    order: PurchaseOrder, amendment: Amendment, route: Route, *, actor: Actor
) -> None:
    details = {"revision": amendment.revision, "proposed": amendment.change}
    with logged(
        order, "amendment_proposed", author=actor, comment=amendment.reason, details=details
    ):
        order.pending_revision = amendment.revision

    barred = [*order.contributors, *([str(actor.user_id)] if actor.user else [])]
    approval = approvals.start_approval(order, order.company, route, barred, amendment.revision)
    people = approvals.people_to_ask(approval)
    deliveries.queue_staff_mail(order, DeliveryKind.AMENDMENT_REQUEST, people, actor=actor)


def _apply(order: PurchaseOrder, amendment: Amendment, *, actor: Actor, why: str) -> None:
    before = order.snapshot()
    replay(order, amendment.change)
    # Goods may have arrived while it waited.
    if problems := list(limit_problems(order)):
        message = _("%s no longer fits what has happened. Reject it, so that it can be made anew.")
        raise Conflict("below_fulfilled", message % amendment, problems)

    order.revision, order.pending_revision = amendment.revision, None
    order.confirmation = Confirmation.UNCONFIRMED
    add_contributor(order, Actor(amendment.created_by, actor.door))
    fulfillment.derive_progress(order)
    details = {"revision": amendment.revision, "why": why}
    store(order, before, "amended", actor=actor, comment=amendment.reason, details=details)
    _end(amendment, AmendmentState.APPLIED)
    budgeting.post_amendment(order, amendment.change, is_reduction=why == "reduction", actor=actor)

    if order.status == Status.ORDERED:
        deliveries.queue_revision(order, actor=actor)
    fulfillment.close_or_reopen(order)
    fulfillment.announce_change(order)


def _drop(
    order: PurchaseOrder,
    amendment: Amendment,
    state: AmendmentState,
    *,
    actor: Actor,
    comment: str,
    **details: object,
) -> None:
    event, details = f"amendment_{state.value}", {**details, "revision": amendment.revision}
    with logged(order, event, author=actor, comment=comment, details=details):
        order.pending_revision = None
    _end(amendment, state)
    budgeting.post_revision(order, event, actor=actor)


def _end(amendment: Amendment, state: AmendmentState) -> None:
    amendment.state, amendment.decided_at = state, timezone.now()
    amendment.save(update_fields=["state", "decided_at"])
