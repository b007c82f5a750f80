"""Running jobs under a lease, so that any number of workers can share the outbox."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, time, timedelta

from django.conf import settings
from django.db import DatabaseError, connection, transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from foundation.logs.context import labeled
from foundation.outbox import heartbeat
from foundation.outbox.models import Job, JobState, Schedule
from foundation.outbox.outages import despite_outage
from foundation.outbox.registry import TASKS, GiveUp, TryLater

logger = logging.getLogger(__name__)

GIVE_UP_AFTER = timedelta(days=3)


def due_jobs() -> QuerySet[Job]:
    now = timezone.now()
    unclaimed = Q(leased_until=None) | Q(leased_until__lt=now)
    return Job.objects.filter(unclaimed, state=JobState.PENDING, run_at__lte=now).order_by("run_at")


def run_job(job_id: int) -> None:
    """Run a job, unless it is not due or another worker has it."""
    # A worker with a long queue gets to no sweep in time.
    heartbeat.beat()

    claimed = (
        due_jobs().filter(pk=job_id).update(leased_until=_lease_end(), attempts=F("attempts") + 1)
    )
    if not claimed:
        return

    job = Job.objects.get(pk=job_id)
    with labeled(job_id=job.pk, task=job.task):
        _attempt(job)


def _attempt(job: Job) -> None:
    # Each claim counts an attempt, so a worker that lost its lease matches no row.
    ours = Job.objects.filter(pk=job.pk, attempts=job.attempts, state=JobState.PENDING)
    try:
        with _lease_renewed(ours):
            TASKS[job.task].run(**job.payload)
            despite_outage(lambda: _record_success(ours))
    except Exception as error:
        _record_failure(job, ours, error)
    else:
        logger.info("%s is done, on attempt %d.", job, job.attempts)


def retry_delay(attempts: int, age: timedelta) -> timedelta:
    """Under two minutes for the first hour, leaving room for the sweep; then ever longer."""
    if age < timedelta(hours=1):
        return timedelta(seconds=min(2 ** min(attempts, 10), 100))
    return min(age / 6, timedelta(hours=4))


def queue_scheduled_jobs() -> None:
    now = timezone.now()
    due_times = dict(Schedule.objects.values_list("task", "due_at"))

    for task in TASKS.values():
        if task.daily_at is None:
            continue

        next_time = _next_time(task.daily_at, now)
        if task.name not in due_times:
            Schedule.objects.get_or_create(task=task.name, defaults={"due_at": next_time})
        elif due_times[task.name] <= now:
            with transaction.atomic():
                if Schedule.objects.filter(task=task.name, due_at__lte=now).update(
                    due_at=next_time
                ):
                    Job.objects.create(task=task.name)


def _next_time(at: time, now: datetime) -> datetime:
    today = datetime.combine(now.astimezone(UTC).date(), at, UTC)
    return today if today > now else today + timedelta(days=1)


def _record_success(ours: QuerySet[Job]) -> None:
    ours.update(state=JobState.DONE, finished_at=timezone.now(), leased_until=None)


def _record_failure(job: Job, ours: QuerySet[Job], error: Exception) -> None:
    expected = isinstance(error, TryLater | GiveUp)
    reason = str(error) if expected else f"{type(error).__name__}: {error}"
    logger.warning("%s failed on attempt %d: %s", job, job.attempts, reason, exc_info=not expected)

    now = timezone.now()
    age = now - job.created_at
    if not isinstance(error, GiveUp) and age < GIVE_UP_AFTER:
        run_at = now + retry_delay(job.attempts, age)
        despite_outage(lambda: ours.update(run_at=run_at, leased_until=None, last_error=reason))
        return

    task = TASKS.get(job.task)
    with transaction.atomic():
        if task and task.on_give_up and ours.exists():
            task.on_give_up(**job.payload, error=reason)
        ours.update(state=JobState.FAILED, finished_at=now, leased_until=None, last_error=reason)


def _lease_end() -> datetime:
    return timezone.now() + timedelta(seconds=settings.JOB_LEASE_SECONDS)


@contextmanager
def _lease_renewed(ours: QuerySet[Job]) -> Iterator[None]:
    """Keep the lease while a long task runs. It lapses only if this process dies."""
    finished = threading.Event()

    def renew() -> None:
        while not finished.wait(settings.JOB_LEASE_SECONDS / 3):
            try:
                ours.exclude(leased_until=None).update(leased_until=_lease_end())
                heartbeat.beat()
            except DatabaseError as error:
                logger.warning("A lease could not be renewed: %s", error)
            finally:
                connection.close()

    threading.Thread(target=renew, name="outbox-lease", daemon=True).start()
    try:
        yield
    finally:
        finished.set()
