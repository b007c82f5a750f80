"""Notes and the audit trail in JSON, for any kind of record."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext as _

from foundation.api.fields import Id, Moment, Text, Value, Whole
from foundation.api.paging import Numbered
from foundation.api.parsing import MEGABYTE
from foundation.api.serializers import Many, Parsed, Serializer
from foundation.audit.models import AuditEntry
from foundation.errors import FieldPath, Problem
from foundation.notes.models import Note
from foundation.notes.services import MAX_FILE_BYTES, MAX_FILES

MAX_NOTE_BYTES = MAX_FILES * MAX_FILE_BYTES + MEGABYTE


class Upload(Value):
    shape = {"type": "string", "format": "binary"}

    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> UploadedFile:
        if not isinstance(data, UploadedFile):
            raise ValidationError(_("Send a file, as multipart/form-data."), "invalid")
        return data


class NewNoteSerializer(Serializer):
    body = Text(help_text="Text or HTML. Anything unsafe is removed.")
    files = Many(Upload(), limit=MAX_FILES)

    @classmethod
    def parse(cls, data: Any, *, partial: bool = False) -> Parsed:
        if isinstance(data, MultiValueDict):
            data = {name: data.getlist(name) if name == "files" else data[name] for name in data}

        parsed = super().parse(data)
        files = [each for each in parsed.values.get("files", ()) if isinstance(each, UploadedFile)]
        return Parsed({"body": parsed.values.get("body", ""), "files": files}, parsed.problems)


@dataclass(frozen=True, slots=True)
class Download:
    id: UUID
    name: str
    size: int
    sha256: str
    url: str


@dataclass(frozen=True, slots=True)
class LinkedNote:
    id: UUID
    body: str
    author: str
    created_at: datetime
    attachments: list[Download]


class AttachmentSerializer(Serializer):
    id = Id()
    name = Text()
    size = Whole(help_text="In bytes.")
    sha256 = Text()
    url = Text(help_text="Needs a key that may see the record.")


class NoteSerializer(Serializer):
    id = Id()
    body = Text(help_text="Sanitized HTML.")
    author = Text()
    created_at = Moment()
    attachments = Many(AttachmentSerializer)


def render_note(note: Note, record_url: str) -> dict[str, Any]:
    downloads = [
        Download(file.pk, file.name, file.size, file.sha256, f"{record_url}attachments/{file.pk}/")
        for file in note.attachments.all()
    ]
    linked = LinkedNote(note.pk, note.body, note.author, note.created_at, downloads)
    return NoteSerializer.render(linked)


class HistoryEntrySerializer(Serializer):
    before = Value(source="change.before", help_text="The values that changed, as they were.")
    after = Value(source="change.after")
    details = Value()

    class Meta:
        model = AuditEntry
        fields = (
            *("sequence", "at", "action", "author", "door", "key_name", "comment"),
            *("before", "after", "details"),
        )


class HistoryPaging(Numbered):
    ordering = ("sequence",)
