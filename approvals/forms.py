from collections.abc import Iterable
from typing import Any
from uuid import UUID

from django import forms
from django.utils.translation import gettext_lazy as _

from approvals.services.deciding import Seen
from foundation.ui.forms import RecordForm, TextField
from organization.access import Actor
from organization.models import User
from organization.queries import companies_of
from organization.roles import Permission
from procurement.models import Delegation
from procurement.queries.approvals import qualified


class SeenField(forms.Field):
    """Ticked boxes, each holding a document's id and the version shown."""

    widget = forms.MultipleHiddenInput
    default_error_messages = {
        "required": _("Tick what you want to approve."),
        "invalid": _("This form is out of date. Check it and send it again."),
    }

    def to_python(self, value: Any) -> list[Seen]:
        try:
            pairs = (each.split(":") for each in value or ())
            return [Seen(UUID(pk), int(version)) for pk, version in pairs]
        except ValueError:
            raise forms.ValidationError(self.error_messages["invalid"], "invalid") from None


class SeveralForm(forms.Form):
    documents = SeenField(label=_("To approve"))
    comment = TextField(label=_("Comment"), required=False)


class ReassignForm(forms.Form):
    approvers = forms.ModelMultipleChoiceField(
        User.objects.all(),
        label=_("New approvers"),
        widget=forms.CheckboxSelectMultiple,
    )
    reason = TextField(label=_("Reason"), required=False)

    def offer(self, candidates: Iterable[User]) -> None:
        """For showing only: the service says why anyone else will not do."""
        _offer(self.fields["approvers"], candidates)


class DelegationForm(RecordForm[Delegation]):
    """A field that leaves no choice is hidden."""

    class Meta(RecordForm.Meta):
        model = Delegation
        fields = ("company", "approver", "delegate", "starts_on", "ends_on")

    def __init__(self, data: Any, actor: Actor) -> None:
        companies = companies_of(actor)
        first = companies.first()
        initial = {"company": first, "starts_on": first and first.today()}
        super().__init__(data, initial=initial)

        users = User.objects.filter(is_active=True).prefetch_related("companies")
        approvers = {user for company in companies for user in qualified(users, company)}
        if actor.user in approvers:
            self.initial["approver"] = actor.user

        company: Any = self.fields["company"]
        company.queryset, company.empty_label = companies, None
        if len(companies) == 1:
            company.widget = forms.HiddenInput()

        _offer(self.fields["approver"], approvers)
        if not actor.can(Permission.CHANGE_SETTINGS):
            self.fields["approver"].widget = forms.HiddenInput()
            approvers -= {actor.user}
        _offer(self.fields["delegate"], approvers)


def _offer(field: Any, users: Iterable[User]) -> None:
    field.queryset = User.objects.filter(pk__in=[user.pk for user in users])
    if field.empty_label:
        field.empty_label = ""
