"""The page behind the one-time link that the first run prints."""

from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from foundation.audit.authors import Door
from foundation.errors import NotFound, Refusal
from foundation.ui.forms import show_refusal
from organization.forms import SetupForm
from organization.queries import is_set_up, setup_token
from organization.services.setup import set_up


@login_not_required
@never_cache
@sensitive_post_parameters("password")
def setup_page(request: HttpRequest, token: str) -> HttpResponse:
    if is_set_up():
        raise NotFound("link_used", _("This link has been used: Counterfoil is set up. Sign in."))
    if not constant_time_compare(token, setup_token()):
        raise NotFound("not_found", _("This is not the set-up link. Copy it from the terminal."))

    form = SetupForm(request.POST or None)
    if form.is_valid():
        try:
            company, admin = set_up(door=Door.PAGES, **form.cleaned_data)
        except Refusal as refusal:
            show_refusal(form, refusal)
        else:
            auth.login(request, admin)
            messages.success(request, _("%s is set up.") % company)
            return redirect("home")

    return render(request, "organization/setup.html", {"form": form})
