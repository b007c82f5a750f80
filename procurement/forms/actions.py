from django import forms
from django.utils.translation import gettext_lazy as _

from foundation.records.fields import ListFormField
from foundation.ui.forms import TextField


class PlainForm(forms.Form):
    """For an action that asks nothing."""


class CommentForm(forms.Form):
    comment = TextField(label=_("Comment"), required=False)


class ReasonForm(forms.Form):
    reason = TextField(label=_("Reason"))


class OptionalReasonForm(forms.Form):
    reason = TextField(label=_("Reason"), required=False)


class SendForm(forms.Form):
    to = ListFormField(label=_("To"), help_text=_("Separate several addresses with commas."))
    cc = ListFormField(label=_("Copy to"), required=False)
