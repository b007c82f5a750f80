"""Tells a worker that a job is waiting, without ever making the caller wait.

A call to a silent Redis can block for minutes, so a thread makes it. Whatever is dropped on the
way, the sweep finds in the database.
"""

import logging
import queue
import threading
from contextlib import suppress

from celery import current_app
from django.conf import settings

from foundation.outbox.models import Job

logger = logging.getLogger(__name__)

# A message that outlives this has been replaced by the sweep's.
MESSAGE_LIFETIME_SECONDS = 60

# Wakes the embedded worker, where this process has one.
job_waiting = threading.Event()

_unsent: queue.Queue[Job] = queue.Queue(maxsize=1000)
_starting = threading.Lock()
_sender: threading.Thread | None = None


def announce(job: Job) -> None:
    if not settings.REDIS_URL:
        job_waiting.set()
        return

    _start_sender()
    with suppress(queue.Full):
        _unsent.put_nowait(job)


def send_to_broker(job: Job) -> None:
    current_app.send_task(job.task, [job.pk], expires=MESSAGE_LIFETIME_SECONDS, retry=False)


def _start_sender() -> None:
    global _sender
    with _starting:
        # A forked process inherits the object, but not the running thread.
        if _sender is None or not _sender.is_alive():
            _sender = threading.Thread(target=_send_forever, name="outbox-relay", daemon=True)
            _sender.start()


def _send_forever() -> None:
    while True:
        job = _unsent.get()
        try:
            send_to_broker(job)
        except Exception as error:
            logger.warning("The broker did not take %s; it waits for the sweep: %s", job, error)
