"""Links that let someone choose a password. They are signed, so none is ever stored."""

from typing import Any

from django.conf import settings
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.urls import reverse
from django.utils.http import base36_to_int

RESET_SECONDS = 2 * 3600


class LinkTokens(PasswordResetTokenGenerator):
    def check_token(self, user: Any, token: str | None) -> bool:
        if not (token and super().check_token(user, token) and user.is_active):
            return False

        age = self._num_seconds(self._now()) - base36_to_int(token.partition("-")[0])
        return user.is_invited or age <= RESET_SECONDS

    def _make_hash_value(self, user: Any, timestamp: int) -> str:
        sent = user.link_sent_at and user.link_sent_at.timestamp()
        return f"{super()._make_hash_value(user, timestamp)}:{user.session_epoch}:{sent}"


def password_link(user: Any) -> str:
    parts = {"uidb36": user.pk.hex, "key": LinkTokens().make_token(user)}
    return settings.BASE_URL + reverse("account_reset_password_from_key", kwargs=parts)
