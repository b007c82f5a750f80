from decimal import Decimal
from uuid import uuid4

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from foundation.tabular.findings import Remark
from imports.options import Kind, Options
from imports.reports import Report
from organization.models import ApiKey, User


class State(models.TextChoices):
    UPLOADED = "uploaded", _("Uploaded")
    QUEUED = "queued", _("Waiting")
    RUNNING = "running", _("Running")
    CHECKED = "checked", _("Checked")
    DONE = "done", _("Imported")
    FAILED = "failed", _("Not imported")


UNDER_WAY = (State.QUEUED, State.RUNNING)


class Import(models.Model):
    """An uploaded file on its way in. What it stored has audit trails of its own."""

    id = models.UUIDField(primary_key=True, default=uuid4, editable=False)
    kind = models.CharField(_("kind"), max_length=20, choices=Kind)
    name = models.CharField(_("file"), max_length=255)
    file = models.FileField(max_length=255)
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    # The key that started it, whose scopes still apply when a worker takes it up.
    key = models.ForeignKey(ApiKey, models.CASCADE, null=True, related_name="+")
    created_at = models.DateTimeField(_("uploaded"), default=timezone.now)

    stored_options = models.JSONField(default=dict)
    dry_run = models.BooleanField(default=False)
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.UPLOADED)
    # Counts the times that it was started, so that a late worker cannot report on a newer run.
    run = models.PositiveIntegerField(default=0)
    attempts = models.PositiveIntegerField(default=0)
    rows_done = models.PositiveIntegerField(default=0)
    rows_total = models.PositiveIntegerField(default=0)

    stored_report = models.JSONField(null=True)
    # Why it failed: a refusal's code and message, with the options that would settle it.
    error_code = models.CharField(max_length=50, blank=True)
    error = models.TextField(blank=True)
    questions = models.JSONField(default=list)
    problem_count = models.PositiveIntegerField(default=0)
    first_problems = models.JSONField(default=list)
    problems_file = models.FileField(max_length=255, blank=True)

    class Meta:
        verbose_name = _("import")
        verbose_name_plural = _("imports")
        ordering = ["-created_at", "-id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("imports:detail", args=[self.pk])

    @property
    def is_under_way(self) -> bool:
        return self.state in UNDER_WAY

    @property
    def options(self) -> Options:
        return Options(**self.stored_options)

    @property
    def report(self) -> Report | None:
        if self.stored_report is None:
            return None
        report = Report(**self.stored_report)
        report.totals = {code: Decimal(total) for code, total in report.totals.items()}
        report.remarks = [Remark(**remark) for remark in self.stored_report["remarks"]]
        return report


class Fingerprint(models.Model):
    """What a record was imported from, so that the same rows are known after it has been edited."""

    record_id = models.UUIDField(primary_key=True)
    digest = models.CharField(max_length=64)

    def __str__(self) -> str:
        return self.digest
