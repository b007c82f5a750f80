"""Putting a backup into an empty installation."""

import os
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.utils.translation import gettext as _

from counterfoil.backups import rows
from counterfoil.backups.archive import Archive, Manifest, checked_archive, made_by_later_version
from counterfoil.backups.saving import stored_files
from counterfoil.keys import replace_key
from foundation.audit.models import AuditEntry
from foundation.errors import Conflict


def restore(path: Path) -> Manifest:
    """The rows go in last and at once, so a restore that is cut short can simply be run again."""
    with checked_archive(path) as archive:
        executor = MigrationExecutor(connection)
        migrations = {(app, name) for app, name in archive.manifest.migrations}
        if not migrations <= executor.loader.graph.nodes.keys():
            raise made_by_later_version(archive.manifest.version)
        _require_empty(archive, executor, migrations)
        _require_same_audit_key(archive)

        # The tables as they were then, so that an old backup goes through the later migrations.
        executor.migrate(None, plan=_plan(executor, migrations))
        _restore_files(archive)
        with transaction.atomic():
            for model in rows.models_at(migrations):
                with archive.zip.open(f"rows/{model._meta.label_lower}.jsonl") as lines:
                    rows.load(model, lines)

    call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
    return archive.manifest


def _require_empty(
    archive: Archive, executor: MigrationExecutor, migrations: set[rows.Migration]
) -> None:
    tables = connection.introspection.table_names()
    applied = executor.loader.applied_migrations.keys()
    is_foreign = not applied and set(tables) - {"django_migrations"}
    has_records = AuditEntry._meta.db_table in tables and AuditEntry.objects.exists()
    ours = set(archive.names_under("files"))

    if is_foreign or has_records or any(name not in ours for name in stored_files()):
        message = _(
            "This installation is not empty, so nothing was restored. "
            "Use a new data directory and a new database."
        )
        raise Conflict("not_empty", message)
    if not applied <= migrations:
        message = _("This database has newer tables than the backup. Restore into a new one.")
        raise Conflict("not_empty", message)


def _require_same_audit_key(archive: Archive) -> None:
    is_given = bool(os.environ.get("COUNTERFOIL_AUDIT_KEY"))
    if is_given and archive.zip.read("keys/audit").decode() != settings.AUDIT_KEY:
        message = _(
            "COUNTERFOIL_AUDIT_KEY is not the key that this backup's audit trail was written with. "
            "Unset it, or set it to keys/audit from the archive."
        )
        raise Conflict("another_key", message)


def _plan(executor: MigrationExecutor, migrations: set[rows.Migration]) -> list[Any]:
    """Forwards only: naming an applied migration as a target would undo those after it."""
    everything = executor.migration_plan(executor.loader.graph.leaf_nodes())
    return [step for step in everything if (step[0].app_label, step[0].name) in migrations]


def _restore_files(archive: Archive) -> None:
    for name in archive.names_under("files"):
        # An earlier attempt may have left half of it.
        default_storage.delete(name)
        with archive.zip.open(f"files/{name}") as member:
            default_storage.save(name, File(member))

    for name in archive.names_under("fonts"):
        font = settings.FONTS_DIR / name
        font.parent.mkdir(parents=True, exist_ok=True)
        font.write_bytes(archive.zip.read(f"fonts/{name}"))

    # With a bucket the keys come from the environment, and no machine should keep a copy.
    if settings.S3_BUCKET:
        return
    for name in ("secret", "audit"):
        replace_key(settings.DATA_DIR / "keys" / name, archive.zip.read(f"keys/{name}").decode())
