"""Emailing approvers what still waits for them."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from django.conf import settings
from django.db import transaction
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from approvals.queries.waiting import Waiting, pending_visible_to, with_documents
from foundation.mail.tasks import queue_message
from organization.access import Actor
from organization.models import Company, User
from procurement.models import ApprovalStep, StepState
from procurement.queries import approvals as rules

MAX_LISTED = 50


@transaction.atomic
def remind_approvers(company: Company) -> None:
    """One email a person. The steps are marked together with it, so a repeat sends nothing."""
    pending = pending_visible_to(Actor.system()).filter(company=company)
    # A locked step is being decided or reminded of right now.
    steps = ApprovalStep.objects.filter(approval__in=pending.values("pk"), state=StepState.OPEN)
    locked = set(
        steps.select_for_update(skip_locked=True, of=["self"]).values_list("pk", flat=True)
    )

    today, reminded = company.today(), []
    work: dict[User, list[Waiting]] = defaultdict(list)
    for waiting in with_documents(rules.with_people(pending)):
        due = {
            step: people
            for step in rules.open_steps(waiting.approval)
            if step.pk in locked and (people := _to_remind(waiting, step, today))
        }
        reminded += [step.pk for step in due]
        for user in set().union(*due.values()):
            work[user].append(waiting)

    ApprovalStep.objects.filter(pk__in=reminded).update(reminded_on=today)
    for user, documents in work.items():
        ask(user, documents, _("Waiting for your approval: %s"))


def ask(user: User, documents: Sequence[Waiting], subject: str) -> None:
    what = str(documents[0])
    if len(documents) > 1:
        what = _("%(first)s and %(more)d more") % {"first": what, "more": len(documents) - 1}

    context = {
        "documents": documents[:MAX_LISTED],
        "company": documents[0].approval.company,
        "has_several": len(documents) > 1,
        "base_url": settings.BASE_URL,
    }
    body = render_to_string("approvals/mail/waiting.txt", context)
    queue_message([user.email], subject=subject % what, body=body)


def _to_remind(waiting: Waiting, step: ApprovalStep, today: date) -> set[User]:
    company = waiting.approval.company
    last_asked = step.reminded_on or waiting.day
    people = rules.deciders(waiting.approval, step)

    is_due = 0 < company.reminder_days <= (today - last_asked).days
    # A delegate who has only just taken over has not been asked at all.
    has_newcomer = any(
        each.delegation and each.delegation.starts_on > last_asked for each in people
    )
    return {each.user for each in people} if is_due or has_newcomer else set()
