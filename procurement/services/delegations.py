"""Naming who decides for an approver who is away."""

from collections.abc import Iterator
from uuid import UUID

from django.conf import settings
from django.db import transaction
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _

from foundation.errors import Forbidden, Problem
from foundation.mail.tasks import queue_message
from foundation.records.queries import lock
from foundation.records.services import delete_record, save_record
from organization.access import Actor
from organization.roles import Permission
from organization.services.numbers import lock_sequence
from procurement.models import Delegation
from procurement.queries.approvals import qualified
from procurement.queries.delegations import delegations_visible_to, may_change


@transaction.atomic
def save_delegation(delegation: Delegation, *, actor: Actor) -> Delegation:
    """It covers what is waiting already, as well as what arrives."""
    actor.require(Permission.DELEGATE)
    problems: list[Problem] = []

    if not delegation._state.adding:
        stored = lock(delegations_visible_to(actor), delegation.pk)
        _require_right_to(stored, actor)
        problems += _changes_of_people(stored, delegation)
    elif delegation.approver_id:
        _require_right_to(delegation, actor)

    if delegation.company_id and not actor.works_for(delegation.company_id):
        problems.append(Problem(("company",), "unknown", _("That is none of your companies.")))
    elif delegation.company_id:
        # Two that overlap must not both pass the check.
        lock_sequence(delegation.company, "delegations")
        problems += [*_people_problems(delegation), *_date_problems(delegation)]

    if save_record(delegation, author=actor, problems=problems):
        _tell(delegation, "delegation", _("Approvals delegated: %s"), actor=actor)
    return delegation


@transaction.atomic
def delete_delegation(delegation_id: UUID, *, actor: Actor, version: int | None = None) -> None:
    """End it now. What the delegate has decided stands."""
    actor.require(Permission.DELEGATE)
    delegations = delegations_visible_to(actor)
    _require_right_to(lock(delegations, delegation_id), actor)

    delegation = delete_record(delegations, delegation_id, author=actor, version=version)
    if delegation.ends_on >= delegation.company.today():
        _tell(delegation, "delegation_ended", _("Delegation ended: %s"), actor=actor)


def _require_right_to(delegation: Delegation, actor: Actor) -> None:
    if not may_change(delegation, actor):
        message = _("Only %s or an admin may say who decides for them.") % delegation.approver
        raise Forbidden("not_your_delegation", message)


def _changes_of_people(stored: Delegation, edited: Delegation) -> Iterator[Problem]:
    for name in ("company", "approver", "delegate"):
        if getattr(stored, f"{name}_id") != getattr(edited, f"{name}_id"):
            message = _("Only the days can change. End this delegation and make another.")
            yield Problem((name,), "fixed", message)


def _people_problems(delegation: Delegation) -> Iterator[Problem]:
    for name in ("approver", "delegate"):
        person = getattr(delegation, name, None)
        if person and not qualified([person], delegation.company):
            message = _("%(person)s is not an active approver of %(company)s. Choose one who is.")
            words = {"person": person, "company": delegation.company}
            yield Problem((name,), "not_an_approver", message % words)


def _date_problems(delegation: Delegation) -> Iterator[Problem]:
    if not delegation.starts_on or not delegation.ends_on:
        return
    if delegation.ends_on < delegation.company.today():
        yield Problem(("ends_on",), "past", _("That day has passed. Choose today or a later one."))

    overlapping = delegation.company.delegations.exclude(pk=delegation.pk).filter(
        starts_on__lte=delegation.ends_on, ends_on__gte=delegation.starts_on
    )
    for other in overlapping.select_related("approver"):
        words = {"person": other.approver, "first": other.starts_on, "last": other.ends_on}
        if other.approver_id == delegation.approver_id:
            message = _("%(person)s has a delegate from %(first)s to %(last)s. End that first.")
            yield Problem(("starts_on",), "overlap", message % words)
        elif other.approver_id == delegation.delegate_id and delegation._state.adding:
            message = _(
                "%(person)s is away from %(first)s to %(last)s, and a delegation is not passed "
                "on. Choose someone else."
            )
            yield Problem(("delegate",), "away", message % words)


def _tell(delegation: Delegation, name: str, subject: str, *, actor: Actor) -> None:
    """The approver hears too, so that nobody acts in their name without their knowing."""
    people = [delegation.delegate, delegation.approver]
    context = {
        "delegation": delegation,
        "by": actor.user or actor.name,
        "url": settings.BASE_URL + reverse("approvals:list"),
    }
    queue_message(
        [user.email for user in people if user.is_active and user != actor.user],
        subject=subject % delegation,
        body=render_to_string(f"procurement/mail/{name}.txt", context),
    )
