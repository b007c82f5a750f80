"""Taking a backup while the server runs."""

import errno
import filecmp
import os
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import IO

from django.conf import settings
from django.core.files.storage import default_storage
from django.db import connection, models
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone
from django.utils.translation import gettext as _

from counterfoil.backups import rows
from counterfoil.backups.archive import FORMAT, ArchiveWriter, Manifest
from foundation.errors import Conflict

ATTEMPTS = 3

_NO_HARD_LINKS = {errno.EPERM, errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP}


def back_up(path: Path) -> list[str]:
    """Write the archive whole or not at all. Returns the files that were missing from storage."""
    _require_free(path)

    missing: set[str] = set()
    for attempt in range(1, ATTEMPTS + 1):
        with _draft_of(path) as draft:
            earlier, missing = missing, _write(draft)
            # A draft that is deleted meanwhile takes its files with it. Start again without it.
            if missing - earlier and attempt < ATTEMPTS:
                continue

            draft.flush()
            os.fsync(draft.fileno())
            _put_in_place(Path(draft.name), path)
            break
    return sorted(missing)


def copy_sqlite_database() -> Path:
    """A plain copy beside the database, which is quick, and which the old version can open."""
    folder = settings.DATA_DIR / "backups"
    folder.mkdir(mode=0o700, exist_ok=True)
    path = folder / f"before-upgrade-{timezone.now():%Y%m%d-%H%M%S}.sqlite3"
    draft = path.with_suffix(".part")

    connection.ensure_connection()
    with closing(sqlite3.connect(draft)) as copy:
        connection.connection.backup(copy)

    # A service whose migration fails is started again and again, which would fill the disk.
    latest = max(folder.glob("before-upgrade-*.sqlite3"), default=None)
    if latest and filecmp.cmp(latest, draft, shallow=False):
        draft.unlink()
        return latest
    return draft.replace(path)


def _require_free(path: Path) -> None:
    if path.exists():
        raise Conflict("exists", _("%s exists already. Choose another name.") % path)


@contextmanager
def _draft_of(path: Path) -> Iterator[IO[bytes]]:
    # Readable by its owner alone, as a temporary file is, because it has the keys.
    with tempfile.NamedTemporaryFile(
        dir=path.parent, prefix=f".{path.name}.", delete=False
    ) as draft:
        try:
            yield draft
        finally:
            Path(draft.name).unlink(missing_ok=True)


def _put_in_place(draft: Path, path: Path) -> None:
    """A link never replaces a file, but many shares and removable disks cannot make one."""
    try:
        path.hardlink_to(draft)
    except OSError as error:
        if error.errno not in _NO_HARD_LINKS:
            raise
        _require_free(path)
        draft.rename(path)


def _write(file: IO[bytes]) -> set[str]:
    manifest = Manifest(FORMAT, version("counterfoil"), timezone.now().isoformat())
    archive = ArchiveWriter(file, manifest)
    try:
        needed = _add_rows(archive)
        # After the rows: a file is stored before its row is, and never changes.
        missing = needed - _add_files(archive)

        for font in filter(Path.is_file, settings.FONTS_DIR.rglob("*")):
            archive.add(f"fonts/{font.relative_to(settings.FONTS_DIR)}", [font.read_bytes()])
        archive.add("keys/secret", [settings.SECRET_KEY.encode()])
        archive.add("keys/audit", [settings.AUDIT_KEY.encode()])
    finally:
        archive.close()
    return missing


def _add_rows(archive: ArchiveWriter) -> set[str]:
    """Returns the files that the rows refer to."""
    needed: set[str] = set()
    with rows.snapshot():
        applied = sorted(MigrationRecorder(connection).applied_migrations())
        if not applied:
            raise Conflict("empty", _("There is no database to back up. Check the settings."))
        archive.manifest.migrations = [list(each) for each in applied]

        for model in rows.models_at(applied):
            archive.add(f"rows/{model._meta.label_lower}.jsonl", rows.dump(model))
            for field in model._meta.concrete_fields:
                if isinstance(field, models.FileField):
                    needed.update(model._base_manager.values_list(field.name, flat=True))
    return needed - {""}


def _add_files(archive: ArchiveWriter) -> set[str]:
    added = set()
    for name in stored_files():
        try:
            file = default_storage.open(name)
        except FileNotFoundError:
            continue
        with file:
            archive.add(f"files/{name}", file.chunks())
        added.add(name)
    return added


def stored_files(folder: str = "") -> Iterator[str]:
    try:
        folders, files = default_storage.listdir(folder)
    except FileNotFoundError:
        return

    yield from (folder + name for name in files)
    for name in folders:
        yield from stored_files(f"{folder}{name}/")
