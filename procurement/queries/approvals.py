"""Which rules apply, and who may decide the steps that they become."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.db.models import Exists, OuterRef, Prefetch, Q, QuerySet, prefetch_related_objects
from django.utils.translation import gettext as _

from foundation.audit.authors import Door
from foundation.errors import Conflict, Forbidden, Refusal
from foundation.records.models import Record
from foundation.sql.prepared import prepared
from organization.access import Actor
from organization.models import Company, User
from organization.roles import Permission
from procurement.models import (
    Approval,
    ApprovalRule,
    ApprovalState,
    ApprovalStep,
    Delegation,
    StepState,
)
from procurement.models.approvals import UNDECIDED
from procurement.queries.delegations import unexpired
from procurement.staffing import can_be_staffed

_WITH_APPROVERS = "approvers__companies"


@dataclass(frozen=True, slots=True)
class Decider:
    """Someone who may decide a step: in their own right, or as an approver's delegate."""

    user: User
    delegation: Delegation | None = None

    def __str__(self) -> str:
        return str(self.delegation or self.user)

    @property
    def on_behalf_of(self) -> User | None:
        return self.delegation.approver if self.delegation else None


def rules_visible_to(actor: Actor) -> QuerySet[ApprovalRule]:
    rules = ApprovalRule.objects.select_related("company", "vendor", "cost_center")
    return actor.narrow(rules.prefetch_related("approvers"), Permission.VIEW_SETTINGS, by="company")


def candidate_rules(
    company: Company, vendor_id: UUID | None, cost_center_ids: Collection[UUID]
) -> list[ApprovalRule]:
    """The rules that apply to a purchase if it reaches their amount, in step order."""
    rules = _rules_for(company.pk, [vendor_id] if vendor_id else [], cost_center_ids)
    prefetch_related_objects(rules, _WITH_APPROVERS)
    return rules


@prepared
def _rules_for(
    company_id: UUID, vendor_ids: Collection[UUID], cost_center_ids: Collection[UUID]
) -> QuerySet[ApprovalRule]:
    return ApprovalRule.objects.filter(
        Q(vendor=None) | Q(vendor__in=vendor_ids),
        Q(cost_center=None) | Q(cost_center__in=cost_center_ids),
        company=company_id,
        is_active=True,
    )


def with_people(approvals: QuerySet[Approval]) -> QuerySet[Approval]:
    """With all that it takes to say who may decide, however many approvals there are."""
    steps = ApprovalStep.objects.select_related("decided_by", "on_behalf_of")
    delegations = unexpired(Delegation.objects.select_related("approver", "delegate"))
    return approvals.select_related("company").prefetch_related(
        "barred",
        Prefetch("steps", steps.prefetch_related(_WITH_APPROVERS)),
        Prefetch("company__delegations", delegations.prefetch_related("delegate__companies")),
    )


def latest_approval(record: Record, state: ApprovalState | None = None) -> Approval | None:
    approvals = Approval.objects.filter(record_id=record.pk)
    if state:
        approvals = approvals.filter(state=state)
    return with_people(approvals).last()


def qualified(approvers: Iterable[User], company: Company) -> list[User]:
    """Those who are active, have the approver role and work for the company."""
    actors = ((user, Actor(user, Door.TASK)) for user in approvers)
    return [
        user
        for user, actor in actors
        if actor.can(Permission.APPROVE) and actor.works_for(company.pk)
    ]


def involved(approval: Approval, step: ApprovalStep) -> set[User]:
    """Those who had a hand in the document, or in deciding another of its steps."""
    others = [other for other in approval.steps.all() if other.number != step.number]
    spent = {user for other in others for user in (other.decided_by, other.on_behalf_of) if user}
    return {*approval.barred.all(), *spent}


def free_approvers(approval: Approval, step: ApprovalStep) -> list[User]:
    """Those whom the step names and who could decide it."""
    people = qualified(step.approvers.all(), approval.company)
    excluded = set() if approval.company.allow_self_approval else involved(approval, step)
    return [user for user in people if user not in excluded]


def deciders(approval: Approval, step: ApprovalStep) -> list[Decider]:
    """Who could decide a step today. Only those whom it names have delegates, so none chain."""
    if step.state not in UNDECIDED:
        return []

    # Not even a one-person office lifts this for a delegate, who is a second person anyway.
    named, excluded = free_approvers(approval, step), involved(approval, step)
    delegates = [
        Decider(each.delegate, each)
        for each in approval.company.delegations.all()
        if each.approver in named
        and each.delegate not in named
        and excluded.isdisjoint([each.approver, each.delegate])
        and _counts_today(each)
    ]
    return [*map(Decider, named), *delegates]


def open_steps(approval: Approval) -> list[ApprovalStep]:
    return [step for step in approval.steps.all() if step.state == StepState.OPEN]


def undecided_steps(approval: Approval) -> list[ApprovalStep]:
    return [step for step in approval.steps.all() if step.state in UNDECIDED]


def stuck_steps(approval: Approval) -> list[ApprovalStep]:
    """Those that nobody could decide, whether or not their turn has come."""
    return [step for step in undecided_steps(approval) if not free_approvers(approval, step)]


