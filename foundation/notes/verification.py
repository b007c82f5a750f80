"""Checks a record's notes and their files against what its audit trail says was written."""

from collections.abc import Iterator

from foundation.audit.queries import history_of
from foundation.files.verification import file_fault
from foundation.notes.queries import notes_on
from foundation.records.models import Record


def note_faults(record: Record) -> Iterator[str]:
    entries = {entry.details["note"]: entry for entry in history_of(record).filter(action="noted")}

    for note in notes_on(record):
        attachments = note.attachments.all()
        files = [{"name": each.name, "sha256": each.sha256} for each in attachments]
        stored = {"note": str(note.pk), "body": note.body, "files": files}

        entry = entries.pop(str(note.pk), None)
        if entry is None or (entry.author, entry.details) != (note.author, stored):
            yield f"the note by {note} was added or altered outside the audit trail"
        for each in attachments:
            if fault := file_fault(str(each.file), each.sha256):
                yield f"attachment {each}: {fault}"

    for entry in entries.values():
        yield f"the note of audit entry {entry.sequence} was removed"
