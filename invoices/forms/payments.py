"""Recording a payment or a refund, and applying a credit."""

from decimal import Decimal
from typing import Any
from uuid import UUID

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from foundation.locales import format_day
from foundation.money.fields import NumberFormField
from foundation.money.formats import format_money
from foundation.money.rounding import ZERO
from foundation.money.typed import typed_amount
from foundation.ui.forms import form_field
from invoices.inputs import PaymentInput
from invoices.models import Invoice, Payment
from invoices.queries.payments import payable, settlements_of, withheld_from
from invoices.queries.worklists import counterparts_of
from vendors.models import AccountState, BankAccount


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


class PaymentForm(RefundForm):
    """Prefilled with what may be paid today, less any discount for paying today."""

    def __init__(self, data: Any, *, invoice: Invoice, **options: Any) -> None:
        super().__init__(data, invoice=invoice, **options)
        due = payable(invoice, withheld_from([invoice])[invoice.pk])
        discount = self._offer_discount(due) if invoice.early_discount else ZERO
        self._offer_accounts()

        self.initial["amount"] = typed_amount(due - discount, invoice.currency)
        self.initial["reference"] = invoice.payment_reference or invoice.number
        self.order_fields(["amount", "paid_on", "discount", "bank_account"])

    def _offer_discount(self, due: Decimal) -> Decimal:
        invoice = self.invoice
        assert invoice.discount_until
        self.fields.update(_fields("discount"))
        field = self.fields["discount"]
        field.required, field.initial = False, None
        field.help_text = gettext("Up to %(amount)s if paid by %(day)s.") % {
            "amount": format_money(invoice.early_discount, invoice.currency),
            "day": format_day(invoice.discount_until),
        }

        taken = sum(each.discount for each in settlements_of(invoice) if not each.is_reversed)
        left = invoice.discount_on(invoice.company.today()) - taken
        if not 0 < left < due:
            return ZERO
        self.initial["discount"] = typed_amount(left, invoice.currency)
        return left

    def _offer_accounts(self) -> None:
        accounts = BankAccount.objects.filter(
            vendor=self.invoice.vendor_id, state=AccountState.ACTIVE
        )
        if not accounts:
            return

        choices = [(str(each.pk), str(each)) for each in accounts]
        self.fields["bank_account"] = forms.TypedChoiceField(
            label=_("Paid to"),
            required=False,
            coerce=UUID,
            choices=choices if len(choices) == 1 else [("", ""), *choices],
            help_text=_("Only confirmed accounts are offered."),
        )
        named = (each.pk for each in accounts if each.number in self.invoice.bank_accounts)
        self.initial["bank_account"] = next(named, None)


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
