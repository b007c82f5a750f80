"""OAuth tokens. One is a signed name of an API key: nothing is stored, and it dies with the key."""

from datetime import timedelta
from enum import Enum

from django.core.signing import BadSignature, TimestampSigner

from organization.models import ApiKey

PREFIX = "token."


class Token(Enum):
    """Each kind, with how long it lasts."""

    ACCESS = timedelta(hours=1)
    REFRESH = timedelta(days=30)

    def issue(self, key: ApiKey) -> str:
        return PREFIX + self._signer().sign(key.pk.hex)

    def key_of(self, token: str) -> ApiKey | None:
        if not token.isascii():
            return None
        try:
            key_id = self._signer().unsign(token.removeprefix(PREFIX), max_age=self.value)
        except BadSignature:
            return None

        key = ApiKey.objects.select_related("user").filter(pk=key_id).first()
        return key if key and key.is_usable else None

    def _signer(self) -> TimestampSigner:
        return TimestampSigner(salt=f"compat.exsited.{self.name}", sep=".")
