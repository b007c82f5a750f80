"""The form page of a record, and the page that confirms its deletion."""

from collections.abc import Callable, Mapping
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from foundation.errors import Conflict, NotFound, Refusal
from foundation.records.models import Record
from foundation.ui.forms import RecordForm, kept_rows, show_refusal
from foundation.ui.submissions import posted_version, submit_once

FormSets = Mapping[str, "forms.BaseFormSet[Any]"]


def posted(request: HttpRequest) -> Any:
    return request.POST if request.method == "POST" else None


def edit_page(
    request: HttpRequest,
    template: str,
    form: RecordForm[Any],
    save: Callable[..., str],
    formsets: FormSets | None = None,
    **context: Any,
) -> HttpResponse:
    """`save` gets the instance, and each formset's rows by keyword. It returns where to go next."""
    formsets = formsets or {}
    record = form.instance
    is_new = record._state.adding
    context.update(formsets, form=form, is_new=is_new, name=form.initial.get("name"))
    context["version"] = posted_version(request) if form.is_bound else record.version

    # A list rather than a generator, so that every form shows its errors.
    if all([form.is_valid(), *(formset.is_valid() for formset in formsets.values())]):
        rows = {name: kept_rows(formset) for name, formset in formsets.items()}
        instances = {name: [row.instance for row in kept] for name, kept in rows.items()}
        if not is_new:
            record.version = context["version"]

        try:
            return submit_once(request, lambda: save(record, **instances), _("Saved."))
        except NotFound:
            raise
        except Refusal as refusal:
            show_refusal(form, refusal, rows)

    if any(any(formset.errors) or formset.non_form_errors() for formset in formsets.values()):
        context["row_errors"] = [_("Correct the rows that are marked below.")]
    return render(request, template, context, status=400 if form.is_bound else 200)


def delete_page(
    request: HttpRequest,
    record: Record,
    delete: Callable[..., None],
    *,
    back: str,
    then: str,
    archive_url: str = "",
) -> HttpResponse:
    """`delete` gets the version. If the record is in use, the page offers `archive_url` instead."""

    def act() -> str:
        delete(version=posted_version(request))
        return then

    context: dict[str, Any] = {"record": record, "back": back, "archive_url": archive_url}
    if request.method != "POST":
        return render(request, "ui/delete.html", context)

    try:
        return submit_once(request, act, _("%s is deleted.") % record)
    except Conflict as refusal:
        return render(request, "ui/delete.html", {**context, "refusal": refusal}, status=409)


def toggle_archived(
    request: HttpRequest, record: Any, save: Callable[[Any], object]
) -> HttpResponse:
    record.is_active, record.version = "restore" in request.POST, posted_version(request)

    def act() -> str:
        save(record)
        return str(record.get_absolute_url())

    done = _("%s is active again.") if record.is_active else _("%s is archived.")
    return submit_once(request, act, done % record)
