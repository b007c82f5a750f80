"""Two-factor sign-in, through allauth."""

from base64 import urlsafe_b64encode
from typing import Any

from allauth.mfa import signals
from allauth.mfa.adapter import DefaultMFAAdapter
from allauth.mfa.models import Authenticator
from cryptography.fernet import Fernet
from django.conf import settings
from django.contrib.auth import update_session_auth_hash
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.crypto import salted_hmac
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext_lazy as _
from django_htmx.http import HttpResponseClientRedirect

from organization.models import User
from organization.queries import has_two_factor, needs_two_factor
from organization.services.two_factor import record_own_change
from organization.views.session import actor_of

_OPEN_BEFORE_ENROLLING = {"mfa_activate_totp", "account_reauthenticate", "account_logout"}
_ACTIONS = {
    (signals.authenticator_added, Authenticator.Type.TOTP): "two_factor_on",
    (signals.authenticator_removed, Authenticator.Type.TOTP): "two_factor_off",
    (signals.authenticator_reset, Authenticator.Type.RECOVERY_CODES): "recovery_codes_replaced",
}


class TwoFactorAdapter(DefaultMFAAdapter):
    error_messages = {
        **DefaultMFAAdapter.error_messages,
        "cannot_delete_authenticator": _(
            "Two-factor sign-in is required of you. To change phones, ask an admin to reset it."
        ),
    }

    def can_delete_authenticator(self, authenticator: Authenticator) -> bool:
        return not needs_two_factor(authenticator.user)

    def encrypt(self, text: str) -> str:
        return _cipher().encrypt(text.encode()).decode()

    def decrypt(self, encrypted_text: str) -> str:
        return _cipher().decrypt(encrypted_text).decode()


def _cipher() -> Fernet:
    """From the audit key, which never changes. A new secret key would lock everyone out."""
    key = salted_hmac("organization.two_factor", "", settings.AUDIT_KEY, algorithm="sha256")
    return Fernet(urlsafe_b64encode(key.digest()))


class EnrollmentMiddleware(MiddlewareMixin):
    """Whoever must use a second factor and has none can do nothing but set it up."""

    def process_view(self, request: HttpRequest, view: Any, *args: Any) -> HttpResponse | None:
        assert request.resolver_match
        is_open = request.resolver_match.view_name in _OPEN_BEFORE_ENROLLING
        if is_open or not getattr(view, "login_required", True):
            return None

        user = request.user
        if not isinstance(user, User) or not needs_two_factor(user) or has_two_factor(user):
            return None
        if "HX-Request" in request.headers:
            return HttpResponseClientRedirect(reverse("mfa_activate_totp"))
        return redirect("mfa_activate_totp")


@receiver([signals.authenticator_added, signals.authenticator_removed, signals.authenticator_reset])
def _record(signal: Any, request: HttpRequest, authenticator: Authenticator, **kwargs: Any) -> None:
    if action := _ACTIONS.get((signal, authenticator.type)):
        update_session_auth_hash(request, record_own_change(action, actor=actor_of(request)))
