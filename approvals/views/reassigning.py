from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from approvals.forms import ReassignForm
from approvals.queries.waiting import Show, find_document, title_of, waiting_on
from approvals.services.reassigning import candidates, reassign_step, stuck_step
from foundation.errors import Invalid
from foundation.ui.editing import posted
from foundation.ui.forms import show_refusal
from foundation.ui.submissions import submit_once
from organization.roles import Permission
from organization.views.session import actor_of


def reassignment(request: HttpRequest, pk: UUID, step_id: int) -> HttpResponse:
    actor = actor_of(request, Permission.CHANGE_SETTINGS)
    document, form = find_document(pk, actor), ReassignForm(posted(request))

    def act() -> str:
        approvers, reason = list(form.cleaned_data["approvers"]), form.cleaned_data["reason"]
        reassign_step(pk, actor=actor, step_id=step_id, approvers=approvers, reason=reason)
        return f"{reverse('approvals:list')}?show={Show.STUCK}"

    if form.is_valid():
        try:
            return submit_once(
                request, act, _("The step of %s is reassigned.") % title_of(document)
            )
        except Invalid as refusal:
            show_refusal(form, refusal)

    waiting = waiting_on(document, actor)
    step = stuck_step(waiting, step_id)
    form.offer(candidates(waiting.approval, step))

    context = {"waiting": waiting, "step": step, "form": form}
    return render(request, "approvals/reassign.html", context, status=400 if form.is_bound else 200)
