"""API keys. A key is made and revoked, never changed."""

from datetime import timedelta
from uuid import UUID

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache

from foundation.errors import Refusal
from foundation.records.queries import find
from foundation.ui.editing import posted
from foundation.ui.forms import show_refusal
from foundation.ui.lists import PAGE_SIZE
from foundation.ui.submissions import submit_once
from organization.models import User
from organization.queries import api_keys_visible_to
from organization.roles import Permission, Scope
from organization.services.users import create_api_key, revoke_api_key
from organization.views.session import actor_of, user_manager


class UserChoice(forms.ModelChoiceField[User]):
    def label_from_instance(self, obj: User) -> str:
        return obj.signature


class KeyForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=100, help_text=_("What will use it."))
    user = UserChoice(
        User.objects.filter(is_active=True),
        label=_("Acts as"),
        empty_label="",
        help_text=_("It can never do more than this user."),
    )
    days = forms.IntegerField(
        label=_("Expires after (days)"),
        required=False,
        initial=365,
        min_value=1,
        max_value=3650,
        help_text=_("If empty, it never expires."),
    )
    scopes = forms.MultipleChoiceField(
        label=_("Scopes"),
        choices=Scope.choices,
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("With none, the key may do whatever its user may, but not skip approval."),
    )


def key_list(request: HttpRequest) -> HttpResponse:
    keys = api_keys_visible_to(actor_of(request, Permission.VIEW_USERS))
    page = Paginator(keys, PAGE_SIZE).get_page(request.GET.get("page"))
    return render(request, "organization/keys/list.html", {"page": page})


@never_cache
def new_key(request: HttpRequest) -> HttpResponse:
    actor = user_manager(request)
    form = KeyForm(posted(request), initial={"user": request.GET.get("user")})
    made: dict[str, object] = {}

    def act() -> str:
        values = form.cleaned_data
        made["key"], made["secret"] = create_api_key(
            values["user"],
            actor=actor,
            name=values["name"],
            scopes=values["scopes"],
            expires_at=values["days"] and timezone.now() + timedelta(days=values["days"]),
        )
        return reverse("keys:list")

    if form.is_valid():
        try:
            to_list = submit_once(request, act)
        except Refusal as refusal:
            show_refusal(form, refusal)
        else:
            # The secret is in this answer alone: a redirect would have to store it on the way.
            if made:
                return render(request, "organization/keys/secret.html", made)
            warning = gettext("A key is shown only once. If you missed it, revoke it and add one.")
            messages.warning(request, warning)
            return to_list

    status = 400 if form.is_bound else 200
    return render(request, "organization/keys/form.html", {"form": form}, status=status)


def revoke_key(request: HttpRequest, pk: UUID) -> HttpResponse:
    actor = user_manager(request)
    key = find(api_keys_visible_to(actor), pk)
    if request.method != "POST":
        return render(request, "organization/keys/revoke.html", {"key": key})

    def act() -> str:
        revoke_api_key(pk, actor=actor)
        return reverse("keys:list")

    return submit_once(request, act, gettext("%s is revoked.") % key)
