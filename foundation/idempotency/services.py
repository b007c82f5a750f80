from collections.abc import Callable
from dataclasses import dataclass, field
from uuid import UUID

from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from foundation.errors import Refusal
from foundation.idempotency.models import UsedKey


@dataclass(frozen=True, slots=True, kw_only=True)
class Answer:
    status: int
    headers: dict[str, str] = field(default_factory=dict)
    body: bytes = b""
    is_replay: bool = False


class KeyReused(Refusal):
    status = 422

    def __init__(self) -> None:
        message = _("This key was already used for a different request. Use a new key.")
        super().__init__("idempotency_key_reused", message)


@transaction.atomic
def once(act: Callable[[], Answer], *, user_id: UUID, key: str, fingerprint: str) -> Answer:
    """Run `act` for the first request with this key, and give every repeat the same answer.

    The key commits with the change, so a request that is refused or cut off leaves it unused.
    """
    try:
        # A concurrent repeat waits on the unique index here until the first request has ended.
        with transaction.atomic():
            used = UsedKey.objects.create(user_id=user_id, key=key, fingerprint=fingerprint)
    except IntegrityError:
        used = UsedKey.objects.get(user_id=user_id, key=key)
        if used.fingerprint != fingerprint:
            raise KeyReused from None
        return Answer(
            status=used.status, headers=used.headers, body=bytes(used.body), is_replay=True
        )

    answer = act()
    used.status, used.headers, used.body = answer.status, answer.headers, answer.body
    used.save(update_fields=["status", "headers", "body"])
    return answer
