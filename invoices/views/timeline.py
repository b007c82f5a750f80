"""An invoice's audit trail, as a story."""

from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from foundation.money.formats import format_money, format_number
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
    "advance_set_off": _("set an advance of %s against it"),
    "advance_taken_back": _("took back an advance of %s that was set against it"),
    "rate_applied": _("applied the exchange rate %s"),
    "payee_settled": _("settled that it is paid to the account %s"),
    "account_not_confirmed": _("left its account unconfirmed; it is paid to %s, on file"),
    "voided": _("voided it"),
}
_VERBS_OF_A_CREDIT = {**_VERBS, "paid": _("recorded a refund of %s")}
_WITH_AN_AMOUNT = (
    *("paid", "credit_applied", "payment_reversed"),
    *("advance_set_off", "advance_taken_back"),
)
_WITHOUT_AN_ACCOUNT = {
    "payee_settled": _("settled that it is paid without a bank transfer"),
    "account_not_confirmed": _("left its account unconfirmed; nothing is paid to that account"),
}


def timeline_of(invoice: Invoice) -> list[Event]:
    events = events_of(invoice, _VERBS_OF_A_CREDIT if invoice.is_credit else _VERBS)
    carried = invoice.payments.exclude(carried_from=None).values_list("pk", flat=True)
    carried_ids = set(map(str, carried))

    for event in events:
        action, details = event.entry.action, event.entry.details
        if action == "paid" and details["payment"] in carried_ids:
            event.verb = _("carried over a payment that settles %s")

        if action in _WITH_AN_AMOUNT:
            event.verb %= format_money(Decimal(details["amount"]), invoice.currency)
        elif action == "rate_applied":
            event.verb %= format_number(Decimal(details["rate"]))
        elif action in _WITHOUT_AN_ACCOUNT:
            account = details["account"]
            event.verb = event.verb % account if account else _WITHOUT_AN_ACCOUNT[action]

        if details.get("without_second_person"):
            event.verb = _("%s (a one-person office: no second person checked this)") % event.verb
    return events
