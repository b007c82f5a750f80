"""Letting a held invoice through. What it bills beyond its orders goes to the approvers first."""

from functools import partial
from uuid import UUID

from django.conf import settings
from django.db import transaction
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _

from budgets.positions import Position
from foundation.errors import Conflict
from foundation.locales import for_anyone
from foundation.mail.tasks import queue_message
from foundation.records.comments import clean_comment
from foundation.records.snapshots import Snapshot
from invoices.matching import Match, match
from invoices.models import Invoice, MatchStatus
from invoices.queries.acceptance import acceptance_obstacle, barred_from, route_for_excess
from invoices.services.budgeting import check_acceptance, moved_by
from invoices.services.counting import release
from invoices.services.holding import has_worsened, match_neighbors, refreshed
from invoices.services.holding import stop_waiting_for_approval as stop_waiting
from invoices.services.payee import note_payee_of_accepted
from invoices.services.storage import lock_invoice, lock_orders_of, reload, store
from organization.access import Actor
from organization.models import User
from organization.roles import Permission
from procurement.models import ApprovalState
from procurement.services import approvals


@transaction.atomic
def accept_invoice(
    invoice_id: UUID, *, actor: Actor, reason: str, version: int | None = None
) -> Invoice:
    """Returns it as accepted, or as still held with `awaits_approval`."""
    invoice = lock_invoice(
        invoice_id, actor=actor, needing=Permission.ENTER_INVOICES, version=version
    )
    before = invoice.snapshot()
    found = match(invoice, lock_orders_of(invoice)) if invoice.is_held else None
    if refusal := acceptance_obstacle(invoice, actor, found.discrepancies if found else ()):
        raise refusal
    reason = clean_comment(reason, "reason", required=True)

    assert found
    route = route_for_excess(found, actor)
    if route.problems:
        raise Conflict(
            "invoice_not_ready", _("%s cannot be accepted yet.") % invoice.title, route.problems
        )

    invoice.accepted_by, invoice.acceptance_reason = actor.user, reason
    if not route.rules:
        return _let_through(found, before, event="accepted", actor=actor, comment=reason)

    request = _rehearse_release(invoice, actor)
    invoice.awaits_approval, invoice.discrepancies = True, found.discrepancies
    details = {"beyond_orders": found.unapproved}
    store(invoice, before, "acceptance_requested", actor=actor, comment=reason, details=details)
    check_acceptance(invoice, request, posted={}, actor=actor)
    approval = approvals.start_approval(
        invoice, invoice.company, route, barred_from(invoice, actor)
    )
    _ask(approvals.people_to_ask(approval), found)
    return invoice


@transaction.atomic
def approve_invoice(
    invoice_id: UUID, *, actor: Actor, comment: str = "", version: int | None = None
) -> Invoice:
    invoice = _lock_waiting(invoice_id, actor, Permission.APPROVE_INVOICES, version)
    comment = clean_comment(comment, "comment")

    before = invoice.snapshot()
    found = match(invoice, lock_orders_of(invoice))
    if has_worsened(invoice, found):
        message = _("More is wrong with %s than when it was accepted. Reload it in a moment.")
        raise Conflict("invoice_changed", message % invoice.title)

    approval = approvals.pending_approval(invoice)
    steps = approvals.decide(approval, actor.user, approving=True, comment=comment)
    approvals.log_step(invoice, approval, steps, actor=actor, comment=comment)
    if approval.state == ApprovalState.APPROVED:
        return _let_through(found, before, event="approved", actor=actor)

    _ask(approvals.people_to_ask(approval, after=steps), found)
    return invoice


@transaction.atomic
def reject_invoice(
    invoice_id: UUID, *, actor: Actor, reason: str, version: int | None = None
) -> Invoice:
    """Refuse the acceptance. The invoice stays held."""
    invoice = _lock_waiting(invoice_id, actor, Permission.APPROVE_INVOICES, version)
    reason = clean_comment(reason, "reason", required=True)

    before, clerk = invoice.snapshot(), invoice.accepted_by
    approval = approvals.pending_approval(invoice)
    steps = approvals.decide(approval, actor.user, approving=False, comment=reason)
    invoice.awaits_approval, invoice.accepted_by, invoice.acceptance_reason = False, None, ""
    store(
        invoice,
        before,
        "rejected",
        actor=actor,
        comment=reason,
        details=approvals.step_details(steps),
    )

    if clerk and clerk.is_active and clerk != actor.user:
        _mail([clerk], _("Rejected: %s"), "rejected", invoice, by=actor.user, reason=reason)
    return invoice


@transaction.atomic
def withdraw_acceptance(
    invoice_id: UUID, *, actor: Actor, reason: str = "", version: int | None = None
) -> Invoice:
    invoice = _lock_waiting(invoice_id, actor, Permission.ENTER_INVOICES, version)
    before = invoice.snapshot()
    stop_waiting(invoice)
    store(invoice, before, "withdrawn", actor=actor, comment=clean_comment(reason, "reason"))
    return invoice


def _lock_waiting(
    invoice_id: UUID, actor: Actor, needing: Permission, version: int | None
) -> Invoice:
    invoice = lock_invoice(invoice_id, actor=actor, needing=needing, version=version)
    if not invoice.awaits_approval:
        raise Conflict("wrong_status", _("%s is not waiting for approval.") % invoice.title)
    return invoice


def _let_through(
    found: Match, before: Snapshot, *, event: str, actor: Actor, comment: str = ""
) -> Invoice:
    accepted = MatchStatus.ACCEPTED
    step = partial(release, found, before, accepted, event=event, actor=actor, comment=comment)
    moved = moved_by(step, found)
    match_neighbors(found.case.invoice)

    # Last, because matching the neighbors locks their orders.
    invoice = refreshed(found.case.invoice)
    note_payee_of_accepted(invoice, actor=actor)
    check_acceptance(invoice, moved, posted=moved, actor=actor)
    return invoice


def _rehearse_release(invoice: Invoice, actor: Actor) -> Position:
    """What letting it through would post, so that nobody is asked to approve the impossible."""
    if not invoice.company.budget_set.exists():
        return {}

    with transaction.atomic():
        double = reload(invoice.pk)
        found, before = match(double, lock_orders_of(double)), double.snapshot()
        step = partial(release, found, before, MatchStatus.ACCEPTED, event="accepted", actor=actor)
        moved = moved_by(step, found)
        transaction.set_rollback(True)
    return moved


def _ask(people: list[User], found: Match) -> None:
    invoice = found.case.invoice
    url = settings.BASE_URL + reverse("approvals:decide", args=[invoice.pk])
    subject, beyond = _("Approval needed: %s"), found.unapproved
    _mail(people, subject, "approval_request", invoice, beyond=beyond, decision_url=url)


@for_anyone()
def _mail(people: list[User], subject: str, name: str, invoice: Invoice, **context: object) -> None:
    context |= {"invoice": invoice, "url": settings.BASE_URL + invoice.get_absolute_url()}
    queue_message(
        [user.email for user in people],
        subject=subject % f"{invoice.title}, {invoice.vendor}",
        body=render_to_string(f"invoices/mail/{name}.txt", context),
    )
