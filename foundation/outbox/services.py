"""Queuing work."""

from functools import partial
from typing import Any

from django.db import transaction
from django.utils import timezone

from foundation.outbox import relay
from foundation.outbox.models import Job, JobState
from foundation.outbox.registry import SUBSCRIBERS
from foundation.records.plain import plain


def publish(topic: str, **payload: Any) -> list[Job]:
    """Queue a job for each task that subscribes to `topic`, in the caller's transaction."""
    jobs = [Job.objects.create(task=task, payload=plain(payload)) for task in SUBSCRIBERS[topic]]
    for job in jobs:
        transaction.on_commit(partial(relay.announce, job), robust=True)
    return jobs


def hurry(job: Job) -> None:
    """Bring a waiting job's next attempt forward to now."""
    Job.objects.filter(pk=job.pk, state=JobState.PENDING).update(run_at=timezone.now())
    transaction.on_commit(partial(relay.announce, job), robust=True)
