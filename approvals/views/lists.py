"""What waits, and approving several of them at once."""

from collections.abc import Sequence

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from approvals.forms import SeveralForm
from approvals.queries.waiting import Show, with_documents, worklist
from approvals.services.deciding import MAX_AT_ONCE, Outcome, approve_several
from foundation.errors import Conflict, Invalid
from foundation.ui.editing import posted
from foundation.ui.forms import show_refusal
from foundation.ui.submissions import submit_once
from organization.access import Actor
from organization.roles import Permission
from organization.views.session import actor_of


def approval_list(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    form = SeveralForm(posted(request))

    def act() -> str:
        _report(request, approve_several(actor=actor, **form.cleaned_data))
        return reverse("approvals:list")

    if form.is_valid():
        try:
            return submit_once(request, act)
        except (Invalid, Conflict) as refusal:
            show_refusal(form, refusal)

    tabs = _tabs(actor)
    show = next((tab for tab in tabs if tab == request.GET.get("show")), tabs[0])
    page = Paginator(worklist(show, actor), MAX_AT_ONCE).get_page(request.GET.get("page"))
    context = {"form": form, "tabs": tabs, "show": show, "page": page, "rows": with_documents(page)}
    return render(request, "approvals/list.html", context, status=400 if form.is_bound else 200)


def _tabs(actor: Actor) -> list[Show]:
    offered = {
        Show.TO_APPROVE: actor.can(Permission.APPROVE),
        Show.MINE: True,
        Show.STUCK: actor.can(Permission.CHANGE_SETTINGS),
    }
    return [tab for tab, is_offered in offered.items() if is_offered]


def _report(request: HttpRequest, outcomes: Sequence[Outcome]) -> None:
    approved = [each for each in outcomes if not each.refusal]
    if finished := [each.title for each in approved if not each.still_waits]:
        messages.success(request, _("You approved %s.") % "; ".join(finished))
    if passed_on := [each.title for each in approved if each.still_waits]:
        message = _("You approved your step of %s. Others have yet to decide.")
        messages.success(request, message % "; ".join(passed_on))

    for each in outcomes:
        if each.refusal:
            words = {"title": each.title or _("A document"), "why": each.refusal}
            messages.error(request, _("%(title)s was not approved. %(why)s") % words)
