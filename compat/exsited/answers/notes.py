from compat.exsited.answers.values import Json, moment
from foundation.notes.models import Attachment, Note


def render_note(note: Note) -> Json:
    """A note never changes, so it has one version."""
    return {
        "uuid": str(note.pk),
        "version": "1",
        "content": note.body,
        "files": [render_file(file) for file in note.attachments.all()],
        "created_by": note.author,
        "created_on": moment(note.created_at),
        "last_updated_by": note.author,
        "last_updated_on": moment(note.created_at),
    }


def render_file(file: Attachment) -> Json:
    return {"uuid": str(file.pk), "version": "1", "name": file.name, "size": str(file.size)}


def in_both_spellings(content: Json) -> Json:
    """The documentation has the hyphen, and the vendor's client reads the underscore."""
    return {"purchase-order": content, "purchase_order": content}
