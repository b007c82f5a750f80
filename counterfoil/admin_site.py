"""The Django admin's site: who may enter, and as which actor."""

from typing import Any

from django.contrib import admin
from django.contrib.admin.views.autocomplete import AutocompleteJsonView
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.decorators import method_decorator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from foundation.admin.cells import choice_label
from foundation.audit.authors import Door
from foundation.errors import Forbidden
from organization.access import Actor
from organization.models import User

_APP_ORDER = ("organization", "procurement", "invoices", "budgets", "vendors", "inventory")


class Choices(AutocompleteJsonView):
    def get_queryset(self) -> QuerySet[Any]:
        found = super().get_queryset()
        return found.filter(is_active=True) if hasattr(found.model, "is_active") else found

    def serialize_result(self, obj: Any, to_field_name: str) -> dict[str, str]:
        return {**super().serialize_result(obj, to_field_name), "text": choice_label(obj)}


class Site(admin.AdminSite):
    site_header = site_title = "Counterfoil"
    index_title = _("Settings and records")
    index_template = "admin/overview.html"

    def actor(self, request: HttpRequest) -> Actor:
        assert isinstance(request.user, User)
        return vars(request).setdefault("_admin_actor", Actor(request.user, Door.ADMIN))

    def get_urls(self) -> list[Any]:
        # Django's "view on site" route finds any record by id, whoever asks.
        urls: list[Any] = super().get_urls()
        return [url for url in urls if getattr(url, "name", "") != "view_on_site"]

    def get_app_list(self, request: HttpRequest, app_label: str | None = None) -> list[Any]:
        places = {label: place for place, label in enumerate(_APP_ORDER)}
        apps = super().get_app_list(request, app_label)
        return sorted(apps, key=lambda app: places.get(app["app_label"], len(places)))

    def autocomplete_view(self, request: HttpRequest) -> Any:
        return Choices.as_view(admin_site=self)(request)

    # Accounts are allauth's alone, so that its rate limits and the audit trail cannot be avoided.

    @method_decorator(login_not_required)
    def login(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        if not request.user.is_authenticated:
            return redirect_to_login(request.GET.get("next") or reverse("admin:index"))
        if not self.has_permission(request):
            message = gettext("The settings are for admins and auditors. Ask an admin for help.")
            raise Forbidden("missing_role", message)
        return redirect("admin:index")

    def logout(self, request: HttpRequest, extra_context: Any = None) -> Any:
        return HttpResponseRedirect(reverse("account_logout"), status=307)

    def password_change(self, request: HttpRequest, extra_context: Any = None) -> Any:
        return redirect("account_change_password")
