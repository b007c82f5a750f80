from collections.abc import Sequence
from uuid import UUID

from django.http import HttpResponse, HttpResponseBase
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework.parsers import FormParser, MultiPartParser
from rest_framework.request import Request

from compat.encoding import exact_response
from compat.exsited.answers import shapes
from compat.exsited.answers.notes import in_both_spellings, render_file, render_note
from compat.exsited.answers.shapes import shape
from compat.exsited.answers.values import Json
from compat.exsited.reading import names
from compat.exsited.reading.bodies import NewNoteSerializer
from compat.exsited.views.base import ExsitedView
from compat.exsited.views.finding import find_order
from compat.exsited.views.paging import BY_AGE, PageSerializer, page_of
from foundation.api.notes import MAX_NOTE_BYTES
from foundation.api.parsing import ExactJSONParser
from foundation.errors import NotFound
from foundation.files.downloads import download
from foundation.notes.models import Attachment, Note
from foundation.notes.queries import notes_on
from organization.access import Actor
from organization.roles import Permission
from procurement.services.notes import add_order_note


class NotesView(ExsitedView):
    parser_classes = (MultiPartParser, FormParser, ExactJSONParser)
    max_body_bytes = MAX_NOTE_BYTES
    is_atomic = False

    @extend_schema(
        operation_id="list_notes",
        parameters=[PageSerializer],
        responses={200: shapes.in_both_spellings(shapes.page("notes", shapes.NOTE))},
    )
    def get(self, request: Request, id: str) -> HttpResponse:
        """List an order's notes."""
        notes = notes_on(find_order(id, self.actor))
        return exact_response(in_both_spellings(page_of(request, "notes", notes, BY_AGE, _render)))

    @extend_schema(
        operation_id="add_note",
        request=NewNoteSerializer,
        responses={201: shapes.in_both_spellings(shape(notes=shapes.NOTE))},
    )
    def post(self, request: Request, id: str) -> HttpResponse:
        """Add a note. Repeat `file` for several files."""
        order = find_order(id, self.actor)
        self.actor.require(Permission.ADD_NOTES)

        data = request.data
        if isinstance(data, MultiValueDict):
            data = {name: data.getlist(name) if name == "file" else data[name] for name in data}
        parsed = NewNoteSerializer.parse(data)
        parsed.refuse()

        content = {"body": "", **names.NOTE.take(parsed.values)}
        with names.NOTE.pointing_into():
            note = add_order_note(order.pk, actor=self.actor, **content)
        return exact_response(in_both_spellings({"notes": render_note(note)}), 201)


class NoteView(ExsitedView):
    @extend_schema(
        operation_id="get_note", responses={200: shapes.in_both_spellings(shape(note=shapes.NOTE))}
    )
    def get(self, request: Request, id: str, uuid: UUID) -> HttpResponse:
        """Read a note."""
        return _about_note(render_note(_note(id, uuid, self.actor)))


class FilesView(ExsitedView):
    @extend_schema(
        operation_id="list_note_files",
        responses={
            200: shapes.in_both_spellings(shape(note=shape(files=shapes.rows(shapes.FILE))))
        },
    )
    def get(self, request: Request, id: str, uuid: UUID) -> HttpResponse:
        """List a note's files."""
        return _about_note({"files": render_note(_note(id, uuid, self.actor))["files"]})


class FileView(ExsitedView):
    @extend_schema(
        operation_id="get_note_file",
        responses={200: shapes.in_both_spellings(shape(note=shape(file=shapes.FILE)))},
    )
    def get(self, request: Request, id: str, uuid: UUID, file_uuid: UUID) -> HttpResponse:
        """Read a file's name and size."""
        return _about_note({"file": render_file(_file(_note(id, uuid, self.actor), file_uuid))})


class FileContentView(ExsitedView):
    @extend_schema(
        operation_id="download_note_file", responses={(200, "application/octet-stream"): bytes}
    )
    def get(self, request: Request, id: str, uuid: UUID, file_uuid: UUID) -> HttpResponseBase:
        """Download a file."""
        attachment = _file(_note(id, uuid, self.actor), file_uuid)
        return download(attachment.file.open("rb"), attachment.name)


def _render(notes: Sequence[Note]) -> list[Json]:
    return [render_note(note) for note in notes]


def _about_note(content: Json) -> HttpResponse:
    return exact_response(in_both_spellings({"note": content}))


def _note(order_name: str, note_id: UUID, actor: Actor) -> Note:
    order = find_order(order_name, actor)
    note = notes_on(order).filter(pk=note_id).first()
    if note is None:
        raise NotFound("not_found", _("%s has no such note.") % order)
    return note


def _file(note: Note, file_id: UUID) -> Attachment:
    attachment = note.attachments.filter(pk=file_id).first()
    if attachment is None:
        raise NotFound("not_found", _("The note has no such file."))
    return attachment
