from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from foundation.parties.models import ADDRESS_FIELDS, PAYMENT_FIELDS
from foundation.parties.tolerances import TOLERANCE_FIELDS
from foundation.ui.forms import RecordForm, TextField, Typeahead, offer_active
from vendors.models import BankAccount, Contact, Vendor, VendorAddress
from vendors.queries import vendor_with_code


class VendorForm(RecordForm[Vendor]):
    class Meta(RecordForm.Meta):
        model = Vendor
        fields = [
            *("name", "code", "email", "phone", "currency", "country", "legal_name", "tax_id"),
            *("other_tax_ids", "peppol_id", "order_emails", "cc_emails", "account_number"),
            *("attach_ubl", "tax_code", "tax_rounding", *PAYMENT_FIELDS),
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        offer_active(self, "tax_code")
        self.fields["payment_terms"].help_text = _(
            "In words, as printed. Usual ones, such as “2/10 net 30”, fill in the figures."
        )


class AdminVendorForm(VendorForm):
    """For those who may set tolerances. Anyone else's edit leaves them as they are."""

    class Meta(VendorForm.Meta):
        fields = [*VendorForm.Meta.fields, *TOLERANCE_FIELDS]


class TermsForm(RecordForm[Vendor]):
    class Meta(RecordForm.Meta):
        model = Vendor
        fields = PAYMENT_FIELDS


class QuickVendorForm(RecordForm[Vendor]):
    class Meta(RecordForm.Meta):
        model = Vendor
        fields = ["name", "email", "currency", "tax_code"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # It shares a page with the order's form, which has a currency too.
        self.auto_id = "new_vendor_%s"
        offer_active(self, "tax_code")
        self.fields["email"].help_text = _("Where its orders are sent.")


class BankAccountForm(RecordForm[BankAccount]):
    class Meta(RecordForm.Meta):
        model = BankAccount
        fields = ["number", "bank_code", "holder", "country"]


class ConfirmationForm(forms.Form):
    comment = TextField(
        label=_("How you checked it"), required=False, help_text=_("Kept in the vendor's history.")
    )


class RetirementForm(forms.Form):
    reason = TextField(label=_("Reason"))


class AddressForm(RecordForm[VendorAddress]):
    class Meta(RecordForm.Meta):
        model = VendorAddress
        fields = ADDRESS_FIELDS


class ContactForm(RecordForm[Contact]):
    class Meta(RecordForm.Meta):
        model = Contact
        fields = ["name", "role", "email", "phone"]


class VendorField(forms.CharField):
    """A vendor, picked by type-ahead or typed as its code or its whole name."""

    widget = Typeahead("vendors:suggest", label_for=lambda code: find_vendor(code))

    def clean(self, value: Any) -> Vendor | None:
        text = super().clean(value)
        if not text:
            return None
        if vendor := find_vendor(text):
            return vendor
        raise forms.ValidationError(_("Choose a vendor from the list, or add it first."))


def find_vendor(text: str) -> Vendor | None:
    if vendor := vendor_with_code(text):
        return vendor
    namesakes = list(Vendor.objects.filter(name__iexact=text, is_active=True)[:2])
    return namesakes[0] if len(namesakes) == 1 else None


class MergeForm(forms.Form):
    into = VendorField(label=_("Vendor to keep"))
