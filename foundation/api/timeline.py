"""Routes to a record's audit trail, notes and attachments."""

from collections.abc import Callable
from functools import partial
from typing import ClassVar
from uuid import UUID

from django.http import HttpResponse
from django.http.response import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request

from foundation.api.notes import (
    MAX_NOTE_BYTES,
    HistoryEntrySerializer,
    HistoryPaging,
    NewNoteSerializer,
    NoteSerializer,
    render_note,
)
from foundation.api.paging import OldestFirst
from foundation.api.parsing import ExactJSONParser
from foundation.api.responses import json_response
from foundation.api.views import ApiViewSet
from foundation.audit.queries import history_of
from foundation.files.downloads import download
from foundation.notes.models import Note
from foundation.notes.queries import attachment_on, notes_on
from foundation.notes.services import note_problems


class HistoryRoutes(ApiViewSet):
    @extend_schema(responses=HistoryEntrySerializer(many=True))
    @action(["GET"], detail=True, pagination_class=HistoryPaging)
    def history(self, request: Request, pk: UUID) -> HttpResponse:
        """The audit trail, oldest first."""
        return self.answer_page(history_of(self.find(pk)), HistoryEntrySerializer.render)


class NoteRoutes(ApiViewSet):
    note_service: ClassVar[Callable[..., Note]]

    @extend_schema(responses=NoteSerializer(many=True))
    @action(
        ["GET"],
        detail=True,
        pagination_class=OldestFirst,
        parser_classes=[MultiPartParser, ExactJSONParser],
        max_body_bytes=MAX_NOTE_BYTES,
    )
    def notes(self, request: Request, pk: UUID) -> HttpResponse:
        """Notes, oldest first."""
        render = partial(render_note, record_url=self.url_of(pk))
        return self.answer_page(notes_on(self.find(pk)), render)

    @extend_schema(request=NewNoteSerializer, responses={201: NoteSerializer})
    @notes.mapping.post
    def add_note(self, request: Request, pk: UUID) -> HttpResponse:
        """Add a note, in any status. Repeat `files` for each attachment, up to 25 MB each."""
        parsed = NewNoteSerializer.parse(request.data)
        body, files = parsed.values["body"], parsed.values["files"]
        if parsed.problems:
            # Not `applied`, whose rollback would leave the files in storage.
            parsed.refuse(list(note_problems(body, files)))

        note = type(self).note_service(pk, actor=self.actor, body=body, files=files)
        return json_response(render_note(note, self.url_of(pk)), 201)

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(["GET"], detail=True, url_path="attachments/<uuid:attachment_id>")
    def attachment(self, request: Request, pk: UUID, attachment_id: UUID) -> HttpResponseBase:
        """Download a file that is attached to one of the notes."""
        attachment = attachment_on(self.find(pk), attachment_id)
        return download(attachment.file.open("rb"), attachment.name)
