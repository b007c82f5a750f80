"""What can be done to an order with one button, or one short form."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any
from uuid import UUID

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from foundation.errors import NotFound, Refusal
from foundation.money.formats import format_money
from foundation.records.queries import find
from foundation.ui.bulk import BulkAction
from foundation.ui.editing import delete_page, posted
from foundation.ui.forms import show_refusal
from foundation.ui.notes import note_page
from foundation.ui.submissions import posted_version, submit_once
from organization.access import Actor
from organization.roles import Permission
from organization.views.session import actor_of
from procurement import lifecycle
from procurement.cautions import cautions_of
from procurement.forms import actions as action_forms
from procurement.lifecycle import Action
from procurement.models import PurchaseOrder
from procurement.queries.orders import orders_visible_to
from procurement.services import lines, placing, rates, submission
from procurement.services.deliveries import retry_delivery
from procurement.services.drafts import copy_order, delete_order
from procurement.services.notes import add_order_note


@dataclass(frozen=True, slots=True)
class Button:
    """The form's fields are the service's keyword arguments."""

    action: Action
    label: Any
    icon: str
    service: Callable[..., object]
    done: Any
    form: type[forms.Form] = action_forms.PlainForm
    explanation: Any = ""

    @property
    def asks(self) -> bool:
        return bool(self.form.base_fields)

    def form_for(self, order: PurchaseOrder, data: Any = None) -> forms.Form:
        initial = {"to": order.to_addresses, "cc": order.cc_addresses}
        return self.form(data, initial=initial, auto_id=f"{self.action}_%s")


BUTTONS = {
    button.action: button
    for button in [
        Button(Action.SUBMIT, _("Submit"), "send", submission.submit_order, _("%s is submitted.")),
        Button(
            Action.APPROVE,
            _("Approve"),
            "check",
            submission.approve_order,
            _("You approved %s."),
            action_forms.CommentForm,
        ),
        Button(
            Action.REJECT,
            _("Reject"),
            "x",
            submission.reject_order,
            _("You rejected %s."),
            action_forms.ReasonForm,
            _("Whoever raised it gets your reason, and can edit it and submit it again."),
        ),
        Button(
            Action.WITHDRAW,
            _("Withdraw"),
            "undo-2",
            submission.withdraw_order,
            _("%s is a draft again."),
            action_forms.OptionalReasonForm,
            _("It becomes a draft again. Steps that are approved will have to be approved again."),
        ),
        Button(Action.PLACE, _("Place order"), "send", placing.place_order, _("%s is placed.")),
        Button(
            Action.SEND,
            _("Send to supplier"),
            "mail",
            placing.send_order,
            _("%s is queued for sending."),
            action_forms.SendForm,
            _("The supplier gets the order as a PDF."),
        ),
        Button(
            Action.CLOSE,
            _("Close order"),
            "archive",
            placing.close_order,
            _("%s is closed."),
            action_forms.ReasonForm,
            _(
                "Nothing more is expected. If the order takes receipts, a credit note is due for "
                "what was invoiced and never came. A supplier who was sent it gets your reason."
            ),
        ),
        Button(
            Action.CANCEL,
            _("Cancel order"),
            "ban",
            placing.cancel_order,
            _("%s is cancelled."),
            action_forms.ReasonForm,
            _("A supplier who was sent the order gets your reason. You can reactivate it later."),
        ),
        Button(
            Action.REACTIVATE,
            _("Reactivate"),
            "rotate-ccw",
            placing.reactivate_order,
            _("%s is active again."),
            action_forms.OptionalReasonForm,
            _("It returns to the status that it had. A supplier who was sent the order is told."),
        ),
    ]
}


# While an amendment waits, these three are about it, and not about the order.
_FOR_AMENDMENT = {
    Action.APPROVE: replace(BUTTONS[Action.APPROVE], done=_("You approved the amendment of %s.")),
    Action.REJECT: replace(
        BUTTONS[Action.REJECT],
        label=_("Reject amendment"),
        done=_("You rejected the amendment of %s."),
        explanation=_("The order stays as it is. Whoever proposed the change gets your reason."),
    ),
    Action.WITHDRAW: replace(
        BUTTONS[Action.WITHDRAW],
        label=_("Withdraw amendment"),
        done=_("The amendment of %s is withdrawn."),
        explanation=_("The order stays as it is, and can be amended again."),
    ),
}
_CLOSE_LINE = Button(
    Action.CLOSE,
    _("Close line"),
    "archive",
    lines.close_line,
    _("The line of %s is closed."),
    action_forms.ReasonForm,
    _(
        "No more of it is expected, and what was received can still be invoiced. "
        "A supplier who was sent the order gets your reason."
    ),
)
_REOPEN_LINE = Button(
    Action.REOPEN_LINE,
    _("Reopen line"),
    "rotate-ccw",
    lines.reopen_line,
    _("The line of %s is open again."),
    action_forms.OptionalReasonForm,
    _("The rest of it is expected again. A supplier who was sent the order is told."),
)

_APPLY_RATE = Button(
    Action.APPLY_RATE,
    _("Apply the rate"),
    "check",
    rates.apply_exchange_rate,
    _("%s now counts in budgets and reports."),
    explanation=_("The order takes the exchange rate that is valid on its date, and keeps it."),
)


_IN_BULK = {
    Action.SUBMIT: (Permission.RAISE_ORDERS, _("Submitted: %s.")),
    Action.PLACE: (Permission.MANAGE_ORDERS, _("Placed: %s.")),
    Action.CLOSE: (Permission.MANAGE_ORDERS, _("Closed: %s.")),
    Action.CANCEL: (Permission.MANAGE_ORDERS, _("Cancelled: %s.")),
}


def bulk_actions(actor: Actor) -> list[BulkAction]:
    def for_several(button: Button, done: Any) -> BulkAction:
        def act(order: PurchaseOrder, **values: Any) -> None:
            button.service(order.pk, actor=actor, version=order.version, **values)

        label, icon, about = button.label, button.icon, button.explanation
        return BulkAction(button.action, label, icon, act, done, about, button.form, _in_brief)

    return [
        for_several(BUTTONS[action], done)
        for action, (permission, done) in _IN_BULK.items()
        if actor.can(permission)
    ]


def _in_brief(order: PurchaseOrder) -> str:
    parts = [order.vendor, order.get_status_display(), format_money(order.total, order.currency)]
    if order.awaits_buyer:
        parts += cautions_of(order)
    return " · ".join(str(part) for part in parts if part)


def buttons_for(order: PurchaseOrder) -> dict[Action, Button]:
    return BUTTONS | _FOR_AMENDMENT if order.pending_revision else BUTTONS


def order_action(request: HttpRequest, pk: UUID, action: Action) -> HttpResponse:
    """The order's page posts here. This page shows when the form needs correcting."""
    order = find(orders_visible_to(actor_of(request)), pk)
    return action_page(request, order, buttons_for(order)[action])


