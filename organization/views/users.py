"""Users, for admins to manage and auditors to read."""

from typing import Any
from uuid import UUID

import django_tables2 as tables
from allauth.mfa.models import Authenticator
from django import forms
from django.contrib import messages
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST
from django_filters import TypedChoiceFilter

from foundation.mail.sending import has_mail_server
from foundation.records.queries import find
from foundation.ui.editing import edit_page, posted
from foundation.ui.filters import ArchivableFilters
from foundation.ui.forms import RecordForm
from foundation.ui.lists import ListPage
from foundation.ui.submissions import submit_once
from foundation.ui.tables import MINOR, Table
from foundation.ui.templatetags import ui
from foundation.ui.timeline import events_of
from organization import queries
from organization.links import password_link
from organization.models import User
from organization.roles import Permission, Role
from organization.services import two_factor
from organization.services.invitations import invite_user, send_password_link
from organization.services.users import save_user, set_active
from organization.views.session import actor_of, user_manager

_VERBS = {
    "invited": _("sent an invitation"),
    "link_sent": _("sent a password link"),
    "password_set": _("set the password"),
    "two_factor_on": _("set up two-factor sign-in"),
    "two_factor_off": _("switched two-factor sign-in off"),
    "two_factor_reset": _("reset two-factor sign-in"),
    "two_factor_required": _("required two-factor sign-in of everyone"),
    "two_factor_waived": _("stopped requiring two-factor sign-in of everyone"),
    "recovery_codes_replaced": _("replaced the recovery codes"),
}
_DUTIES = {
    Role.ADMIN: _("Manages users and settings, and can buy."),
    Role.BUYER: _("Raises and manages orders, vendors and SKUs."),
    Role.REQUESTER: _("Raises orders, and sees only their own."),
    Role.APPROVER: _("Decides what the approval rules send them."),
    Role.RECEIVER: _("Records deliveries and returns."),
    Role.PAYABLES: _("Enters invoices and records payments."),
    Role.AUDITOR: _("Reads everything and changes nothing."),
}
# Holds a user's id between making a link and showing it, and never the link.
_SHOW_LINK = "show_password_link"


def _state(user: User) -> tuple[str, str]:
    if not user.is_active:
        return "archived", gettext("Deactivated")
    return ("pending", gettext("Invited")) if user.is_invited else ("active", gettext("Active"))


class UserTable(Table):
    email = tables.Column(_("Email"), linkify=True)
    name = tables.Column(_("Name"), attrs=MINOR)
    role_labels = tables.Column(_("Roles"), orderable=False)
    has_two_factor = tables.Column(_("Two-factor"), attrs=MINOR)
    last_login = tables.Column(_("Last signed in"), attrs=MINOR)
    is_active = tables.Column(_("State"))

    def render_role_labels(self, value: list[str]) -> str:
        return ", ".join(value)

    def render_has_two_factor(self, value: bool) -> str:
        return gettext("On") if value else gettext("Off")

    def render_last_login(self, value: Any) -> str:
        return ui.moment(value)

    def value_last_login(self, value: Any) -> str:
        return value.isoformat(timespec="seconds")

    def render_is_active(self, record: User) -> str:
        return ui.badge(*_state(record))

    def value_is_active(self, record: User) -> str:
        return _state(record)[1]


