"""Signing in, through django-allauth."""

from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.account.views import LoginView
from django.http import HttpRequest

from foundation.audit.authors import Door
from organization.access import Actor
from organization.models import Installation, User
from organization.services.users import set_password


class AccountAdapter(DefaultAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def set_password(self, user: User, password: str) -> None:
        """Through the service, so that the change is in the audit trail."""
        set_password(user.pk, actor=Actor(user, Door.PAGES), password=password)
        user.refresh_from_db()

    def format_email_subject(self, subject: str) -> str:
        return f"Counterfoil: {subject}"


class SignIn(LoginView):
    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return {**super().get_context_data(**kwargs), "installation": Installation.objects.first()}
