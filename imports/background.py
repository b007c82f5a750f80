"""Running an uploaded file in a worker, and recording how it went."""

import json
import time
from dataclasses import asdict
from tempfile import TemporaryFile
from typing import Any
from uuid import UUID

from django.core.files import File
from django.core.files.storage import default_storage
from django.db.models import F
from django.utils.translation import gettext as _

from foundation.audit.authors import Door
from foundation.errors import Conflict, Forbidden, Refusal
from foundation.files.storage import StoreUnavailable
from foundation.outbox.registry import GiveUp, TryLater
from foundation.records.plain import plain
from imports.engine import Progress, import_file
from imports.models import UNDER_WAY, Import, State
from imports.reports import PROBLEMS_SHOWN, BadRows, Report
from organization.access import Actor

# A file that kills its worker would otherwise do so again every two minutes, for three days.
_MAX_ATTEMPTS = 3
_SECONDS_BETWEEN_REPORTS = 0.5


def run_import(import_id: UUID, run: int) -> None:
    waiting = Import.objects.filter(pk=import_id, run=run, state__in=UNDER_WAY)
    if not waiting.update(state=State.RUNNING, attempts=F("attempts") + 1):
        return

    upload = Import.objects.select_related("user", "key").get(pk=import_id)
    if upload.attempts > _MAX_ATTEMPTS:
        raise GiveUp(f"The import was cut short {_MAX_ATTEMPTS} times.")
    _Attempt(upload).carry_out()


class _Attempt:
    def __init__(self, upload: Import) -> None:
        self.upload = upload
        self.reported_at = 0.0
        # It matches no row once another worker has taken the import over.
        self.ours = Import.objects.filter(
            pk=upload.pk, run=upload.run, attempts=upload.attempts, state=State.RUNNING
        )

    def carry_out(self) -> None:
        upload = self.upload
        try:
            with upload.file.open("rb") as file:
                report = import_file(
                    upload.kind,
                    file,
                    name=upload.name,
                    actor=self._actor(),
                    options=upload.options,
                    dry_run=upload.dry_run,
                    on_progress=self._note_progress,
                    on_commit=self._note_done,
                )
        except StoreUnavailable as refusal:
            # Neither the file's fault nor a crash, so it does not count as an attempt.
            self.ours.update(state=State.QUEUED, attempts=upload.attempts - 1)
            raise TryLater(refusal.message) from refusal
        except Refusal as refusal:
            self.ours.update(state=State.FAILED, **self._account_of(refusal))
        else:
            if upload.dry_run:
                self.ours.update(state=State.CHECKED, stored_report=plain(report))

    def _actor(self) -> Actor:
        if self.upload.key and not self.upload.key.is_usable:
            raise Forbidden("key_revoked", _("The key that started this is no longer valid."))
        return Actor(self.upload.user, Door.IMPORT, self.upload.key)

    def _note_progress(self, progress: Progress) -> None:
        is_due = time.monotonic() - self.reported_at > _SECONDS_BETWEEN_REPORTS
        if is_due or progress.done in (0, progress.total):
            self.ours.update(rows_done=progress.done, rows_total=progress.total)
            self.reported_at = time.monotonic()

    def _note_done(self, report: Report) -> None:
        if not self.ours.update(state=State.DONE, stored_report=plain(report)):
            raise Conflict("taken_over", _("Another worker has taken this import over."))

    def _account_of(self, refusal: Refusal) -> dict[str, Any]:
        account: dict[str, Any] = {
            "error_code": refusal.code,
            "error": refusal.message,
            "questions": [
                {
                    "option": "".join(map(str, each.path[:1])),
                    "code": each.code,
                    "message": each.message,
                }
                for each in refusal.problems
            ],
        }
        if isinstance(refusal, BadRows):
            account["stored_report"] = plain(refusal.report)
            account["problem_count"] = refusal.count
            account["first_problems"] = plain(refusal.rows[:PROBLEMS_SHOWN])
            account["problems_file"] = self._save_problems(refusal)
        return account

    def _save_problems(self, refusal: BadRows) -> str:
        with TemporaryFile() as lines:
            lines.writelines(f"{json.dumps(asdict(each))}\n".encode() for each in refusal.rows)
            return default_storage.save(f"{self.upload.file.name}-problems", File(lines))