class UserFilters(ArchivableFilters):
    state = TypedChoiceFilter(
        label=_("State"),
        field_name="is_active",
        choices=[("", ""), ("active", _("Active")), ("deactivated", _("Deactivated"))],
        coerce="active".__eq__,
    )

    def filter_by_words(self, records: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
        return records.filter(Q(email__icontains=text) | Q(name__icontains=text))


class UserList(ListPage):
    table, filters, template_name = UserTable, UserFilters, "organization/users/list.html"

    def records(self) -> QuerySet[User]:
        users = queries.users_visible_to(actor_of(self.request, Permission.VIEW_USERS))
        apps = Authenticator.objects.filter(user=OuterRef("pk"), type=Authenticator.Type.TOTP)
        return users.annotate(has_two_factor=Exists(apps))


class UserForm(RecordForm[User]):
    roles = forms.MultipleChoiceField(
        label=_("Roles"), choices=Role.choices, required=False, widget=forms.CheckboxSelectMultiple
    )

    class Meta(RecordForm.Meta):
        model = User
        fields = ["email", "name", "roles", "all_companies", "companies", "requires_two_factor"]
        widgets = {"companies": forms.CheckboxSelectMultiple}

    def clean_email(self) -> str:
        return self.cleaned_data["email"].lower()

    def clean_roles(self) -> list[str]:
        """In the stored order, or an untouched form would count as an edit."""
        chosen = self.cleaned_data["roles"]
        return self.instance.roles if set(chosen) == set(self.instance.roles) else chosen

    def role_boxes(self) -> list[tuple[Any, Any]]:
        return [(box, _DUTIES[Role(box.data["value"])]) for box in self["roles"]]


@never_cache
def user_detail(request: HttpRequest, pk: UUID) -> HttpResponse:
    actor = actor_of(request, Permission.VIEW_USERS)
    person = find(queries.users_visible_to(actor), pk)
    context = {
        "person": person,
        "badge": ui.badge(*_state(person)),
        "companies": list(person.companies.all()),
        "keys": queries.api_keys_visible_to(actor).filter(user=person),
        "has_two_factor": queries.has_two_factor(person),
        "needs_two_factor": queries.needs_two_factor(person),
        "events": events_of(person, _VERBS),
    }
    if request.session.pop(_SHOW_LINK, None) == str(pk):
        user_manager(request)
        context["link"] = password_link(person)
    return render(request, "organization/users/detail.html", context)


def user_form(request: HttpRequest, pk: UUID | None = None) -> HttpResponse:
    actor = user_manager(request)
    person = find(queries.users_visible_to(actor), pk) if pk else User(roles=[Role.REQUESTER.value])
    form = UserForm(posted(request), instance=person)

    def save(person: User) -> str:
        companies = list(form.cleaned_data["companies"])
        if pk:
            return save_user(person, actor=actor, companies=companies).get_absolute_url()
        return _after_link(request, invite_user(person, actor=actor, companies=companies))

    return edit_page(request, "organization/users/form.html", form, save)


@require_POST
def send_link(request: HttpRequest, pk: UUID) -> HttpResponse:
    actor = user_manager(request)
    return submit_once(request, lambda: _after_link(request, send_password_link(pk, actor=actor)))


def deactivate(request: HttpRequest, pk: UUID) -> HttpResponse:
    actor = user_manager(request)
    person = find(queries.users_visible_to(actor), pk)
    if request.method != "POST":
        return render(request, "organization/users/deactivate.html", {"person": person})

    def act() -> str:
        return set_active(pk, actor=actor, is_active=False).get_absolute_url()

    return submit_once(request, act, gettext("%s is deactivated.") % person)


@require_POST
def reactivate(request: HttpRequest, pk: UUID) -> HttpResponse:
    actor = user_manager(request)

    def act() -> str:
        return set_active(pk, actor=actor, is_active=True).get_absolute_url()

    return submit_once(request, act, gettext("They can sign in again."))


def reset_two_factor(request: HttpRequest, pk: UUID) -> HttpResponse:
    actor = user_manager(request)
    person = find(queries.users_visible_to(actor), pk)
    if request.method != "POST":
        return render(request, "organization/users/reset.html", {"person": person})

    def act() -> str:
        return two_factor.reset_two_factor(pk, actor=actor).get_absolute_url()

    return submit_once(request, act, gettext("Two-factor sign-in is reset."))


def two_factor_policy(request: HttpRequest) -> HttpResponse:
    actor = user_manager(request)
    if request.method != "POST":
        context = {"is_required": queries.everyone_needs_two_factor()}
        return render(request, "organization/users/policy.html", context)

    def act() -> str:
        two_factor.require_two_factor(actor=actor, of_everyone="required" in request.POST)
        return reverse("users:list")

    return submit_once(request, act, gettext("Saved."))


def _after_link(request: HttpRequest, person: User) -> str:
    if has_mail_server():
        messages.info(request, gettext("A link is on its way to %s.") % person.email)
    else:
        request.session[_SHOW_LINK] = str(person.pk)
    return person.get_absolute_url()
