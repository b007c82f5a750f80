"""Recording the payment of several invoices at once."""

from datetime import date
from decimal import Decimal

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from foundation.errors import Conflict
from foundation.money.formats import format_money
from foundation.ui.bulk import BulkAction
from invoices.inputs import PaymentInput
from invoices.models import Invoice
from invoices.queries.payments import payable, withheld_from
from invoices.services.payments import record_payment
from organization.access import Actor


class PaymentRunForm(forms.Form):
    paid_on = forms.DateField(
        label=_("Paid on"),
        required=False,
        help_text=_("If empty, today."),
        widget=forms.DateInput({"type": "date"}),
    )
    method = forms.CharField(label=_("Method"), required=False, max_length=64)


def payment_run(actor: Actor) -> BulkAction:
    # Each invoice is paid the very amount that was shown beside it.
    amounts: dict[Invoice, Decimal] = {}

    def describe(invoice: Invoice) -> str:
        amount = amounts[invoice] = payable(invoice, withheld_from([invoice])[invoice.pk])
        figure = format_money(amount, invoice.currency) if amount else gettext("Nothing to pay")
        return f"{invoice.vendor or invoice.seller_name} · {figure}"

    def pay(invoice: Invoice, *, paid_on: date | None, method: str) -> None:
        if not amounts[invoice]:
            raise Conflict("nothing_to_pay", gettext("It is held, void, a credit or paid already."))

        reference = invoice.payment_reference or invoice.number
        data = PaymentInput(
            amount=amounts[invoice], paid_on=paid_on, method=method, reference=reference
        )
        record_payment(invoice.pk, data, actor=actor, version=invoice.version)

    about = _(
        "This records payments that were made elsewhere, and moves no money. For part of an "
        "amount, or an early-payment discount, use the invoice's own page."
    )
    label, done = _("Record payments"), _("Recorded as paid: %s.")
    return BulkAction("pay", label, "banknote", pay, done, about, PaymentRunForm, describe)
