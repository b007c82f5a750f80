"""Giving a step that nobody can decide to other approvers."""

from collections.abc import Iterator, Sequence
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from approvals.queries.waiting import Document, Waiting, find_document, waiting_on
from approvals.services.reminding import ask
from foundation.audit.services import log
from foundation.errors import Conflict, Invalid, Problem
from foundation.records.comments import clean_comment
from invoices.models import Invoice
from invoices.services.storage import lock_invoice
from organization.access import Actor
from organization.models import User
from organization.roles import Permission
from procurement.models import Approval, ApprovalStep, StepState
from procurement.queries import approvals as rules
from procurement.services.approvals import step_details
from procurement.services.storage import lock_order
from procurement.staffing import can_be_staffed


@transaction.atomic
def reassign_step(
    document_id: UUID,
    *,
    actor: Actor,
    step_id: int,
    approvers: Sequence[User],
    reason: str = "",
    version: int | None = None,
) -> Waiting:
    """It changes this one approval. The rule that it was copied from stays as it is."""
    actor.require(Permission.CHANGE_SETTINGS)
    document = _lock(find_document(document_id, actor), actor, version)
    waiting = waiting_on(document, actor)
    step = stuck_step(waiting, step_id)

    if problems := list(_problems(waiting.approval, step, approvers)):
        raise Invalid(problems)
    reason = clean_comment(reason, "reason")

    details = {
        **step_details([step]),
        "taken_from": sorted(user.signature for user in step.approvers.all()),
        "handed_to": sorted({user.signature for user in approvers}),
    }
    step.approvers.set(approvers)
    log(document, "reassigned", author=actor, comment=reason, details=details)

    waiting = waiting_on(document, actor)
    if step.state == StepState.OPEN:
        reloaded = next(each for each in waiting.approval.steps.all() if each == step)
        for user in {each.user for each in rules.deciders(waiting.approval, reloaded)}:
            ask(user, [waiting], _("Approval needed: %s"))
    return waiting


def stuck_step(waiting: Waiting, step_id: int) -> ApprovalStep:
    if step := next((each for each in waiting.stuck_steps if each.pk == step_id), None):
        return step
    message = _("%s has no such stuck step. For an approver who is away, name a delegate.")
    raise Conflict("step_not_stuck", message % waiting)


def candidates(approval: Approval, step: ApprovalStep) -> list[User]:
    """Everyone to whom the step could go."""
    users = User.objects.filter(is_active=True).prefetch_related("companies")
    able = rules.qualified(users, approval.company)
    return [user for user in able if not any(_problems(approval, step, [user]))]


def _lock(document: Document, actor: Actor, version: int | None) -> Document:
    if isinstance(document, Invoice):
        return lock_invoice(document.pk, actor=actor, version=version)
    return lock_order(document.pk, actor=actor, version=version)


def _problems(
    approval: Approval, step: ApprovalStep, approvers: Sequence[User]
) -> Iterator[Problem]:
    if not approvers:
        yield Problem(("approvers",), "required", _("Name at least one approver."))
        return

    is_strict = not approval.company.allow_self_approval
    for index, user in enumerate(approvers):
        words = {"person": user, "company": approval.company}
        if not rules.qualified([user], approval.company):
            message = _("%(person)s is not an active approver of %(company)s. Choose one who is.")
            yield Problem(("approvers", index), "not_an_approver", message % words)
        elif is_strict and user in approval.barred.all():
            message = _("%(person)s raised, edited or submitted this. Choose someone else.")
            yield Problem(("approvers", index), "own_document", message % words)
        elif is_strict and user in rules.involved(approval, step):
            message = _("%(person)s has decided another step of this. Choose someone else.")
            yield Problem(("approvers", index), "already_decided", message % words)

    if is_strict and _leaves_too_few(approval, step, approvers):
        message = _(
            "Another step cannot do without them, and nobody decides two. Add someone else."
        )
        yield Problem(("approvers",), "needed_for_another_step", message)


def _leaves_too_few(approval: Approval, step: ApprovalStep, approvers: Sequence[User]) -> bool:
    """Other steps that are stuck are left out: each is mended by itself."""
    needs = [
        (other.number, set(people))
        for other in rules.undecided_steps(approval)
        if (people := rules.free_approvers(approval, other))
    ]
    return can_be_staffed(needs) and not can_be_staffed([*needs, (step.number, set(approvers))])
