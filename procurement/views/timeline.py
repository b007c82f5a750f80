"""An order's audit trail and its mail, as one story."""

from dataclasses import dataclass
from datetime import datetime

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
    "approved": _("approved it"),
    "approved_without_rule": _("needed no approval"),
    "approval_bypassed": _("bypassed approval"),
    "rejected": _("rejected it"),
    "placed": _("placed the order"),
    "send_requested": _("asked for an email to be sent"),
    "cancelled": _("cancelled it"),
    "closed": _("closed it"),
    "reactivated": _("reactivated it"),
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


def timeline_of(order: PurchaseOrder, mail: list[MailEvent]) -> list[Event | MailEvent]:
    events: list[Event | MailEvent] = [*events_of(order, _VERBS, without=_TOLD_BY_MAIL), *mail]
    return sorted(events, key=lambda event: event.at, reverse=True)
