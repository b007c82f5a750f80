"""The ZIP file, and the manifest that tells whether it is whole."""

import hashlib
import json
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path, PurePosixPath
from typing import IO
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from django.utils.translation import gettext as _

from foundation.errors import Refusal

FORMAT = 1
MANIFEST = "manifest.json"

# What reading a damaged ZIP file or manifest can raise.
_DAMAGE = (BadZipFile, EOFError, KeyError, OSError, RuntimeError, TypeError, ValueError, zlib.error)


@dataclass
class Manifest:
    format: int
    version: str
    created_at: str
    # Those that were applied, as [app, name]. They say what shape the rows have.
    migrations: list[list[str]] = field(default_factory=list)
    sha256: dict[str, str] = field(default_factory=dict)


class ArchiveWriter:
    def __init__(self, file: IO[bytes], manifest: Manifest) -> None:
        self.zip, self.manifest = ZipFile(file, "w", ZIP_DEFLATED), manifest

    def add(self, name: str, chunks: Iterable[bytes]) -> None:
        digest = hashlib.sha256()
        with self.zip.open(name, "w", force_zip64=True) as member:
            for chunk in chunks:
                digest.update(chunk)
                member.write(chunk)
        self.manifest.sha256[name] = digest.hexdigest()

    def close(self) -> None:
        self.zip.writestr(MANIFEST, json.dumps(asdict(self.manifest), indent=1))
        self.zip.close()


@dataclass(frozen=True, slots=True)
class Archive:
    zip: ZipFile
    manifest: Manifest

    def names_under(self, folder: str) -> list[str]:
        prefix = f"{folder}/"
        return [
            name.removeprefix(prefix) for name in self.manifest.sha256 if name.startswith(prefix)
        ]


@contextmanager
def checked_archive(path: Path) -> Iterator[Archive]:
    """Every byte is checked before any is used."""
    with path.open("rb") as file:
        try:
            archive = _read(ZipFile(file))
        except _DAMAGE as error:
            message = _("%(path)s is damaged, or is not a Counterfoil backup (%(cause)s).")
            raise Refusal("damaged_backup", message % {"path": path, "cause": error}) from None
        yield archive


def _read(zip_file: ZipFile) -> Archive:
    fields = json.loads(zip_file.read(MANIFEST))
    if fields["format"] > FORMAT:
        raise made_by_later_version(fields["version"])

    manifest = Manifest(**fields)
    if {*manifest.sha256, MANIFEST} != set(zip_file.namelist()):
        raise ValueError(_("its contents are not those of its manifest"))
    for name, expected in manifest.sha256.items():
        if {"..", "/"} & set(PurePosixPath(name).parts) or "//" in name:
            raise ValueError(_("%s points outside the data directory") % name)
        with zip_file.open(name) as member:
            if hashlib.file_digest(member, "sha256").hexdigest() != expected:  # type: ignore[call-overload]
                raise ValueError(_("%s has changed") % name)
    return Archive(zip_file, manifest)


def made_by_later_version(version: str) -> Refusal:
    message = _("This backup was made by a later Counterfoil (%s). Upgrade, then restore it.")
    return Refusal("later_version", message % version)
