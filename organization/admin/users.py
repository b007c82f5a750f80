from typing import Any

from django import forms
from django.contrib import admin, messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpRequest, HttpResponse
from django.urls import path
from django.utils.decorators import method_decorator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from foundation.admin.editing import ServiceAdmin
from foundation.admin.forms import ParsingForm, Submission
from foundation.admin.reading import ReadOnlyAdmin
from foundation.errors import Invalid
from foundation.ui.submissions import submit_once
from organization.models import ApiKey, User
from organization.queries import api_keys_visible_to, users_visible_to
from organization.roles import Permission, Role, Scope
from organization.services.users import create_api_key, revoke_api_key, save_user


class AccessAdmin(ServiceAdmin):
    view_permission = Permission.VIEW_USERS
    change_permission = Permission.CHANGE_USERS

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_change_permission(request) and self.actor(request).company_ids is None


class UserForm(ParsingForm):
    roles = forms.MultipleChoiceField(
        label=_("Roles"), choices=Role.choices, required=False, widget=forms.CheckboxSelectMultiple
    )
    password = forms.CharField(
        label=_("New password"),
        required=False,
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text=_("If empty, it stays as it is. Anyone can reset theirs on the sign-in page."),
    )

    def clean_roles(self) -> list[str]:
        """In the stored order, or an untouched form would count as an edit."""
        chosen = self.cleaned_data["roles"]
        return self.instance.roles if set(chosen) == set(self.instance.roles) else chosen


@admin.register(User)
class UserAdmin(AccessAdmin):
    visible_to = users_visible_to

    list_display = ("email", "name", "roles", "all_companies", "is_active", "last_login")
    list_filter = ("is_active", "all_companies")
    search_fields = ("email", "name")
    form = UserForm
    # The form has a field of this name, which is not the model's.
    exclude = ("password",)
    fieldsets = (
        (None, {"fields": ("email", "name", "password", "is_active")}),
        (_("Access"), {"fields": ("roles", "all_companies", "companies", "requires_two_factor")}),
    )

    def save(self, posted: Submission) -> User:
        companies: Any = posted.related().get("companies")
        password = posted.form.cleaned_data.get("password") or None
        return save_user(
            posted.record(), actor=posted.actor, companies=companies, password=password
        )

    def after_saving(self, request: HttpRequest, form: Any, redirect: HttpResponse) -> HttpResponse:
        # A new password ends the user's sessions, but should not end the one that set it.
        if form.instance == request.user and form.cleaned_data.get("password"):
            update_session_auth_hash(request, form.instance)
        return redirect


class KeyForm(ParsingForm):
    scopes = forms.MultipleChoiceField(
        label=_("Scopes"),
        choices=Scope.choices,
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("With none, the key may do whatever its user may."),
    )

    # The key and its secret, if this very request made them.
    created: tuple[ApiKey, str] | None = None


@admin.register(ApiKey)
class ApiKeyAdmin(AccessAdmin):
    """A key is made and revoked, never changed."""

    visible_to = api_keys_visible_to

    list_display = ("name", "prefix", "user", "scopes", "last_used_at", "expires_at", "revoked_at")
    search_fields = ("name", "prefix", "user__email", "user__name")
    form = KeyForm
    view_template = "admin/api_key.html"

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        if obj is None:
            return ("user", "name", "scopes", "expires_at")
        return (*self.list_display, "created_at")

    def change_view(
        self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        return ReadOnlyAdmin.changeform_view(self, request, object_id)

    def save(self, posted: Submission) -> ApiKey:
        form: Any = posted.form
        if not form.instance.user_id:
            raise Invalid([])

        form.created = create_api_key(
            form.instance.user,
            actor=posted.actor,
            name=form.instance.name,
            scopes=form.instance.scopes,
            expires_at=form.instance.expires_at,
        )
        return form.created[0]

    def after_saving(self, request: HttpRequest, form: Any, redirect: HttpResponse) -> HttpResponse:
        """The secret is in this answer alone: a redirect would have to store it on the way."""
        if form.created is None:
            warning = gettext("A key is shown only once. If you missed it, revoke it and add one.")
            messages.warning(request, warning)
            return redirect

        key, secret = form.created
        return self.page(request, "admin/api_key_secret.html", key, secret=secret)

    def page(self, request: HttpRequest, *args: Any, **context: Any) -> HttpResponse:
        return super().page(request, *args, may_revoke=self.has_add_permission(request), **context)

    def get_urls(self) -> list[Any]:
        view = self.admin_site.admin_view(self.revoke_view)
        revoke = path("<str:object_id>/revoke/", view, name="organization_apikey_revoke")
        return [revoke, *super().get_urls()]

    @method_decorator(require_POST)
    def revoke_view(self, request: HttpRequest, object_id: str) -> HttpResponse:
        key = self.find(request, object_id)

        def act() -> str:
            revoke_api_key(key.pk, actor=self.actor(request))
            return self.url("change", key.pk)

        return submit_once(request, act, gettext("%s is revoked.") % key)
