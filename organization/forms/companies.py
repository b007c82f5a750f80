"""A company's settings, a page at a time. The admin shares the fields that are not the model's."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from foundation.errors import Invalid
from foundation.files.images import printable_png
from foundation.parties.models import ADDRESS_FIELDS
from foundation.parties.tolerances import TOLERANCE_FIELDS
from foundation.ui.forms import RecordForm, offer_active
from organization.access import Actor
from organization.models import Company, CompanyAddress
from organization.models.companies import timezone_names
from organization.queries import next_in_sequence
from organization.services.companies import set_logo
from organization.services.numbers import set_next_number

ORDERS = "order"


class LetterheadFields(forms.Form):
    timezone = forms.ChoiceField(
        label=_("Time zone"),
        choices=lambda: [(name, name) for name in timezone_names()],
        initial="UTC",
    )
    logo = forms.FileField(
        label=_("New logo"),
        required=False,
        help_text=_("PNG, JPEG, WebP or GIF."),
        widget=forms.FileInput({"accept": "image/png,image/jpeg,image/webp,image/gif"}),
    )
    remove_logo = forms.BooleanField(label=_("Remove the logo"), required=False)

    def clean_logo(self) -> Any:
        """Read here as well, so that a bad image is named along with the other problems."""
        if upload := self.cleaned_data["logo"]:
            try:
                printable_png(upload, field="logo")
            except Invalid as refusal:
                raise forms.ValidationError(refusal.problems[0].message) from None
            upload.seek(0)
        return upload


class NumberingFields(forms.Form):
    instance: Company

    next_number = forms.IntegerField(
        label=_("Next order number"),
        help_text=_("Without the prefix. Numbers that are taken are skipped."),
        # Orders move the sequence while the form is open, which must not count as an edit.
        show_hidden_initial=True,
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["next_number"] = next_in_sequence(self.instance, ORDERS)


def save_numbering(form: forms.BaseForm, company: Company, actor: Actor) -> None:
    if "next_number" in form.cleaned_data and "next_number" in form.changed_data:
        set_next_number(company.pk, ORDERS, actor=actor, number=form.cleaned_data["next_number"])


def save_logo(form: forms.BaseForm, company: Company, actor: Actor) -> None:
    """Call it last: a rollback would not take the file back."""
    image = form.cleaned_data.get("logo")
    if image or (form.cleaned_data.get("remove_logo") and company.logo):
        set_logo(company.pk, actor=actor, image=image)


class DetailsForm(LetterheadFields, RecordForm[Company]):
    class Meta(RecordForm.Meta):
        model = Company
        fields = [
            *("name", "code", "email", "phone", "country", "currency", "timezone"),
            *("legal_name", "tax_id", "other_tax_ids", "peppol_id", "is_active"),
        ]


class AddressForm(RecordForm[CompanyAddress]):
    class Meta(RecordForm.Meta):
        model = CompanyAddress
        fields = [*ADDRESS_FIELDS, "is_bill_to", "is_ship_to"]


class OrderingForm(NumberingFields, RecordForm[Company]):
    class Meta(RecordForm.Meta):
        model = Company
        fields = [
            *("order_prefix", "terms_and_conditions", "custom_form"),
            *("auto_order", "allow_self_approval", "reminder_days", "require_cost_center"),
            *("require_description", "require_payment_terms", "require_delivery_date"),
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        offer_active(self, "custom_form")


class TolerancesForm(RecordForm[Company]):
    class Meta(RecordForm.Meta):
        model = Company
        fields = TOLERANCE_FIELDS
