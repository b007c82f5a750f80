"""Showing that a worker is at work.

The beat comes from the work itself, never from a timer beside it: a Celery worker that cannot
reach Redis is running, but must show as silent.
"""

import logging
import os
import socket
import time
from dataclasses import dataclass

from django.db import DatabaseError
from django.utils import timezone

from foundation.outbox.models import Heartbeat, WorkerKind

logger = logging.getLogger(__name__)

SECONDS_BETWEEN_BEATS = 15


@dataclass(slots=True)
class _Worker:
    name: str
    kind: WorkerKind
    next_beat: float = 0


_worker: _Worker | None = None


def sign_on(kind: WorkerKind) -> None:
    """This process is a worker. Those that it forks beat under its name."""
    global _worker
    _worker = _Worker(f"{socket.gethostname()}:{os.getpid()}", kind)


def beat() -> None:
    worker = _worker
    if worker is None or time.monotonic() < worker.next_beat:
        return

    row = Heartbeat(worker=worker.name, kind=worker.kind, seen_at=timezone.now())
    # In one statement, because a Celery worker's processes may all find the row missing.
    Heartbeat.objects.bulk_create(
        [row], update_conflicts=True, unique_fields=["worker"], update_fields=["kind", "seen_at"]
    )
    worker.next_beat = time.monotonic() + SECONDS_BETWEEN_BEATS


def sign_off() -> None:
    global _worker
    worker, _worker = _worker, None
    if worker is None:
        return

    try:
        Heartbeat.objects.filter(worker=worker.name).delete()
    except DatabaseError as error:
        logger.warning("The worker %s will show as silent: %s", worker.name, error)
