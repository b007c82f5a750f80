from collections.abc import Sequence
from dataclasses import replace
from secrets import token_hex
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from foundation.errors import Refusal
from foundation.records.comments import MAX_COMMENT_LENGTH
from foundation.ui.forms import TextField, show_problems
from procurement.models import OrderLine
from procurement.services.responses import MAX_NAME_LENGTH


class DayField(forms.DateField):
    widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")
    input_formats = ["%Y-%m-%d"]


class ResponseForm(forms.Form):
    """`arguments` are the service's."""

    revision = forms.IntegerField(label=_("Revision"), widget=forms.HiddenInput)
    token = forms.CharField(required=False, initial=token_hex, widget=forms.HiddenInput)
    name = forms.CharField(
        label=_("Your name"),
        required=False,
        max_length=MAX_NAME_LENGTH,
        widget=forms.TextInput({"autocomplete": "name"}),
    )
    comment = TextField(label=_("Comment"), required=False, max_length=MAX_COMMENT_LENGTH)

    def arguments(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if name != "token"}

    def show(self, refusal: Refusal) -> None:
        """A line's date is in the field that is named by its id."""
        show_problems(self, (replace(each, path=each.path[-1:]) for each in refusal.problems))


class DeclineForm(ResponseForm):
    comment = TextField(label=_("Reason"), max_length=MAX_COMMENT_LENGTH)


class DatesForm(ResponseForm):
    delivery_date = DayField(label=_("New date for the order"), required=False)

    def __init__(self, data: Any, lines: Sequence[OrderLine], **options: Any) -> None:
        super().__init__(data, **options)
        self.lines = lines
        for line in lines:
            label = _("New date for line %d") % line.position
            self.fields[str(line.pk)] = DayField(label=label, required=False)

    def rows(self) -> list[tuple[OrderLine, forms.BoundField]]:
        return [(line, self[str(line.pk)]) for line in self.lines]

    def arguments(self) -> dict[str, Any]:
        values = super().arguments()
        days = {line.pk: day for line in self.lines if (day := values.pop(str(line.pk)))}
        return {**values, "line_dates": days}


class InvoiceForm(forms.Form):
    file = forms.FileField(label=_("Invoice file"), widget=forms.FileInput({"accept": ".pdf,.xml"}))
