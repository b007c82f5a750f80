"""Signing in through an OpenID Connect provider, which can vouch for a user but never add one."""

import logging
from typing import Any

from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.models import SocialLogin
from allauth.socialaccount.providers.base import AuthProcess
from allauth.socialaccount.providers.openid_connect import views as provider
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from requests import RequestException

from organization.models import User

logger = logging.getLogger(__name__)

# allauth reads the provider's JSON without checking its shape.
_PROVIDER_FAULTS = (RequestException, AttributeError, KeyError, TypeError)


class ProviderAdapter(DefaultSocialAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest, sociallogin: SocialLogin) -> bool:
        return False

    def pre_social_login(self, request: HttpRequest, sociallogin: SocialLogin) -> None:
        """By email each time. Nothing is linked, so an admin's change of address takes effect."""
        email = _verified_email(sociallogin.account.extra_data)
        if not email:
            message = _("Your provider has not verified your email address. Ask its admin to.")
            raise ImmediateHttpResponse(_turn_back(request, message))

        user = User.objects.filter(email=email, is_active=True).first()
        if user is None:
            message = _("%s has no access to Counterfoil. Ask an admin to invite you.") % email
            raise ImmediateHttpResponse(_turn_back(request, message))

        sociallogin.user = user
        sociallogin.state["process"] = AuthProcess.LOGIN

    def on_authentication_error(self, request: HttpRequest, *args: Any, **kwargs: Any) -> None:
        raise ImmediateHttpResponse(_failed(request, kwargs.get("exception")))


@login_not_required
def start(request: HttpRequest, provider_id: str) -> HttpResponse:
    try:
        return provider.login(request, provider_id)
    except _PROVIDER_FAULTS as error:
        return _failed(request, error)


@login_not_required
def finish(request: HttpRequest, provider_id: str) -> HttpResponse:
    try:
        return provider.callback(request, provider_id)
    except _PROVIDER_FAULTS as error:
        return _failed(request, error)


def _verified_email(answers: dict[str, Any]) -> str:
    token, claims = answers.get("id_token", {}), answers.get("userinfo", {})
    # Only the ID token says that the answer is meant for us.
    if not token.get("sub") or token["sub"] != claims.get("sub"):
        return ""

    source = claims if "email_verified" in claims else token
    email = source.get("email")
    is_verified = str(source.get("email_verified")).lower() == "true"
    # Outside ASCII, another address can have the same lower case.
    is_plain = isinstance(email, str) and email.isascii() and email.isprintable()
    return email.lower() if is_verified and is_plain else ""


def _failed(request: HttpRequest, error: Exception | None) -> HttpResponse:
    if error:
        logger.warning("OpenID Connect failed: %s: %s", type(error).__name__, error)
    message = _("Signing in through your provider did not work. Try again, or use your password.")
    return _turn_back(request, message)


def _turn_back(request: HttpRequest, message: str) -> HttpResponse:
    messages.error(request, message)
    return redirect("account_login")