def apply_rate(request: HttpRequest, pk: UUID) -> HttpResponse:
    return action_page(request, find(orders_visible_to(actor_of(request)), pk), _APPLY_RATE)


def line_close(request: HttpRequest, pk: UUID, line_id: UUID) -> HttpResponse:
    return _line_page(request, pk, line_id, _CLOSE_LINE)


def line_reopen(request: HttpRequest, pk: UUID, line_id: UUID) -> HttpResponse:
    return _line_page(request, pk, line_id, _REOPEN_LINE)


def _line_page(request: HttpRequest, pk: UUID, line_id: UUID, button: Button) -> HttpResponse:
    order = find(orders_visible_to(actor_of(request)), pk)
    line = order.lines.filter(pk=line_id).first()
    if line is None:
        raise NotFound("not_found", _("%s has no such line.") % order)

    button = replace(button, service=partial(button.service, line_id=line_id))
    return action_page(request, order, button, line=line)


def action_page(
    request: HttpRequest, order: PurchaseOrder, button: Button, **context: Any
) -> HttpResponse:
    actor = actor_of(request)
    actor.require(lifecycle.permission_for(order, button.action, actor))
    form = button.form_for(order, posted(request))
    version = posted_version(request) if form.is_bound else order.version

    def act() -> str:
        button.service(order.pk, actor=actor, version=version, **form.cleaned_data)
        return order.get_absolute_url()

    status = 400 if form.is_bound else 200
    if form.is_valid():
        try:
            return submit_once(request, act, button.done % order)
        except NotFound:
            raise
        except Refusal as refusal:
            show_refusal(form, refusal)
            status = refusal.status

    context |= {"order": order, "button": button, "form": form, "version": version}
    return render(request, "procurement/action.html", context, status=status)


@require_POST
def order_copy(request: HttpRequest, pk: UUID) -> HttpResponse:
    def act() -> str:
        return copy_order(pk, actor=actor_of(request)).get_absolute_url()

    return submit_once(request, act, str(_("This is the copy. Check it and submit it.")))


def order_delete(request: HttpRequest, pk: UUID) -> HttpResponse:
    actor = actor_of(request)
    order = find(orders_visible_to(actor), pk)
    lifecycle.require(order, Action.DELETE, actor)

    delete = partial(delete_order, pk, actor=actor)
    return delete_page(
        request, order, delete, back=order.get_absolute_url(), then=reverse("orders:list")
    )


def order_note(request: HttpRequest, pk: UUID) -> HttpResponse:
    actor = actor_of(request)
    order = find(orders_visible_to(actor), pk)
    actor.require(Permission.ADD_NOTES)
    return note_page(request, order, partial(add_order_note, pk, actor=actor))


@require_POST
def delivery_retry(request: HttpRequest, pk: UUID, delivery_id: UUID) -> HttpResponse:
    def act() -> str:
        return retry_delivery(pk, delivery_id, actor=actor_of(request)).get_absolute_url()

    return submit_once(request, act, str(_("The email is queued again.")))
