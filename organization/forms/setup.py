from django import forms
from django.contrib.auth.password_validation import validate_password
from django.utils.translation import gettext_lazy as _

from foundation.money.currencies import currency_choices
from foundation.parties.countries import country_choices
from foundation.parties.identifiers import validate_tax_id
from organization.models.companies import timezone_names


class SetupForm(forms.Form):
    company = forms.CharField(
        label=_("Company"), max_length=255, widget=forms.TextInput({"autofocus": True})
    )
    country = forms.ChoiceField(label=_("Country"), choices=lambda: [("", ""), *country_choices()])
    currency = forms.ChoiceField(
        label=_("Base currency"), choices=lambda: [("", ""), *currency_choices()]
    )
    timezone = forms.ChoiceField(
        label=_("Time zone"),
        choices=lambda: [(name, name) for name in timezone_names()],
        initial="UTC",
        widget=forms.Select({"data-guess-timezone": True}),
    )
    tax_id = forms.CharField(label=_("Tax ID"), required=False, validators=[validate_tax_id])

    admin_name = forms.CharField(label=_("Your name"), required=False, max_length=150)
    admin_email = forms.EmailField(
        label=_("Your email"), widget=forms.EmailInput({"autocomplete": "username"})
    )
    password = forms.CharField(
        label=_("Password"),
        strip=False,
        validators=[validate_password],
        help_text=_("At least 8 characters, and not a common one."),
        widget=forms.PasswordInput({"autocomplete": "new-password"}, render_value=True),
    )
