"""Approval rules as sentences, and what they would do with an amount."""

from functools import partial
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from foundation.records.queries import find
from foundation.ui.editing import delete_page, edit_page, posted
from foundation.ui.timeline import events_of
from organization.roles import Permission
from organization.views.session import actor_of
from procurement.forms.rules import RuleForm, TrialForm
from procurement.models import ApprovalRule
from procurement.queries.approvals import rules_visible_to
from procurement.queries.readiness import trial_route
from procurement.services.rules import delete_approval_rule, save_approval_rule


def rule_list(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request, Permission.VIEW_SETTINGS)
    rules = rules_visible_to(actor).order_by("company__code", "step", "min_amount", "created_at")
    trial = TrialForm(request.GET if "amount" in request.GET else None, actor=actor)

    route = trial_route(**trial.cleaned_data) if trial.is_valid() else None
    context = {"rules": rules, "form": trial, "route": route}
    status = 400 if trial.errors else 200
    return render(request, "procurement/rules/list.html", context, status=status)


def rule_form(request: HttpRequest, pk: UUID | None = None) -> HttpResponse:
    actor = actor_of(request, Permission.CHANGE_SETTINGS)
    rule = find(rules_visible_to(actor), pk) if pk else ApprovalRule()
    context = {
        "title": rule.name if pk else _("New approval rule"),
        "sentence": rule.sentence if pk else "",
        "events": events_of(rule),
    }
    form = RuleForm(posted(request), instance=rule, actor=actor)

    def save(rule: ApprovalRule) -> str:
        save_approval_rule(rule, actor=actor, approvers=list(form.cleaned_data["approvers"]))
        return reverse("rules:list")

    return edit_page(request, "procurement/rules/form.html", form, save, None, **context)


def rule_delete(request: HttpRequest, pk: UUID) -> HttpResponse:
    actor = actor_of(request, Permission.CHANGE_SETTINGS)
    rule = find(rules_visible_to(actor), pk)
    delete, back = partial(delete_approval_rule, pk, actor=actor), reverse("rules:form", args=[pk])
    return delete_page(request, rule, delete, back=back, then=reverse("rules:list"))
