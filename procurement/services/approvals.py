"""Taking a document through its approval steps. The caller holds the document's lock."""

from collections.abc import Iterable, Sequence

from django.utils import timezone

from foundation.audit.services import log
from foundation.records.models import Record
from organization.access import Actor
from organization.models import Company, User
from procurement.models import Approval, ApprovalState, ApprovalStep, StepState
from procurement.queries.approvals import (
    deciders,
    decision_obstacle,
    latest_approval,
    open_steps,
    steps_for,
    undecided_steps,
)
from procurement.queries.readiness import Route


def start_approval(
    record: Record, company: Company, route: Route, barred: Iterable[str], revision: int = 1
) -> Approval:
    """Copy the route's rules, so that a later change of a rule leaves this approval alone."""
    approval = Approval.objects.create(
        record_id=record.pk, company=company, amount=route.amount, revision=revision
    )
    approval.barred.add(*User.objects.filter(pk__in=barred))

    first = min(rule.step for rule in route.rules)
    for rule in route.rules:
        state = StepState.OPEN if rule.step == first else StepState.WAITING
        step = approval.steps.create(number=rule.step, rule_name=rule.name, state=state)
        step.approvers.add(*rule.approvers.all())
    return pending_approval(record)


def pending_approval(record: Record) -> Approval:
    approval = latest_approval(record)
    assert approval is not None and approval.state == ApprovalState.PENDING
    return approval


def decide(
    approval: Approval, user: User | None, *, approving: bool, comment: str
) -> list[ApprovalStep]:
    """Record one person's decision, and return the steps that it settled."""
    if refusal := decision_obstacle(approval, user, approving=approving):
        raise refusal

    settled = steps_for(approval, user)
    for step, decider in settled.items():
        step.state = StepState.APPROVED if approving else StepState.REJECTED
        step.decided_by, step.decided_at, step.comment = user, timezone.now(), comment
        step.on_behalf_of = decider.on_behalf_of
        step.save()

    waiting = [step for step in approval.steps.all() if step.state == StepState.WAITING]
    if not approving:
        end_approval(approval, ApprovalState.REJECTED)
    elif not open_steps(approval) and not waiting:
        end_approval(approval, ApprovalState.APPROVED)
    elif not open_steps(approval):
        _set_state([step for step in waiting if step.number == waiting[0].number], StepState.OPEN)
    return list(settled)


def log_step(
    record: Record,
    approval: Approval,
    steps: Sequence[ApprovalStep],
    *,
    actor: Actor,
    comment: str,
    **details: object,
) -> None:
    """Opening the next step moves the version, so that a repeated call cannot decide that too.

    Within a step it stays, or approvers who decide side by side would make each other stale.
    """
    if any(step.number != steps[0].number for step in open_steps(approval)):
        record.version, record.updated_at = record.version + 1, timezone.now()

    details = {**step_details(steps), **details}
    log(record, "step_approved", author=actor, comment=comment, details=details)


def end_approval(approval: Approval, state: ApprovalState) -> None:
    _set_state(undecided_steps(approval), StepState.DROPPED)
    approval.state = state
    approval.save(update_fields=["state"])


def people_to_ask(approval: Approval, *, after: Sequence[ApprovalStep] = ()) -> list[User]:
    """Who may decide the open step, unless they were asked together with the steps `after`."""
    asked = {step.number for step in after}
    steps = [step for step in open_steps(approval) if step.number not in asked]
    return list(dict.fromkeys(each.user for step in steps for each in deciders(approval, step)))


def step_details(steps: Sequence[ApprovalStep]) -> dict[str, object]:
    """What the trail says of a decision."""
    if not steps:
        return {}

    details = {"step": steps[0].number, "rules": [step.rule_name for step in steps]}
    absent = sorted({step.on_behalf_of.signature for step in steps if step.on_behalf_of})
    return {**details, "on_behalf_of": absent} if absent else details


def _set_state(steps: Sequence[ApprovalStep], state: StepState) -> None:
    for step in steps:
        step.state = state
        step.save(update_fields=["state"])
