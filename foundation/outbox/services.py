"""Queuing work."""

import logging
from functools import partial
from typing import Any

from django.db import transaction
from django.utils import timezone

from foundation.outbox import relay
from foundation.outbox.models import Job, JobState
from foundation.outbox.registry import SUBSCRIBERS
from foundation.records.plain import plain
from foundation.sql.writing import write

logger = logging.getLogger(__name__)


def publish(topic: str, **payload: Any) -> list[Job]:
    """Queue a job for each task that subscribes to `topic`, in the caller's transaction."""
    jobs = [Job(task=task, payload=plain(payload)) for task in SUBSCRIBERS[topic]]
    for job in jobs:
        write(job)
        transaction.on_commit(partial(_log_queued, job))
        transaction.on_commit(partial(relay.announce, job), robust=True)
    return jobs


def hurry(job: Job) -> None:
    """Bring a waiting job's next attempt forward to now."""
    Job.objects.filter(pk=job.pk, state=JobState.PENDING).update(run_at=timezone.now())
    transaction.on_commit(partial(relay.announce, job), robust=True)


def revive(job: Job) -> None:
    """Queue a failed job as if it were new, so that it has all its time for retries again."""
    now = timezone.now()
    failed = Job.objects.filter(pk=job.pk, state=JobState.FAILED)
    failed.update(state=JobState.PENDING, created_at=now, run_at=now, finished_at=None)


def _log_queued(job: Job) -> None:
    """The line has both IDs, which leads from a request to the work that it caused."""
    logger.info("%s is queued.", job, extra={"facts": {"job_id": job.pk, "task": job.task}})
