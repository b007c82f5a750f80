"""A chain as a ZIP file that can be read, and checked, without Counterfoil."""

import hashlib
import json
import re
import tempfile
from collections.abc import Iterable
from dataclasses import replace
from typing import IO
from uuid import UUID
from zipfile import ZIP_DEFLATED, ZipFile

from django.core.files.storage import default_storage
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext as _

from foundation.audit.queries import history_of
from foundation.audit.verification import trail_findings
from foundation.locales import for_anyone
from foundation.records.models import Record
from foundation.records.plain import plain
from invoices.evidence.chain import File, Link, chain_behind
from organization.access import Actor

_ENTRY_FIELDS = ("sequence", "at", "author", "door", "key_name", "action", "comment", "digest")


class _Archive:
    def __init__(self, zip_file: ZipFile) -> None:
        self.zip_file = zip_file
        self.digests: dict[str, str] = {}
        self.faults: list[str] = []

    def add(self, number: int, link: Link) -> Link:
        """The same link, pointing into the archive."""
        folder = f"{number:02}-{_safe(link.title)}"
        files = [
            self._copy(file, f"{folder}/{place}-{_safe(file.name)}")
            for place, file in enumerate(link.files, start=1)
        ]
        if link.record:
            path = f"{folder}/record.json"
            self.write(path, [_as_json(link.record)])
            self.faults += trail_findings(link.record)
            files.append(File(_("The record and its audit trail"), path, "", ""))
        return replace(link, record=None, files=files)

    def write(self, path: str, chunks: Iterable[bytes]) -> None:
        digest = hashlib.sha256()
        with self.zip_file.open(path, "w") as member:
            for chunk in chunks:
                member.write(chunk)
                digest.update(chunk)
        self.digests[path] = digest.hexdigest()

    def _copy(self, file: File, path: str) -> File:
        try:
            with default_storage.open(file.stored_as) as stored:
                self.write(path, stored.chunks())
        except FileNotFoundError:
            self.faults.append(_("%s is missing from the file store.") % path)
            return replace(file, url="")

        if self.digests[path] != file.sha256:
            self.faults.append(_("%s was altered after it was stored.") % path)
        return replace(file, url=path)


@for_anyone()
def archive_behind(invoice_id: UUID, *, actor: Actor) -> tuple[IO[bytes], str]:
    """The file, and a name for it."""
    chain = chain_behind(invoice_id, actor=actor)
    file = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it

    with (
        ZipFile(file, "w", ZIP_DEFLATED) as zip_file,
        timezone.override(chain.invoice.company.zone),
    ):
        archive = _Archive(zip_file)
        context = {
            "invoice": chain.invoice,
            "links": [archive.add(*each) for each in enumerate(chain.links, start=1)],
            "faults": archive.faults,
            "author": actor.name,
            "now": timezone.now(),
        }
        index = render_to_string("invoices/evidence/index.html", context)
        archive.write("index.html", [index.encode()])

        sums = (f"{digest}  {path}\n" for path, digest in archive.digests.items())
        zip_file.writestr("SHA256SUMS", "".join(sums))

    file.seek(0)
    return file, f"evidence-{_safe(str(chain.invoice))}.zip"


def _as_json(record: Record) -> bytes:
    history = [
        {
            **{name: getattr(entry, name) for name in _ENTRY_FIELDS},
            **json.loads(entry.content),
        }
        for entry in history_of(record)
    ]
    content = {"id": record.pk, "values": record.snapshot(), "history": history}
    return json.dumps(plain(content), ensure_ascii=False, indent=1).encode()


def _safe(name: str) -> str:
    """No separator, and nothing that an unpacking program or a link would trip over."""
    return re.sub(r"[^\w.-]+", "-", name)[-60:].strip("-.") or "file"
