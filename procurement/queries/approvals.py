from collections.abc import Collection, Iterable
from uuid import UUID

from django.db.models import Exists, OuterRef, Prefetch, Q, QuerySet
from django.utils.translation import gettext as _

from foundation.audit.authors import Door
from foundation.errors import Conflict, Forbidden, Refusal
from foundation.records.models import Record
from organization.access import Actor
from organization.models import Company, User
from organization.roles import Permission
from procurement.models import Approval, ApprovalRule, ApprovalState, ApprovalStep, StepState
from procurement.staffing import can_be_staffed

_WITH_APPROVERS = "approvers__companies"


def rules_visible_to(actor: Actor) -> QuerySet[ApprovalRule]:
    rules = ApprovalRule.objects.select_related("company", "vendor", "cost_center")
    return actor.narrow(rules.prefetch_related("approvers"), Permission.VIEW_SETTINGS, by="company")


def candidate_rules(
    company: Company, vendor_id: UUID | None, cost_center_ids: Collection[UUID]
) -> list[ApprovalRule]:
    """The rules that apply to a purchase if it reaches their amount, in step order."""
    rules = ApprovalRule.objects.filter(
        Q(vendor=None) | Q(vendor=vendor_id),
        Q(cost_center=None) | Q(cost_center__in=cost_center_ids),
        company=company,
        is_active=True,
    )
    return list(rules.prefetch_related(_WITH_APPROVERS))


def latest_approval(record: Record, state: ApprovalState | None = None) -> Approval | None:
    steps = ApprovalStep.objects.select_related("decided_by").prefetch_related(_WITH_APPROVERS)
    approvals = Approval.objects.filter(record_id=record.pk).select_related("company")
    if state:
        approvals = approvals.filter(state=state)
    return approvals.prefetch_related("barred", Prefetch("steps", steps)).last()


def qualified(approvers: Iterable[User], company: Company) -> list[User]:
    """Those who are active, have the approver role and work for the company."""
    actors = ((user, Actor(user, Door.TASK)) for user in approvers)
    return [
        user
        for user, actor in actors
        if actor.can(Permission.APPROVE) and actor.works_for(company.pk)
    ]


def deciders(approval: Approval, step: ApprovalStep) -> list[User]:
    """Who could decide a step today."""
    people = qualified(step.approvers.all(), approval.company)
    if approval.company.allow_self_approval:
        return people

    spent = {other.decided_by for other in approval.steps.all() if other.number != step.number}
    return [user for user in people if user not in spent and user not in approval.barred.all()]


def open_steps(approval: Approval) -> list[ApprovalStep]:
    return [step for step in approval.steps.all() if step.state == StepState.OPEN]


def steps_for(approval: Approval, user: User | None) -> list[ApprovalStep]:
    """The open steps that one decision of this user settles."""
    return [step for step in open_steps(approval) if user in deciders(approval, step)]


def decision_obstacle(approval: Approval, user: User | None, *, approving: bool) -> Refusal | None:
    mine = steps_for(approval, user)
    if not mine:
        return _not_a_decider(approval, user)

    if approving and _would_strand(approval, mine, user):
        message = _("A later step has nobody else to approve it. Leave this step to a colleague.")
        return Conflict("needed_for_later_step", message)
    return None


def steps_awaiting(actor: Actor) -> QuerySet[ApprovalStep]:
    """`steps_for` as one query over all approvals."""
    if actor.user is None or not actor.can(Permission.APPROVE):
        return ApprovalStep.objects.none()

    barred = Approval.objects.filter(pk=OuterRef("approval"), barred=actor.user)
    decided = ApprovalStep.objects.filter(approval=OuterRef("approval"), decided_by=actor.user)
    return ApprovalStep.objects.filter(
        Q(approval__company__allow_self_approval=True) | (~Exists(barred) & ~Exists(decided)),
        state=StepState.OPEN,
        approval__state=ApprovalState.PENDING,
        approvers=actor.user,
    )


def _not_a_decider(approval: Approval, user: User | None) -> Refusal:
    names = {str(each) for step in open_steps(approval) for each in deciders(approval, step)}
    waits = _("It waits for %s.") % ", ".join(sorted(names))
    if not names:
        waits = _("Nobody can decide it now. Withdraw it, mend the rule and submit it again.")

    if not approval.company.allow_self_approval:
        if user in approval.barred.all():
            message = _("You raised, edited or submitted this, so someone else must decide.")
            return Forbidden("own_document", f"{message} {waits}")
        if user and any(step.decided_by == user for step in approval.steps.all()):
            message = _("You have already decided a step of this, and nobody decides two.")
            return Forbidden("already_decided", f"{message} {waits}")
    return Forbidden("not_an_approver", _("You are not an approver of this step.") + f" {waits}")


def _would_strand(approval: Approval, mine: list[ApprovalStep], user: User | None) -> bool:
    """True if the approval could be finished as things stand, but not after this decision."""
    if approval.company.allow_self_approval:
        return False

    undecided = [s for s in approval.steps.all() if s.state in (StepState.OPEN, StepState.WAITING)]
    now = {step: set(deciders(approval, step)) for step in undecided}
    after = {step: {user} if step in mine else people for step, people in now.items()}
    return can_be_staffed((step.number, people) for step, people in now.items()) and (
        not can_be_staffed((step.number, people) for step, people in after.items())
    )
