"""How the pages look to one user."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

from babel import Locale
from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from foundation import locales
from foundation.ui.editing import posted
from foundation.ui.submissions import submit_once
from organization.models.users import Theme
from organization.services.users import set_preferences
from organization.views.session import actor_of


class PreferencesForm(forms.Form):
    locale = forms.ChoiceField(
        label=_("Numbers and dates"),
        required=False,
        choices=lambda: [("", _("As my browser")), *locales.locale_choices()],
    )
    theme = forms.ChoiceField(label=_("Theme"), required=False, choices=Theme.choices)


def preferences(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    assert actor.user
    initial = {"locale": actor.user.locale, "theme": actor.user.theme}
    form = PreferencesForm(posted(request), initial=initial)

    def act() -> str:
        set_preferences(actor=actor, **form.cleaned_data)
        return reverse("preferences")

    if form.is_valid():
        return submit_once(request, act, str(_("Saved.")))
    context = {"form": form, "example": Decimal("100000.5"), "now": timezone.now()}
    status = 400 if form.is_bound else 200
    return render(request, "organization/preferences.html", context, status=status)


class LocaleMiddleware:
    """Pages write and read figures in the user's locale. The APIs never do."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        with locales.using(None):
            return self.get_response(request)

    def process_view(self, request: HttpRequest, view: Any, *_given: Any) -> None:
        if not getattr(view, "csrf_exempt", False):
            locales.activate(_locale_for(request))


def _locale_for(request: HttpRequest) -> Locale | None:
    # A form is read as it was drawn. With another locale, its 1.125 could become 1125.
    sent = request.POST if request.method == "POST" else request.GET
    if "drawn_in" in sent:
        return locales.locale_named(str(sent["drawn_in"]))
    chosen = locales.locale_named(getattr(request.user, "locale", ""))
    return chosen or locales.locale_of_browser(request.headers.get("Accept-Language", ""))
