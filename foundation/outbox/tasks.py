from datetime import time, timedelta

from celery import shared_task
from django.utils import timezone

from foundation.outbox import heartbeat
from foundation.outbox.models import Heartbeat, Job, JobState
from foundation.outbox.registry import outbox_task
from foundation.outbox.relay import send_to_broker
from foundation.outbox.runner import due_jobs, queue_scheduled_jobs

SWEEP_SIZE = 200
KEEP_DONE_JOBS = timedelta(days=30)
KEEP_SILENT_WORKERS = timedelta(days=1)


@shared_task(name="foundation.outbox.sweep")
def sweep() -> None:
    """Hand Celery whatever is due: retries, scheduled work, and jobs whose message was lost."""
    heartbeat.beat()
    queue_scheduled_jobs()
    for job in due_jobs()[:SWEEP_SIZE]:
        send_to_broker(job)


@outbox_task(daily_at=time(3, 0), name="foundation.outbox.tasks.forget_done_jobs")
def forget_done_jobs() -> None:
    cutoff = timezone.now() - KEEP_DONE_JOBS
    Job.objects.filter(state=JobState.DONE, finished_at__lt=cutoff).delete()
    Heartbeat.objects.filter(seen_at__lt=timezone.now() - KEEP_SILENT_WORKERS).delete()
