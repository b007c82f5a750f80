"""Recording a payment or a refund, applying a credit, and settling the payee."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any
from uuid import UUID

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from foundation.locales import format_day
from foundation.money.fields import NumberFormField
from foundation.money.formats import format_money
from foundation.money.typed import typed_amount
from foundation.ui.doubts import ask_first, date_doubts
from foundation.ui.forms import TextField, form_field
from invoices.inputs import PaymentInput
from invoices.models import Invoice, Payment
from invoices.queries.payable import Payable, payable_of
from invoices.queries.payee import payee_of
from invoices.queries.worklists import counterparts_of


def _fields(*names: str) -> dict[str, forms.Field]:
    return forms.fields_for_model(Payment, names, formfield_callback=form_field)


class RefundForm(forms.Form):
    """Prefilled with all that is outstanding, today."""

    def __init__(self, data: Any, *, invoice: Invoice, **options: Any) -> None:
        super().__init__(data, **options)
        self.invoice = invoice
        self.fields.update(_fields("amount", "paid_on", "method", "reference"))
        self.fields["amount"].label = gettext("Amount (%s)") % invoice.currency
        self.initial = {
            "amount": typed_amount(abs(invoice.outstanding), invoice.currency),
            "paid_on": invoice.company.today(),
        }

    @property
    def input(self) -> PaymentInput:
        given = {
            name: value for name, value in self.cleaned_data.items() if value not in (None, "")
        }
        return PaymentInput(**given)

    def ask_about_date(self) -> None:
        day, today = self.cleaned_data["paid_on"], self.invoice.company.today()
        ask_first(self, list(date_doubts("paid_on", day, today)))


class PaymentForm(RefundForm):
    """Prefilled with what may be paid today, less any discount for paying today."""

    def __init__(self, data: Any, *, invoice: Invoice, **options: Any) -> None:
        super().__init__(data, invoice=invoice, **options)
        self.payable = payable = payable_of(invoice)
        if payable.discount_if_in_time:
            self._offer_discount()
        if field := account_field(payable):
            self.fields["bank_account"] = field

        amount = payable.to_transfer
        self.initial["amount"] = typed_amount(amount, invoice.currency) if amount else None
        self.initial["reference"] = invoice.payment_reference or invoice.number
        self.order_fields(["amount", "paid_on", "discount", "bank_account"])

    def clean(self) -> dict[str, Any]:
        """A prefilled discount belongs to the prefilled amount, and goes when that is changed."""
        values, offered = self.cleaned_data, self.payable
        amount: Decimal | None = values.get("amount")
        is_prefilled = offered.discount and values.get("discount") == offered.discount
        if is_prefilled and amount and (amount < offered.to_transfer or amount == offered.amount):
            del values["discount"]
        return values

    def _offer_discount(self) -> None:
        payable, until = self.payable, self.invoice.discount_until
        assert until
        self.fields.update(_fields("discount"))
        field = self.fields["discount"]
        field.required, field.initial = False, None
        field.help_text = gettext(
            "Up to %(amount)s if paid by %(day)s. It is left out of a part payment."
        ) % {"amount": payable.money(payable.discount_if_in_time), "day": format_day(until)}

        if payable.discount:
            self.initial["discount"] = typed_amount(payable.discount, self.invoice.currency)


def account_field(payable: Payable) -> forms.Field | None:
    """Left as it is, it leaves the choice to the service, which goes by the payment's date."""
    payee = payable.payee
    if not (choices := list(_account_choices(payable))):
        return None

    usual = gettext("%s, or as on that date") % (payee.account or gettext("Not known"))
    return forms.TypedChoiceField(
        label=_("Paid to"),
        required=False,
        coerce=UUID,
        empty_value=None,
        choices=[("", usual), *choices],
        help_text=_(
            "Unless you choose, it is the account that was in force on the payment's date."
        ),
    )


def _account_choices(payable: Payable) -> Iterator[tuple[str, str]]:
    zone = payable.invoice.company.zone
    for each in payable.payee.histories:
        if each.periods:
            last = each.periods[-1]
            when = gettext("until %s") if last.end else gettext("since %s")
            when %= format_day((last.end or last.start).astimezone(zone).date())
            yield str(each.account.pk), f"{each.account} ({when})"


class PayeeForm(forms.Form):
    def __init__(self, data: Any, *, invoice: Invoice, **options: Any) -> None:
        super().__init__(data, **options)
        accounts = [(str(each.pk), str(each)) for each in payee_of(invoice).choices]
        self.fields["bank_account"] = forms.TypedChoiceField(
            label=_("Pay to"),
            required=False,
            coerce=UUID,
            empty_value=None,
            choices=[*accounts, ("", gettext("No account: it is not paid by bank transfer"))],
        )
        self.fields["reason"] = TextField(label=_("How you checked it"))
        self.initial["bank_account"] = accounts[0][0] if accounts else ""


class ProposalForm(forms.Form):
    number = forms.CharField(label=_("Account on the invoice"))


class _OpenDocumentField(forms.ModelChoiceField[Invoice]):
    def label_from_instance(self, obj: Invoice) -> str:
        return f"{obj.title}: {format_money(abs(obj.outstanding), obj.currency)}"


class CreditForm(forms.Form):
    """On an invoice it asks for the credit, and on a credit for the invoice."""

    def __init__(self, data: Any, *, invoice: Invoice, **options: Any) -> None:
        super().__init__(data, **options)
        self.invoice = invoice
        self.fields["other"] = _OpenDocumentField(
            counterparts_of(invoice),
            label=_("Invoice") if invoice.is_credit else _("Credit"),
            empty_label=None,
        )
        self.fields["amount"] = NumberFormField(
            label=gettext("Amount (%s)") % invoice.currency,
            required=False,
            help_text=_("If empty, as much as both have outstanding."),
        )

    @property
    def settled(self) -> Invoice:
        return self.cleaned_data["other"] if self.invoice.is_credit else self.invoice

    @property
    def input(self) -> PaymentInput:
        other, amount = self.cleaned_data["other"], self.cleaned_data["amount"]
        if amount is None:
            amount = min(abs(self.invoice.outstanding), abs(other.outstanding))
        credit = self.invoice if self.invoice.is_credit else other
        return PaymentInput(amount=amount, credit_note=credit.pk)
