import hashlib
import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any
from uuid import uuid4

from django.core.exceptions import ValidationError
from django.core.files import File
from django.core.files.storage import default_storage
from django.db import DatabaseError, InterfaceError, transaction
from django.utils.translation import gettext as _

from foundation.audit.authors import Author
from foundation.audit.services import log
from foundation.errors import Invalid, Problem
from foundation.files.downloads import safe_filename
from foundation.files.storage import StoreUnavailable
from foundation.notes.models import Attachment, Note
from foundation.notes.richtext import is_blank, sanitize
from foundation.records.models import Record
from foundation.records.validation import problems_of, validate_storable

logger = logging.getLogger(__name__)

MAX_BODY_LENGTH = 50_000
MAX_FILES = 20
MAX_FILE_BYTES = 25 * 1024 * 1024


@dataclass(frozen=True, slots=True)
class StoredFile:
    name: str
    size: int
    sha256: str
    path: str


@dataclass(frozen=True, slots=True)
class NoteDraft:
    body: str
    files: tuple[StoredFile, ...]


@contextmanager
def prepared_note(
    body: str, uploads: Sequence["File[Any]"] = (), *, max_bytes: int = MAX_FILE_BYTES
) -> Iterator[NoteDraft]:
    """Check a note and store its files, before any transaction starts, since storage can be slow.

    Files that the block does not attach to a note are removed again.
    """
    if problems := list(note_problems(body, uploads, max_bytes)):
        raise Invalid(problems)

    files: list[StoredFile] = []
    try:
        for upload in uploads:
            files.append(_store(upload))
        yield NoteDraft(sanitize(body), tuple(files))
    finally:
        _remove_unattached({file.path for file in files})


def add_note(record: Record, draft: NoteDraft, *, author: Author) -> Note:
    """Add a note to a locked record."""
    note = Note.objects.create(record_id=record.pk, body=draft.body, author=author.name)
    Attachment.objects.bulk_create(
        Attachment(
            note=note,
            position=position,
            name=file.name,
            size=file.size,
            sha256=file.sha256,
            file=file.path,
        )
        for position, file in enumerate(draft.files, start=1)
    )

    files = [{"name": file.name, "sha256": file.sha256} for file in draft.files]
    details = {"note": note.pk, "body": note.body, "files": files}
    log(record, "noted", author=author, details=details)
    return note


def delete_notes(record: Record) -> None:
    """Remove the notes of a record that is being deleted."""
    for attachment in Attachment.objects.filter(note__record_id=record.pk):
        transaction.on_commit(partial(default_storage.delete, str(attachment.file)), robust=True)
    Note.objects.filter(record_id=record.pk).delete()


def note_problems(
    body: str, uploads: Sequence["File[Any]"], max_bytes: int = MAX_FILE_BYTES
) -> Iterator[Problem]:
    try:
        validate_storable(body)
    except ValidationError as error:
        yield from problems_of(error, ("body",))
    else:
        if len(body) > MAX_BODY_LENGTH:
            message = _("A note has at most %d characters. Attach longer text as a file.")
            yield Problem(("body",), "max_length", message % MAX_BODY_LENGTH)
        elif not uploads and is_blank(sanitize(body)):
            yield Problem(("body",), "required", _("Write a note or attach a file."))

    if len(uploads) > MAX_FILES:
        yield Problem(("files",), "too_many", _("Attach at most %d files to a note.") % MAX_FILES)
    for index, upload in enumerate(uploads):
        if upload.size > max_bytes:
            message = _("%(name)s is over %(size)d MB, the limit for an attachment.")
            words = {"name": safe_filename(upload.name or ""), "size": max_bytes // 1024**2}
            yield Problem(("files", index), "too_large", message % words)


def _remove_unattached(paths: set[str]) -> None:
    """A file that is left over harms nothing, and a failure here would hide the one before it."""
    try:
        attached = Attachment.objects.filter(file__in=paths).values_list("file", flat=True)
        for path in paths - set(attached):
            default_storage.delete(path)
    except (DatabaseError, InterfaceError, OSError, StoreUnavailable) as error:
        logger.warning("These files may belong to no note: %s. %s", ", ".join(paths), error)


def _store(upload: "File[Any]") -> StoredFile:
    digest = hashlib.sha256()
    for chunk in upload.chunks():
        digest.update(chunk)

    # The stored name is ours alone; the user's name for the file never reaches the file system.
    key = uuid4().hex
    path = default_storage.save(f"attachments/{key[:2]}/{key}", upload)
    return StoredFile(safe_filename(upload.name or ""), upload.size, digest.hexdigest(), path)
