from datetime import timedelta

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class JobState(models.TextChoices):
    PENDING = "pending", _("Pending")
    DONE = "done", _("Done")
    FAILED = "failed", _("Failed")


class Job(models.Model):
    """One call of one task."""

    task = models.CharField(_("task"), max_length=200)
    payload = models.JSONField(_("payload"), default=dict)
    state = models.CharField(_("state"), max_length=10, choices=JobState, default=JobState.PENDING)
    created_at = models.DateTimeField(_("created"), default=timezone.now)
    run_at = models.DateTimeField(_("next attempt"), default=timezone.now)
    leased_until = models.DateTimeField(_("leased until"), null=True)
    attempts = models.PositiveIntegerField(_("attempts"), default=0)
    last_error = models.TextField(_("last error"), blank=True)
    finished_at = models.DateTimeField(_("finished"), null=True)

    class Meta:
        indexes = [
            models.Index(fields=["run_at"], condition=models.Q(state="pending"), name="job_due"),
        ]

    def __str__(self) -> str:
        return f"{self.task} #{self.pk}"

    @property
    def is_leased(self) -> bool:
        """A worker has it in hand."""
        return self.leased_until is not None and self.leased_until > timezone.now()


class Schedule(models.Model):
    """When a recurring task is next due. Whoever moves the time on queues the job."""

    task = models.CharField(max_length=200, primary_key=True)
    due_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.task


class WorkerKind(models.TextChoices):
    EMBEDDED = "embedded", _("Inside the web server")
    CELERY = "celery", _("Celery")


class Heartbeat(models.Model):
    """When a worker last looked for work. One that stops in good order removes its row."""

    SILENT_AFTER = timedelta(seconds=90)

    worker = models.CharField(max_length=300, primary_key=True)
    kind = models.CharField(max_length=10, choices=WorkerKind)
    seen_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.worker

    @property
    def is_recent(self) -> bool:
        return self.seen_at > timezone.now() - self.SILENT_AFTER
