from django import forms
from django.utils.translation import gettext_lazy as _

from foundation.ui.forms import TextField
from procurement.services.responses import MAX_NAME_LENGTH


class ConfirmationForm(forms.Form):
    name = forms.CharField(label=_("Who confirmed"), required=False, max_length=MAX_NAME_LENGTH)
    comment = TextField(
        label=_("Comment"), required=False, help_text=_("The supplier does not see this.")
    )


class ProposalForm(forms.Form):
    response = forms.UUIDField(label=_("Proposal"), widget=forms.HiddenInput)