def waiting_for(approval: Approval) -> list[Decider]:
    """Who has the document now."""
    found = (each for step in open_steps(approval) for each in deciders(approval, step))
    return list(dict.fromkeys(found))


def steps_for(approval: Approval, user: User | None) -> dict[ApprovalStep, Decider]:
    """The open steps that one decision of this user settles, and in whose name."""
    later = [step for step in approval.steps.all() if step.state == StepState.WAITING]

    def demand(decider: Decider) -> float:
        staff = (free_approvers(approval, step) for step in later)
        return sum(1 / len(people) for people in staff if decider.on_behalf_of in people)

    settled = {}
    for step in open_steps(approval):
        # The delegate of several uses up the one whom later steps can best spare.
        if mine := [each for each in deciders(approval, step) if each.user == user]:
            settled[step] = min(mine, key=demand)
    return settled


def decision_obstacle(approval: Approval, user: User | None, *, approving: bool) -> Refusal | None:
    mine = steps_for(approval, user)
    if not mine:
        return _not_a_decider(approval, user)

    if approving and _would_strand(approval, mine):
        message = _("A later step has nobody else to approve it. Leave this step to a colleague.")
        return Conflict("needed_for_later_step", message)
    return None


def steps_awaiting(actor: Actor) -> QuerySet[ApprovalStep]:
    """`steps_for` as a query over all approvals."""
    user = actor.user
    if user is None or not (
        actor.can(Permission.APPROVE) or actor.can(Permission.APPROVE_INVOICES)
    ):
        return ApprovalStep.objects.none()

    mine = Q(user=user) & _may_decide(user)
    delegations = unexpired(Delegation.objects.filter(delegate=user))
    for each in delegations.select_related("company", "approver", "delegate"):
        if _counts_today(each):
            named = Q(user=each.approver, approvalstep__approval__company=each.company)
            mine |= named & _is_uninvolved(each.approver) & _is_uninvolved(user)

    return _pending_steps().filter(Exists(_names().filter(mine)), state=StepState.OPEN)


def steps_stuck_in(company: Company) -> QuerySet[ApprovalStep]:
    """`stuck_steps` as a query over a company's approvals."""
    able = qualified(User.objects.filter(is_active=True).prefetch_related("companies"), company)
    free = _names().filter(_may_decide(OuterRef("user")), user__in=able)
    return _pending_steps().filter(~Exists(free), approval__company=company, state__in=UNDECIDED)


def _counts_today(delegation: Delegation) -> bool:
    both = [delegation.approver, delegation.delegate]
    return delegation.is_in_force and qualified(both, delegation.company) == both


def _pending_steps() -> QuerySet[ApprovalStep]:
    return ApprovalStep.objects.filter(approval__state=ApprovalState.PENDING)


def _names() -> QuerySet[Any]:
    """A row for each approver whom the outer query's step names."""
    return ApprovalStep.approvers.through.objects.filter(approvalstep=OuterRef("pk"))


def _may_decide(user: User | OuterRef) -> Q:
    return Q(approvalstep__approval__company__allow_self_approval=True) | _is_uninvolved(user)


def _is_uninvolved(user: User | OuterRef) -> Q:
    """The opposite of `involved`, for a row of `_names`."""
    approval = OuterRef("approvalstep__approval")
    barred = Approval.barred.through.objects.filter(approval=approval, user=user)
    decided = ApprovalStep.objects.filter(
        Q(decided_by=user) | Q(on_behalf_of=user),
        ~Q(number=OuterRef("approvalstep__number")),
        approval=approval,
    )
    return Q(~Exists(barred), ~Exists(decided))


def _not_a_decider(approval: Approval, user: User | None) -> Refusal:
    names = sorted(map(str, waiting_for(approval)))
    waits = _("It waits for %s.") % ", ".join(names)
    if not names:
        waits = _("Nobody can decide it now. Ask an admin to reassign it.")

    if not approval.company.allow_self_approval:
        if user in approval.barred.all():
            message = _("You raised, edited or submitted this, so someone else must decide.")
            return Forbidden("own_document", f"{message} {waits}")
        if user and any(user in (s.decided_by, s.on_behalf_of) for s in approval.steps.all()):
            message = _("You or your delegate decided a step of this, and nobody decides two.")
            return Forbidden("already_decided", f"{message} {waits}")
    return Forbidden("not_an_approver", _("You are not an approver of this step.") + f" {waits}")


def _would_strand(approval: Approval, mine: dict[ApprovalStep, Decider]) -> bool:
    """True if the approval could be finished as things stand, but not after this decision.

    Later steps count on their own approvers, since a delegation may have ended by their turn.
    """
    if approval.company.allow_self_approval:
        return False

    now = {step: set(free_approvers(approval, step)) for step in undecided_steps(approval)}
    rest = [(step.number, people) for step, people in now.items() if step not in mine]
    used = [
        (step.number, {person})
        for step, decider in mine.items()
        for person in (decider.user, decider.on_behalf_of)
        if person
    ]
    is_staffed = can_be_staffed((step.number, people) for step, people in now.items())
    return is_staffed and not can_be_staffed([*used, *rest])
