"""Approval rules. A change applies to what is submitted from then on."""

from collections.abc import Sequence
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from foundation.errors import Problem
from foundation.records.queries import lock
from foundation.records.services import delete_record, save_record
from organization.access import Actor
from organization.models import User
from organization.roles import Permission
from procurement.models import ApprovalRule
from procurement.queries.approvals import rules_visible_to


@transaction.atomic
def save_approval_rule(
    rule: ApprovalRule, *, actor: Actor, approvers: Sequence[User] | None = None
) -> ApprovalRule:
    actor.require(Permission.CHANGE_SETTINGS)
    problems = []

    if rule._state.adding:
        approvers = approvers or []
    elif lock(rules_visible_to(actor), rule.pk).company_id != rule.company_id:
        problems.append(Problem(("company",), "fixed", _("A rule stays with its company.")))

    if rule.company_id and not actor.works_for(rule.company_id):
        problems.append(Problem(("company",), "unknown", _("That is none of your companies.")))
    if approvers is not None and not approvers:
        problems.append(Problem(("approvers",), "required", _("Name at least one approver.")))

    save_record(rule, author=actor, owned={"approvers": approvers}, problems=problems)
    return rule


def delete_approval_rule(rule_id: UUID, *, actor: Actor, version: int | None = None) -> None:
    actor.require(Permission.CHANGE_SETTINGS)
    delete_record(rules_visible_to(actor), rule_id, author=actor, version=version)
