"""Counting how often something happens.

Each count is a few bytes in a locked file. All processes on the machine share it, and it costs
neither a database write nor a Redis server. Machines with no directory in common use
`shared_rates`.
"""

import fcntl
import logging
import os
import struct
import time
from functools import cache
from math import ceil
from pathlib import Path
from typing import TYPE_CHECKING

from django.conf import settings

if TYPE_CHECKING:
    from foundation.shared_rates import SharedCounts

logger = logging.getLogger(__name__)

_SECONDS = {"s": 1, "m": 60, "h": 3600, "d": 86400}
# When the period began, and the calls since.
_TALLY = struct.Struct("dQ")


def seconds_to_wait(name: str, rate: str) -> int:
    """Count one call. Zero within a rate such as "60/min", whose period begins with its first."""
    allowed, _slash, unit = rate.partition("/")
    try:
        calls, seconds_left = _tally(name, _SECONDS[unit[0]])
    except OSError as error:
        # A full disk should not also stop everyone from reading.
        logger.warning("A rate limit is not being applied: %s", error)
        return 0
    return ceil(seconds_left) if calls > int(allowed) else 0


def _tally(name: str, period: int) -> tuple[int, float]:
    if settings.RATES_REDIS_URL:
        return _shared_counts(settings.RATES_REDIS_URL).tally(name, period)
    return _tally_in_file(settings.DATA_DIR / "rates" / name, period)


@cache
def _shared_counts(redis_url: str) -> "SharedCounts":
    from foundation.shared_rates import SharedCounts  # Few installations need the Redis client.

    return SharedCounts(redis_url)


def _tally_in_file(path: Path, period: int) -> tuple[int, float]:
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
