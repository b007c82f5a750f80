"""An invoice's audit trail, as a story."""

from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from foundation.money.formats import format_money
from foundation.ui.timeline import Event, events_of
from invoices.models import Invoice

_VERBS = {
    "created": _("entered it"),
    "changed": _("corrected it"),
    "linked": _("changed what it belongs to"),
    "matched_again": _("matched it again; it is still held"),
    "released": _("released it, as it now matches"),
    "held_again": _("held it again"),
    "accepted": _("accepted it"),
    "acceptance_requested": _("accepted it, subject to approval"),
    "step_approved": _("approved a step"),
    "reassigned": _("reassigned a step"),
    "approved": _("approved it"),
    "over_budget": _("went over budget"),
    "rejected": _("rejected the acceptance"),
    "withdrawn": _("withdrew the acceptance"),
    "counted": _("released it together with its invoice"),
    "uncounted": _("put it back to wait with its invoice"),
    "paid": _("recorded a payment that settles %s"),
    "credit_applied": _("applied a credit of %s"),
    "payment_reversed": _("reversed a settlement of %s"),
    "voided": _("voided it"),
}
_VERBS_OF_A_CREDIT = {**_VERBS, "paid": _("recorded a refund of %s")}
_WITH_AN_AMOUNT = ("paid", "credit_applied", "payment_reversed")


def timeline_of(invoice: Invoice) -> list[Event]:
    events = events_of(invoice, _VERBS_OF_A_CREDIT if invoice.is_credit else _VERBS)
    for event in events:
        if event.entry.action in _WITH_AN_AMOUNT:
            event.verb %= format_money(Decimal(event.entry.details["amount"]), invoice.currency)
    return events
