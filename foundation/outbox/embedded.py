"""The worker for an installation without Redis: the same tasks and schedule, in a thread."""

import logging
import threading

from django.db import close_old_connections, connection

from foundation.outbox import heartbeat
from foundation.outbox.models import WorkerKind
from foundation.outbox.relay import job_waiting
from foundation.outbox.runner import due_jobs, queue_scheduled_jobs, run_job

logger = logging.getLogger(__name__)

POLL_SECONDS = 1


class EmbeddedWorker(threading.Thread):
    def __init__(self) -> None:
        super().__init__(name="outbox-worker", daemon=True)
        self._stopping = threading.Event()

    def run(self) -> None:
        heartbeat.sign_on(WorkerKind.EMBEDDED)
        while not self._stopping.is_set():
            job_waiting.clear()
            if not self._work():
                job_waiting.wait(POLL_SECONDS)
        heartbeat.sign_off()
        connection.close()

    def take_no_more(self) -> None:
        self._stopping.set()
        job_waiting.set()

    def stop(self, timeout: float | None = None) -> None:
        """Finish the job in hand, then end."""
        self.take_no_more()
        self.join(timeout)

    def _work(self) -> bool:
        """Run one job, and say whether there was one."""
        try:
            close_old_connections()
            heartbeat.beat()
            queue_scheduled_jobs()
            job_id = due_jobs().values_list("pk", flat=True).first()
            if job_id is not None:
                run_job(job_id)
        except Exception:
            logger.exception("The embedded worker could not reach the outbox.")
            return False
        return job_id is not None
