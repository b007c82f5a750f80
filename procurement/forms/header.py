"""An order's own fields."""

from typing import Any

from django import forms
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from foundation.parties.models import PAYMENT_FIELDS, DaysFrom
from foundation.records.queries import C
from foundation.ui.fields import AddressChoiceField, AttributesField
from foundation.ui.forms import TextField, form_field
from organization.models import CostCenter, TaxCode
from procurement.drafting.header import ADDRESS_FIELDS
from procurement.forms.custom import form_choices, offered_forms
from procurement.models import PurchaseOrder
from vendors.forms import VendorField
from vendors.models import Vendor

# What choosing a vendor fills in.
FROM_VENDOR = (
    *("currency", "vendor_address", "vendor_account_number", "tax_rounding"),
    *("supplier_emails", "cc_emails", *PAYMENT_FIELDS),
)

_PLAIN_FIELDS = [
    *("title", "order_date", "delivery_date", "currency", "description", "supplier_note"),
    *("number", "kind", "matching", "reference", "vendor_reference", "requested_by"),
    *("needed_by", "due_date", "expiry_date", "ledger_code", "external_id", "origin"),
    *("send_email", "sent_elsewhere", "supplier_emails", "cc_emails"),
    *("vendor_account_number", *PAYMENT_FIELDS, "advance_percent"),
    *("delivery_contact", "delivery_phone", "delivery_instructions"),
    *("shipping_method", "shipping_terms", "shipping_cost", "terms_and_conditions"),
    *("prices_include_tax", "tax_rounding", "stated_tax"),
]


def code_choices(model: type[C], in_use: Any = ()) -> list[tuple[str, str]]:
    """Active records, and the archived ones whose ids are `in_use`."""
    records = model._default_manager.filter(Q(is_active=True) | Q(pk__in=set(in_use) - {None}))
    return [("", ""), *records.values_list("code", "name")]


class HeaderForm(forms.Form):
    """`order` supplies the initial values. It is blank for a new order, and is never changed."""

    vendor = VendorField(label=_("Vendor"), required=False)
    # The vendor whose defaults the other fields show. It lags until the script has fetched them.
    defaults_of = forms.CharField(required=False, widget=forms.HiddenInput)
    cost_center = forms.ChoiceField(label=_("Cost center"), required=False)
    shipping_tax_code = forms.ChoiceField(label=_("Tax on shipping"), required=False)
    vendor_address = AddressChoiceField(label=_("Vendor's address"), required=False)
    bill_to = AddressChoiceField(label=_("Bill to"), required=False)
    ship_to = AddressChoiceField(label=_("Ship to"), required=False)
    custom_form = forms.ChoiceField(label=_("Custom form"), required=False)
    custom_attributes = AttributesField(widget=forms.HiddenInput)

    def __init__(self, data: Any, *, order: PurchaseOrder) -> None:
        super().__init__(data, initial=values_of_form(order))
        self.order = order
        self.fields.update(
            forms.fields_for_model(PurchaseOrder, _PLAIN_FIELDS, formfield_callback=form_field)
        )
        self.fields["shipping_cost"].required = False
        self.fields["number"].help_text = (
            "" if order.number else _("If empty, the next in sequence.")
        )

        coded: dict[str, Any] = {"cost_center": CostCenter, "shipping_tax_code": TaxCode}
        for name, model in coded.items():
            field: Any = self.fields[name]
            field.choices = code_choices(model, [getattr(order, f"{name}_id")])
        self.offer_addresses(order)

        field = self.fields["payment_days_from"]
        field.choices = DaysFrom.choices

        self.offered_forms = offered_forms(order)
        field = self.fields["custom_form"]
        field.choices = form_choices(order, self.offered_forms)

    def offer_addresses(self, order: PurchaseOrder) -> None:
        for name in ADDRESS_FIELDS:
            party = order.vendor if name == "vendor_address" else order.company
            entries: Any = party.addresses.all() if party else []
            self.fields[name].widget.book = [
                (each.code, f"{each.code}: {each}") for each in entries
            ]

    @property
    def is_behind_vendor(self) -> bool:
        vendor: Vendor | None = self.cleaned_data.get("vendor")
        return (vendor.code if vendor else "") != self.cleaned_data.get("defaults_of")

    def given_values(self) -> dict[str, Any]:
        """OrderInput's arguments, from the fields that could be read."""
        values = {
            name: self.cleaned_data[name] for name in self.fields if name in self.cleaned_data
        }
        values.pop("defaults_of", None)

        if "vendor" in values:
            values["vendor"] = values["vendor"].code if values["vendor"] else None
        if values.get("shipping_cost", "") is None:
            values["shipping_cost"] = PurchaseOrder._meta.get_field("shipping_cost").get_default()

        # A form cannot show all that an integration may have stored, so leave untouched fields be.
        # With another vendor, though, what is shown for the vendor's fields is what is meant.
        is_other_vendor = "vendor" in self.changed_data
        shown = set(self.changed_data) | set(FROM_VENDOR if is_other_vendor else ())
        if self.is_behind_vendor:
            shown -= set(FROM_VENDOR)
        return {name: value for name, value in values.items() if name in shown}


class AmendmentForm(HeaderForm):
    reason = TextField(
        label=_("Reason for the amendment"), help_text=_("Approvers and the supplier see it.")
    )

    def __init__(self, data: Any, *, order: PurchaseOrder) -> None:
        super().__init__(data, order=order)
        for name in ("vendor", "currency", "number", "custom_form", "defaults_of"):
            self.fields[name].disabled = True
            self.fields[name].widget = forms.HiddenInput()

    def given_values(self) -> dict[str, Any]:
        values = super().given_values()
        values.pop("reason", None)
        return values


def values_of_form(order: PurchaseOrder) -> dict[str, Any]:
    names = [*_PLAIN_FIELDS, *ADDRESS_FIELDS, "custom_attributes"]
    values = {name: getattr(order, name) for name in names}
    for name in ("vendor", "cost_center", "shipping_tax_code", "custom_form"):
        values[name] = record.code if (record := getattr(order, name)) else ""

    values.update(
        defaults_of=values["vendor"],
        supplier_emails=order.to_addresses,
        cc_emails=order.cc_addresses,
        shipping_cost=order.shipping_cost or None,
    )
    return values
