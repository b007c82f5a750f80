"""How often one key may call."""

from uuid import UUID

from django.conf import settings
from django.utils.translation import gettext as _

from foundation.errors import Refusal
from foundation.rates import seconds_to_wait


class TooManyRequests(Refusal):
    status = 429

    def __init__(self, retry_after: int) -> None:
        message = _("This key may make %(rate)s requests. Try again in %(seconds)d s.")
        words = {"rate": settings.API_RATE, "seconds": retry_after}
        super().__init__("rate_limited", message % words)
        self.retry_after = retry_after


def count_request(key_id: UUID) -> None:
    """Refuse the call that goes over API_RATE. A key's period begins with its first call."""
    if seconds := seconds_to_wait(key_id.hex, settings.API_RATE):
        raise TooManyRequests(seconds)
