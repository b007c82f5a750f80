"""An invoice's own fields."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from foundation.records.fields import ListFormField
from foundation.records.inputs import KEEP
from foundation.ui.forms import form_field
from invoices.models import Invoice, InvoiceKind
from invoices.queries.invoices import invoices_visible_to
from organization.access import Actor
from organization.models import CostCenter
from organization.queries import companies_of
from procurement.forms.header import code_choices
from procurement.queries.orders import orders_visible_to
from vendors.forms import VendorField

# Left empty, these follow from the lines and the terms.
DERIVED = ("tax", "subtotal", "total", "amount_due", "due_date")
AS_TYPED = (
    *("number", "issue_date", "currency", "payment_reference", "prepaid", "rounding"),
    *("buyer_name", "comment"),
)
GOODS, PRICE = "goods", "price"


class HeaderForm(forms.Form):
    kind = forms.ChoiceField(choices=InvoiceKind.choices, widget=forms.HiddenInput)
    company = forms.ChoiceField(label=_("Company"), required=False)
    vendor = VendorField(label=_("Vendor"), required=False)
    cost_center = forms.ChoiceField(
        label=_("Cost center"), required=False, help_text=_("For what no order accounts for.")
    )
    bank_accounts = ListFormField(
        label=_("Bank account"),
        required=False,
        help_text=_("As printed on the invoice."),
    )
    buyer_ids = ListFormField(label=_("Addressee's tax IDs"), required=False)
    is_advance = forms.BooleanField(
        label=_("It is an advance"),
        required=False,
        help_text=_("It takes no quantity, and is set against the order's later invoices."),
    )
    credit_for = forms.ChoiceField(
        label=_("Credit for"),
        required=False,
        choices=[
            ("", ""),
            (GOODS, _("Goods, which can then be billed again")),
            (PRICE, _("The price only")),
        ],
    )
    attachment = forms.FileField(label=_("Supplier's PDF"), required=False)

    def __init__(self, data: Any, files: Any, *, actor: Actor, initial: dict[str, Any]) -> None:
        super().__init__(data, files, initial=initial)
        names = [*AS_TYPED, *DERIVED]
        self.fields.update(forms.fields_for_model(Invoice, names, formfield_callback=form_field))
        for name in names:
            self.fields[name].required = name in ("number", "issue_date")
            self.fields[name].initial = None

        self.fields["issue_date"].label = _("Date")
        self.fields["tax"].label = _("Stated tax")
        self.fields["total"].label = _("Stated total")
        self.fields["due_date"].help_text = _("If empty, by the payment terms.")
        self.fields["currency"].help_text = _("If empty, the order's or the vendor's.")
        self.fields["orders"] = forms.ModelMultipleChoiceField(
            orders_visible_to(actor), label=_("Orders"), required=False
        )
        self.fields["credits"] = forms.ModelChoiceField(
            invoices_visible_to(actor), label=_("Corrects"), required=False, empty_label=""
        )
        self.fields["replaces"] = forms.ModelChoiceField(
            invoices_visible_to(actor),
            label=_("Replaces"),
            required=False,
            help_text=_("For a corrected invoice that takes the place of an earlier one."),
        )

        self.companies = list(companies_of(actor).values_list("code", "name"))
        self._offer("company", self.companies)
        self._offer("cost_center", code_choices(CostCenter, [initial.get("cost_center_id")]))

    def offer_to_correct(self, invoices: QuerySet[Invoice]) -> None:
        """Narrows what is shown. What is accepted stays as it is."""
        choices = [(str(each.pk), each.title) for each in invoices]
        for name in ("credits", "replaces"):
            self.fields[name].widget.choices = [("", ""), *choices]

    def ask_for_kind(self) -> None:
        """For a PDF, which does not say whether it is an invoice or a credit note."""
        self.fields["kind"].widget = forms.Select(choices=InvoiceKind.choices)

    def given_values(self) -> dict[str, Any]:
        """InvoiceInput's arguments, from the fields that could be read and are not empty."""
        values = {
            name: value for name, value in self.cleaned_data.items() if value not in (None, "")
        }
        values.pop("attachment", None)
        values.pop("credit_for", None)
        values["replaces"] = values["replaces"].pk if "replaces" in values else None

        orders = sorted(values.get("orders", ()), key=lambda order: order.created_at)
        values["orders"] = [order.pk for order in orders]
        values["vendor"] = values["vendor"].code if "vendor" in values else KEEP
        if "credits" in values:
            values["credits"] = values["credits"].pk
        if orders or "credits" in values or values["replaces"]:
            # They say whose it is.
            values.pop("company", None)
        return values

    def _offer(self, name: str, choices: list[tuple[str, str]]) -> None:
        field: Any = self.fields[name]
        field.choices = choices
