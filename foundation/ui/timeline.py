"""A record's history, as its page tells it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

from django.utils.translation import gettext_lazy as _

from foundation.audit.authors import Door
from foundation.audit.display import FieldChange, changes_of
from foundation.audit.models import AuditEntry
from foundation.audit.queries import history_of
from foundation.notes.models import Note
from foundation.notes.queries import notes_on
from foundation.records.models import Record

MAX_CHANGES_SHOWN = 100

_VERBS = {"created": _("created it"), "changed": _("changed it"), "noted": _("added a note")}
_EDITS = {"changed", "repriced"}


@dataclass
class Event:
    entry: AuditEntry
    verb: Any
    note: Note | None = None
    # What the verb was done to, if not to the record itself, and its page.
    subject: str = ""
    subject_url: str = ""

    template = "ui/event.html"

    @property
    def at(self) -> datetime:
        return self.entry.at

    @property
    def author(self) -> str:
        return _name_in(self.entry.author)

    @property
    def on_behalf_of(self) -> str:
        return ", ".join(map(_name_in, self.entry.details.get("on_behalf_of", ())))

    @property
    def handed_to(self) -> str:
        return ", ".join(map(_name_in, self.entry.details.get("handed_to", ())))

    @property
    def door(self) -> str:
        """Named only when it was not the usual one."""
        if self.entry.door in (Door.PAGES, Door.TASK):
            return ""
        return " ".join(filter(None, [str(self.entry.get_door_display()), self.entry.key_name]))

    @cached_property
    def changes(self) -> list[FieldChange]:
        if self.entry.action not in _EDITS:
            return []
        return [change for change in changes_of(self.entry) if change.is_shown]

    @property
    def changes_shown(self) -> list[FieldChange]:
        return self.changes[:MAX_CHANGES_SHOWN]

    @property
    def changes_left_out(self) -> int:
        return max(0, len(self.changes) - MAX_CHANGES_SHOWN)


def events_of(
    record: Record, verbs: Mapping[str, Any] | None = None, *, without: Collection[str] = ()
) -> list[Event]:
    """Newest first. Each verb completes a sentence that begins with the author's name."""
    verbs = {**_VERBS, **(verbs or {})}
    notes = {str(note.pk): note for note in notes_on(record)}

    return [
        Event(
            entry,
            verbs.get(entry.action, entry.action.replace("_", " ")),
            notes.get(entry.details["note"]) if entry.action == "noted" else None,
        )
        for entry in history_of(record).exclude(action__in=without).reverse()
    ]


def _name_in(signature: str) -> str:
    """The name without the email address that the trail adds to it."""
    return signature.rpartition(" (")[0] or signature
