"""The order form, for an order that has been issued."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from foundation.errors import Conflict, Invalid, Stale
from foundation.ui.editing import posted
from foundation.ui.submissions import posted_version, submit_once
from foundation.ui.timeline import MAX_CHANGES_SHOWN
from organization.access import Actor
from organization.roles import Permission
from organization.views.session import actor_of
from procurement import lifecycle
from procurement.forms.editor import AmendmentEditor, is_of_a_line
from procurement.inputs import LineInput, OrderInput
from procurement.lifecycle import Action
from procurement.queries.budgeting import amendment_effects
from procurement.queries.orders import get_order
from procurement.services.amendments import amend_order, preview_amendment
from procurement.views.editor import editor_page, live_budget, live_figures, prefilled_row
from procurement.views.revisions import changes_to_read

_TEMPLATE = "procurement/amend.html"


def amendment_form(request: HttpRequest, pk: UUID) -> HttpResponse:
    actor = actor_of(request, Permission.MANAGE_ORDERS)
    order = get_order(pk, actor=actor)
    editor = AmendmentEditor(posted(request), order=order)
    if request.method != "POST":
        lifecycle.require(order, Action.AMEND, actor)
        return editor_page(request, actor, editor, order.version, template=_TEMPLATE)

    try:
        return submit_once(request, lambda: _amend(request, actor, editor))
    except (Invalid, Conflict, Stale) as refusal:
        editor.show(refusal)
        version = posted_version(request)
        return editor_page(request, actor, editor, version, template=_TEMPLATE, status=400)


@require_POST
def amendment_preview(request: HttpRequest, pk: UUID) -> JsonResponse:
    """Live totals, the difference so far, and whether it will need approval."""
    actor = actor_of(request, Permission.MANAGE_ORDERS)
    editor = AmendmentEditor(request.POST, order=get_order(pk, actor=actor))
    proposal = preview_amendment(pk, editor.input, actor=actor)
    problems = Invalid([*editor.problems, *proposal.problems]).problems

    changes = changes_to_read(proposal.change, editor.order)
    context = {
        "order": editor.order,
        "proposal": proposal,
        "changes": changes[:MAX_CHANGES_SHOWN],
        "left_out": len(changes[MAX_CHANGES_SHOWN:]),
        "has_line_problems": any(map(is_of_a_line, problems)),
        "problems": [
            each for each in problems if not is_of_a_line(each) and each.path != ("reason",)
        ],
    }
    verdict = render_to_string("procurement/form/verdict.html", context)
    answer = {**live_figures(proposal.order, problems), "verdict": verdict}
    if proposal.change:
        effects = amendment_effects(editor.order, proposal.order)
        answer["budget"] = live_budget(effects, is_amendment=True)
    return JsonResponse(answer)


@require_POST
def amendment_prefill(request: HttpRequest, pk: UUID) -> JsonResponse:
    data = OrderInput(lines=[LineInput(sku=request.POST.get("sku", ""))])
    return prefilled_row(preview_amendment(pk, data, actor=actor_of(request)).order)


def _amend(request: HttpRequest, actor: Actor, editor: AmendmentEditor) -> str:
    pk, version = editor.order.pk, posted_version(request)
    if version != editor.order.version:
        raise Stale(editor.order)
    if editor.problems:
        found = preview_amendment(pk, editor.input, actor=actor).problems
        raise Invalid([*editor.problems, *found])
    editor.ask_about_dates()

    order = amend_order(pk, editor.input, actor=actor, reason=editor.reason, version=version)
    if order.pending_revision:
        messages.success(request, _("Revision %d is sent for approval.") % order.pending_revision)
    else:
        messages.success(request, _("Revision %d is in force.") % order.revision)
    return order.get_absolute_url()
