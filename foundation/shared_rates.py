"""Counts that several machines share through Redis, without a request ever waiting for it.

Each process decides from its own memory. A thread adds the process's calls to Redis's count and
brings the total back, so a limit can be passed by the few calls that were made meanwhile. While
Redis is away, each process applies the limit by itself.
"""

import logging
import threading
import time
from dataclasses import dataclass

from redis import Redis, RedisError

logger = logging.getLogger(__name__)

_PAUSE_SECONDS = 0.05
_PAUSE_AFTER_FAILURE_SECONDS = 5

# In one step, so that no count is ever left without an end.
_ADD = """
local calls = redis.call("INCRBY", KEYS[1], ARGV[1])
if redis.call("PTTL", KEYS[1]) < 0 then redis.call("PEXPIRE", KEYS[1], ARGV[2]) end
return {calls, redis.call("PTTL", KEYS[1])}
"""


@dataclass(slots=True)
class _Count:
    ends: float
    calls: int = 0
    unreported: int = 0


class SharedCounts:
    def __init__(self, redis_url: str) -> None:
        self._redis = Redis.from_url(redis_url, socket_timeout=5, socket_connect_timeout=5)
        self._counts: dict[str, _Count] = {}
        self._lock = threading.Lock()
        self._changed = threading.Event()
        self._reporter: threading.Thread | None = None

    def tally(self, name: str, period: int) -> tuple[int, float]:
        """Count one call. Gives the period's calls so far, and its seconds left."""
        now = time.monotonic()
        with self._lock:
            count = self._counts.get(name)
            if count is None or count.ends <= now:
                count = self._counts[name] = _Count(ends=now + period)
            count.calls += 1
            count.unreported += 1

            self._wake_reporter()
            return count.calls, count.ends - now

    def _wake_reporter(self) -> None:
        # A forked process inherits the object, but not the running thread.
        if self._reporter is None or not self._reporter.is_alive():
            self._reporter = threading.Thread(
                target=self._keep_reporting, name="rates", daemon=True
            )
            self._reporter.start()
        self._changed.set()

    def _keep_reporting(self) -> None:
        while self._changed.wait():
            self._changed.clear()
            try:
                for name, count in self._current().items():
                    if count.unreported:
                        self._report(name, count)
            except RedisError as error:
                logger.warning("Rate limits are applied by each process alone: %s", error)
                time.sleep(_PAUSE_AFTER_FAILURE_SECONDS)
            time.sleep(_PAUSE_SECONDS)

    def _current(self) -> dict[str, _Count]:
        now = time.monotonic()
        with self._lock:
            self._counts = {name: each for name, each in self._counts.items() if each.ends > now}
            return dict(self._counts)

    def _report(self, name: str, count: _Count) -> None:
        # Reported once at most: Redis may count a call whose answer is then lost.
        with self._lock:
            calls, count.unreported = count.unreported, 0

        lifetime = max(1, round((count.ends - time.monotonic()) * 1000))
        add = self._redis.register_script(_ADD)
        total, milliseconds_left = add([f"counterfoil:rate:{name}"], [calls, lifetime])

        with self._lock:
            count.calls = max(count.calls, total + count.unreported)
            count.ends = min(count.ends, time.monotonic() + milliseconds_left / 1000)
