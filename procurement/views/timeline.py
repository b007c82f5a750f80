"""An order's audit trail and its mail, as one story."""

from dataclasses import dataclass
from datetime import datetime

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from foundation.ui.timeline import Event, events_of
from organization.access import Actor
from organization.roles import Permission
from procurement import lifecycle
from procurement.lifecycle import Action
from procurement.models import Delivery, DeliveryKind, PurchaseOrder
from procurement.queries.deliveries import can_retry

_VERBS = {
    "created": _("raised the order"),
    "changed": _("edited the draft"),
    "repriced": _("repriced the draft at new rates"),
    "submitted": _("submitted it"),
    "withdrawn": _("withdrew it"),
    "step_approved": _("approved a step"),
    "reassigned": _("reassigned a step"),
    "approved": _("approved it"),
    "approved_without_rule": _("needed no approval"),
    "approval_bypassed": _("bypassed approval"),
    "over_budget": _("went over budget"),
    "rejected": _("rejected it"),
    "left_for_buyer": _("left it for a buyer to place"),
    "rate_applied": _("applied the exchange rate"),
    "placed": _("placed the order"),
    "send_requested": _("asked for an email to be sent"),
    "supplier_confirmed": _("confirmed"),
    "supplier_declined": _("declined"),
    "supplier_dates_proposed": _("proposed other dates for"),
    "confirmation_recorded": _("recorded that the supplier confirmed"),
    "link_revoked": _("revoked the supplier's link"),
    "cancelled": _("cancelled it"),
    "closed": _("closed it"),
    "reactivated": _("reactivated it"),
    "reopened": _("reopened it"),
    "received": _("recorded the receipt"),
    "returned": _("recorded the return"),
    "invoiced": _("counted the invoice"),
    "credited": _("counted the credit note"),
    "invoice_voided": _("voided"),
    "line_closed": _("closed"),
    "line_reopened": _("reopened"),
    "amendment_proposed": _("proposed"),
    "amendment_approved": _("approved"),
    "amendment_rejected": _("rejected"),
    "amendment_withdrawn": _("withdrew"),
    "amended": _("put into force"),
}
# For an entry about another document: its route, and what it takes to see it.
_DOCUMENTS = {
    **dict.fromkeys(("received", "returned"), ("receipts:detail", Permission.VIEW_RECEIPTS)),
    **dict.fromkeys(
        ("invoiced", "credited", "invoice_voided"), ("invoices:detail", Permission.VIEW_INVOICES)
    ),
}
# Each mail shows by itself, with its live state.
_TOLD_BY_MAIL = ("emailed", "email_not_sent")


@dataclass(frozen=True, slots=True)
class MailEvent:
    delivery: Delivery
    can_retry: bool
    can_send_again: bool

    template = "procurement/mail_event.html"

    @property
    def at(self) -> datetime:
        return self.delivery.created_at


def mail_events(order: PurchaseOrder, actor: Actor) -> list[MailEvent]:
    deliveries = list(order.deliveries.select_related("job"))
    may_send = actor.can(Permission.MANAGE_ORDERS)

    sent_orders = [each for each in deliveries if each.kind == DeliveryKind.ORDER]
    to_repeat = sent_orders[-1:] if not lifecycle.obstacle(order, Action.SEND, actor) else []
    return [
        MailEvent(
            delivery,
            can_retry=may_send and can_retry(order, delivery, deliveries),
            can_send_again=delivery in to_repeat and not delivery.is_under_way,
        )
        for delivery in deliveries
    ]


def timeline_of(
    order: PurchaseOrder, mail: list[MailEvent], actor: Actor
) -> list[Event | MailEvent]:
    trail = events_of(order, _VERBS, without=_TOLD_BY_MAIL)
    for event in trail:
        _name_subject(event, actor)

    events: list[Event | MailEvent] = [*trail, *mail]
    return sorted(events, key=lambda event: event.at, reverse=True)


def _name_subject(event: Event, actor: Actor) -> None:
    action, details = event.entry.action, event.entry.details
    if action in _DOCUMENTS:
        route, permission = _DOCUMENTS[action]
        event.subject = details["number"]
        if actor.can(permission):
            event.subject_url = reverse(route, args=[details["document"]])
    elif action.startswith("line_"):
        event.subject = _("line %d") % details["line"]
    elif action.startswith("amend") or "response" in details:
        event.subject = _("revision %d") % details["revision"]
    elif action == "step_approved" and "revision" in details:
        event.subject = _("of revision %d") % details["revision"]
