"""What a buyer does about the supplier's link and its responses."""

from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from foundation.records.queries import find
from organization.views.session import actor_of
from procurement.forms.actions import OptionalReasonForm, SendForm
from procurement.forms.suppliers import ConfirmationForm, ProposalForm
from procurement.lifecycle import Action
from procurement.queries.orders import orders_visible_to
from procurement.services import links, responses
from procurement.views.actions import Button, action_page

BUTTONS = {
    "record_confirmation": Button(
        Action.SEND,
        _("Record a confirmation"),
        "phone",
        responses.record_confirmation,
        _("%s is marked as confirmed."),
        ConfirmationForm,
        _("For a supplier who confirmed the present revision by phone or by mail."),
    ),
    "apply_dates": Button(
        Action.AMEND,
        _("Apply these dates"),
        "calendar-check",
        responses.apply_proposed_dates,
        _("%s is amended to the supplier's dates."),
        ProposalForm,
    ),
    "revoke_link": Button(
        Action.SEND,
        _("Revoke the link"),
        "unlink",
        links.revoke_link,
        _("The supplier's link to %s no longer works."),
        OptionalReasonForm,
        _("It stops working at once. The order's emails carry no link until you send a new one."),
    ),
    "send_link": Button(
        Action.SEND,
        _("Send a new link"),
        "link",
        links.send_new_link,
        _("%s is queued for sending with a new link."),
        SendForm,
        _("The order is emailed again with a new link. Every earlier link stops working."),
    ),
}


def supplier_action(request: HttpRequest, pk: UUID, name: str) -> HttpResponse:
    order = find(orders_visible_to(actor_of(request)), pk)
    return action_page(request, order, BUTTONS[name])
