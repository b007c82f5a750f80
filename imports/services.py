"""An uploaded file's life: kept, started, and forgotten."""

from dataclasses import asdict
from datetime import timedelta
from uuid import UUID

from django.core.files import File
from django.db import transaction
from django.utils import timezone

from foundation.files.downloads import safe_filename
from foundation.outbox.services import publish
from foundation.tabular.findings import check_file_size
from imports.importers import importer_class
from imports.models import UNDER_WAY, Import, State
from imports.options import Options
from imports.queries import find_import, imports_visible_to
from organization.access import Actor

IMPORT_STARTED = "imports.started"
KEPT_FOR = timedelta(days=30)


def upload_file(kind: str, file: "File[bytes]", *, actor: Actor, options: Options) -> Import:
    """Keep a file, so that it can be looked at and then started."""
    importer_class(kind)(actor, options)
    check_file_size(file.size)
    assert actor.user

    name = safe_filename(file.name or "")
    upload = Import(kind=kind, name=name, user=actor.user, stored_options=asdict(options))
    upload.file.save(f"imports/{upload.pk.hex}", file)
    return upload


@transaction.atomic
def start_import(import_id: UUID, *, actor: Actor, options: Options, dry_run: bool) -> Import:
    """Hand it to a worker. One that is under way or done stays so, and a repeat is harmless."""
    upload = find_import(imports_visible_to(actor).select_for_update(), import_id)
    if upload.is_under_way or upload.state == State.DONE:
        return upload
    importer_class(upload.kind)(actor, options).check()

    upload.stored_options, upload.dry_run, upload.key = asdict(options), dry_run, actor.key
    upload.state, upload.run = State.QUEUED, upload.run + 1
    upload.attempts = upload.rows_done = upload.rows_total = upload.problem_count = 0
    upload.stored_report, upload.error_code, upload.error = None, "", ""
    upload.questions, upload.first_problems = [], []
    upload.problems_file.delete(save=False)
    upload.problems_file = ""
    upload.save()

    publish(IMPORT_STARTED, import_id=upload.pk, run=upload.run)
    return upload


def forget_old_uploads() -> None:
    old = Import.objects.filter(created_at__lt=timezone.now() - KEPT_FOR)
    for upload in list(old.exclude(state__in=UNDER_WAY)):
        upload.file.delete(save=False)
        upload.problems_file.delete(save=False)
        upload.delete()
