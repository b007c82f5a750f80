"""One action on several of a list's rows: shown first, then carried out a row at a time."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.utils.translation import gettext as _

from foundation.errors import Refusal, Stale
from foundation.records.models import Record
from foundation.ui.submissions import submit_once

MAX_SELECTED = 200


@dataclass(frozen=True, slots=True)
class BulkAction:
    """`act` gets a record, and the form's fields by keyword. `done` has a place for the names."""

    name: str
    label: Any
    icon: str
    act: Callable[..., object]
    done: Any
    explanation: Any = ""
    form: type[forms.Form] = forms.Form
    # What is shown beside each record. If that changes meanwhile, the record is left alone.
    describe: Callable[[Any], str] = lambda record: ""
    # A page of its own, in place of `bulk_page`'s. It takes the request and the ticked records.
    page: Callable[[HttpRequest, "BulkAction", QuerySet[Any]], HttpResponse] | None = None


@dataclass(frozen=True, slots=True)
class Row:
    record: Record
    description: str

    @property
    def seal(self) -> str:
        shown = f"{self.record.pk}:{self.record.version}:{self.description}"
        return hashlib.sha256(shown.encode()).hexdigest()[:32]


def archiving(save: Callable[[Any], object]) -> list[BulkAction]:
    def set_active(record: Any, *, is_active: bool) -> None:
        record.is_active = is_active
        save(record)

    archive, restore = partial(set_active, is_active=False), partial(set_active, is_active=True)
    why = _("They stay on existing documents, and are no longer offered for new ones.")
    return [
        BulkAction("archive", _("Archive"), "archive", archive, _("Archived: %s."), why),
        BulkAction("restore", _("Restore"), "archive-restore", restore, _("Active again: %s.")),
    ]


def selected(request: HttpRequest, records: QuerySet[Any]) -> QuerySet[Any]:
    try:
        ids = {UUID(text) for text in request.POST.getlist("selected")}
    except ValueError:
        ids = set()
    if not 1 <= len(ids) <= MAX_SELECTED:
        raise Refusal("out_of_range", _("Tick from 1 to %d rows.") % MAX_SELECTED)
    return records.filter(pk__in=ids)


def bulk_page(request: HttpRequest, action: BulkAction, records: QuerySet[Any]) -> HttpResponse:
    if action.page:
        return action.page(request, action, records)

    rows = [Row(record, action.describe(record)) for record in records]
    form = action.form(request.POST if "seals" in request.POST else None)
    if form.is_valid():
        carry_out(request, action, rows, form.cleaned_data)
        return HttpResponseRedirect(request.get_full_path())

    context = {"action": action, "rows": rows, "form": form}
    return render(request, "ui/bulk.html", context, status=400 if form.is_bound else 200)


def carry_out(
    request: HttpRequest, action: BulkAction, rows: Sequence[Row], values: dict[str, Any]
) -> None:
    """A transaction for each, so that one refusal undoes no other and locks keep their order."""

    def act(row: Row) -> str:
        if row.seal not in request.POST.getlist("seals"):
            raise Stale(row.record)
        action.act(row.record, **values)
        return ""

    done, refusals = [], []
    for row in rows:
        try:
            submit_once(request, partial(act, row), part=str(row.record.pk))
        except Refusal as refusal:
            reasons = [refusal.message, *(each.message for each in refusal.problems[:3])]
            refusals.append(f"{row.record}: {' '.join(dict.fromkeys(reasons))}")
        else:
            done.append(str(row.record))

    if done:
        messages.success(request, action.done % ", ".join(done))
    for text in refusals:
        messages.error(request, text)
