"""The page that an approval email links to."""

from collections.abc import Callable
from typing import Any
from uuid import UUID

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from approvals.queries.briefing import briefing_on
from approvals.queries.waiting import Document, Show, find_document, title_of, worklist
from approvals.services import deciding
from foundation.errors import Conflict, NotFound, Refusal
from foundation.ui.forms import show_refusal
from foundation.ui.submissions import posted_version, submit_once
from organization.access import Actor
from organization.views.session import actor_of
from procurement.forms.actions import CommentForm, ReasonForm
from procurement.models import Approval
from procurement.queries.approvals import deciders, latest_approval, steps_for

# The rest are a tap away, on the document's own page.
MAX_ITEMS_SHOWN = 200


# Mail scanners open links, so GET changes nothing.
@require_safe
def decision(request: HttpRequest, pk: UUID) -> HttpResponse:
    return _page(request, find_document(pk, actor_of(request)))


def approve(request: HttpRequest, pk: UUID) -> HttpResponse:
    return _decide(request, pk, deciding.approve, CommentForm, _("You approved %s."))


def reject(request: HttpRequest, pk: UUID) -> HttpResponse:
    return _decide(request, pk, deciding.reject, ReasonForm, _("You rejected %s."))


def _decide(
    request: HttpRequest,
    pk: UUID,
    service: Callable[..., object],
    form_class: type[forms.Form],
    done: str,
) -> HttpResponse:
    if request.method != "POST":
        # Signing in again after a session has expired ends here.
        return redirect("approvals:decide", pk)

    actor = actor_of(request)
    document, form = find_document(pk, actor), form_class(request.POST)

    def act() -> str:
        service(document, actor=actor, version=posted_version(request), **form.cleaned_data)
        return _next_url(actor, after=document) or reverse("approvals:list")

    status = 400
    if form.is_valid():
        try:
            return submit_once(request, act, done % title_of(document))
        except NotFound:
            raise
        except Refusal as refusal:
            show_refusal(form, refusal)
            status = refusal.status
    return _page(request, document, form, status)


def _page(
    request: HttpRequest, document: Document, form: forms.Form | None = None, status: int = 200
) -> HttpResponse:
    actor = actor_of(request)
    context: dict[str, Any] = {
        "document": document,
        "form": form,
        "next_url": _next_url(actor, after=document),
    }
    try:
        briefing = briefing_on(document, actor)
    except Conflict as refusal:
        approval = latest_approval(document)
        decided = [step for step in approval.steps.all() if step.decided_by] if approval else []
        context |= {"refusal": refusal, "steps": [(step, []) for step in decided]}
        return render(request, "approvals/settled.html", context, status=status)

    waiting, approval = briefing.waiting, briefing.waiting.approval
    mine = steps_for(approval, actor.user).values()
    context |= {
        "briefing": briefing,
        "waiting": waiting,
        "document": waiting.document,
        "items": briefing.items[:MAX_ITEMS_SHOWN],
        "items_left_out": len(briefing.items[MAX_ITEMS_SHOWN:]),
        "steps": [(step, deciders(approval, step)) for step in approval.steps.all()],
        "standing_in_for": {each.on_behalf_of for each in mine if each.on_behalf_of},
        "cannot_approve": waiting.obstacle(actor, approving=True),
        "cannot_reject": waiting.obstacle(actor, approving=False),
    }
    with timezone.override(approval.company.zone):
        return render(request, "approvals/decide.html", context, status=status)


def _next_url(actor: Actor, *, after: Document) -> str:
    """The next younger one, or else the oldest, so that skipping goes round them all."""
    others = worklist(Show.TO_APPROVE, actor).exclude(record_id=after.pk)
    ids = others.prefetch_related(None).values_list("record_id", flat=True)
    place = Approval.objects.filter(record_id=after.pk).values_list("pk", flat=True).last()

    following = ids.filter(pk__gt=place or 0).first() or ids.first()
    return reverse("approvals:decide", args=[following]) if following else ""
