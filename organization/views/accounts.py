"""Signing in, through django-allauth."""

import time
from typing import Any

from allauth.account import app_settings
from allauth.account.adapter import DefaultAccountAdapter
from allauth.account.forms import ResetPasswordForm
from allauth.account.views import LoginView, PasswordResetDoneView
from django.http import HttpRequest

from foundation.audit.authors import Door
from foundation.clients import client_address
from foundation.mail.sending import has_mail_server
from organization.access import Actor
from organization.models import Installation, User
from organization.queries import has_two_factor
from organization.services.invitations import request_password_reset
from organization.services.users import set_password

_SIGNED_IN_AT = "signed_in_at"


class AccountAdapter(DefaultAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def set_password(self, user: User, password: str) -> None:
        """Through the service, so that the change is in the audit trail."""
        set_password(user.pk, actor=Actor(user, Door.PAGES), password=password)
        user.refresh_from_db()

    def login(self, request: HttpRequest, user: User) -> None:
        super().login(request, user)
        request.session[_SIGNED_IN_AT] = time.time()

    def is_reauthentication_required(self, *, app: str) -> bool:
        """Not straight after signing in, nor of someone whom only their provider can vouch for."""
        session, user = self.request.session, self.request.user
        if time.time() - session.get(_SIGNED_IN_AT, 0) < app_settings.REAUTHENTICATION_TIMEOUT:
            return False
        can_prove_it = user.has_usable_password() or has_two_factor(user)
        return can_prove_it and super().is_reauthentication_required(app=app)

    def get_client_ip(self, request: HttpRequest) -> str:
        return client_address(request)

    def _get_login_attempts_cache_key(self, request: HttpRequest, **credentials: Any) -> str:
        """allauth counts by host name too, which would give a guesser a fresh count for each."""
        return str(credentials.get("email", credentials.get("username", ""))).lower()


class ResetForm(ResetPasswordForm):
    def save(self, request: HttpRequest, **kwargs: Any) -> str:
        request_password_reset(self.cleaned_data["email"])
        return self.cleaned_data["email"]


class ResetRequested(PasswordResetDoneView):
    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return {**super().get_context_data(**kwargs), "has_mail_server": has_mail_server()}


class SignIn(LoginView):
    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return {**super().get_context_data(**kwargs), "installation": Installation.objects.first()}
