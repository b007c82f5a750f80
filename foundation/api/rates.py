"""How often one key may call.

Each key's count is a few bytes in a locked file. All processes on the machine share it, and it
costs neither a database write nor a Redis server.
"""

import fcntl
import logging
import os
import struct
import time
from math import ceil
from pathlib import Path
from uuid import UUID

from django.conf import settings
from django.utils.translation import gettext as _

from foundation.errors import Refusal

logger = logging.getLogger(__name__)

_SECONDS = {"s": 1, "m": 60, "h": 3600, "d": 86400}
# When the period began, and the calls since.
_TALLY = struct.Struct("dQ")


class TooManyRequests(Refusal):
    status = 429

    def __init__(self, retry_after: int) -> None:
        message = _("This key may make %(rate)s requests. Try again in %(seconds)d s.")
        words = {"rate": settings.API_RATE, "seconds": retry_after}
        super().__init__("rate_limited", message % words)
        self.retry_after = retry_after


def count_request(key_id: UUID) -> None:
    """Refuse the call that goes over API_RATE. A key's period begins with its first call."""
    allowed, _slash, unit = settings.API_RATE.partition("/")
    try:
        calls, seconds_left = _tally(settings.DATA_DIR / "rates" / key_id.hex, _SECONDS[unit[0]])
    except OSError as error:
        # A full disk should not also stop everyone from reading.
        logger.warning("The API's rate limit is not being applied: %s", error)
        return

    if calls > int(allowed):
        raise TooManyRequests(ceil(seconds_left))


def _tally(path: Path, period: int) -> tuple[int, float]:
    descriptor = _open(path)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX)
        began, calls = _TALLY.unpack(os.read(descriptor, _TALLY.size).ljust(_TALLY.size, b"\0"))

        now = time.time()
        if not began <= now < began + period:
            began, calls = now, 0
        os.pwrite(descriptor, _TALLY.pack(began, calls + 1), 0)
    finally:
        os.close(descriptor)
    return calls + 1, began + period - now


def _open(path: Path) -> int:
    try:
        return os.open(path, os.O_RDWR | os.O_CREAT, 0o600)
    except FileNotFoundError:
        path.parent.mkdir(exist_ok=True)
        return os.open(path, os.O_RDWR | os.O_CREAT, 0o600)
