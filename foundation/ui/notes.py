"""The form that adds a note to any record."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from foundation.errors import Conflict, Invalid
from foundation.notes.richtext import sanitize
from foundation.notes.services import MAX_FILE_BYTES
from foundation.ui.editing import posted
from foundation.ui.forms import TextField, show_refusal
from foundation.ui.submissions import submit_once


class _Files(forms.FileInput):
    allow_multiple_selected = True


class NoteForm(forms.Form):
    body = TextField(label=_("Note"), required=False)
    files = forms.Field(  # type: ignore[assignment]
        label=_("Attachments"), required=False, widget=_Files, help_text=_("Up to 25 MB each.")
    )

    max_file_bytes = MAX_FILE_BYTES

    @property
    def safe_body(self) -> str:
        """What was typed, fit to be put back into the rich-text box."""
        return sanitize(getattr(self, "cleaned_data", {}).get("body", ""))


def note_page(request: HttpRequest, record: Any, add: Callable[..., object]) -> HttpResponse:
    """`add` takes `body` and `files`. The page shows only when the note needs correcting."""
    form = NoteForm(posted(request), request.FILES or None)

    def act() -> str:
        add(body=form.cleaned_data["body"], files=request.FILES.getlist("files"))
        return f"{record.get_absolute_url()}#timeline"

    if form.is_valid():
        try:
            return submit_once(request, act)
        except (Invalid, Conflict) as refusal:
            show_refusal(form, refusal)

    context = {"note_form": form, "record": record}
    return render(request, "ui/note_page.html", context, status=400 if form.is_bound else 200)
