"""Upload, review, and watch it go in."""

from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_safe

from foundation.errors import Refusal
from foundation.tabular.findings import Unreadable
from imports.downloads import problems_download
from imports.forms import OptionsForm, UploadForm
from imports.importers import importer_class
from imports.models import Import, State
from imports.options import Kind, Options
from imports.queries import find_import, imports_visible_to
from imports.reports import PROBLEMS_SHOWN
from imports.services import start_import, upload_file
from organization.views.session import actor_of

_RECENT = 5


@require_http_methods(["GET", "HEAD", "POST"])
def new_import(request: HttpRequest, kind: str) -> HttpResponse:
    if kind not in Kind.values:
        raise Http404
    actor = actor_of(request)
    order = request.GET.get("order", "") if kind == Kind.LINES else ""
    importer = importer_class(kind)(actor, Options(order=order))
    if order:
        importer.check()

    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_valid():
        try:
            upload = upload_file(kind, form.chosen_file(), actor=actor, options=importer.given)
        except Unreadable as refusal:
            form.add_error("file", refusal.message)
        else:
            return redirect("imports:review", upload.pk)

    context = {
        "form": form,
        "importer": importer,
        "kind": Kind(kind),
        "recent": imports_visible_to(actor).filter(kind=kind)[:_RECENT],
    }
    return render(request, "imports/new.html", context, status=400 if form.errors else 200)


@require_http_methods(["GET", "HEAD", "POST"])
def review_import(request: HttpRequest, pk: UUID) -> HttpResponse:
    # Only a process that is shown a file loads the readers.
    from imports.previews import preview_of

    actor, upload = actor_of(request), _upload(request, pk)
    if upload.is_under_way or upload.state == State.DONE:
        return redirect(upload)

    importer = importer_class(upload.kind)(actor, upload.options)
    mistakes = []
    if request.method == "POST":
        sent = OptionsForm(importer, request.POST)
        importer = importer_class(upload.kind)(actor, sent.chosen_options())
        mistakes = [f"{each.label}: {each.errors[0]}" for each in sent if each.errors]

        if (action := request.POST.get("action")) in ("import", "check") and not mistakes:
            try:
                start_import(pk, actor=actor, options=importer.given, dry_run=action == "check")
            except Refusal:
                pass  # The preview meets the same refusal, and shows it.
            else:
                return redirect(upload)

    preview = preview_of(upload, importer)
    form = OptionsForm(importer)
    form["header_row"].field.widget.attrs["placeholder"] = preview.header_row
    form["sheet"].field.widget.attrs["placeholder"] = preview.sheet
    context = {
        "upload": upload,
        "importer": importer,
        "kind": Kind(upload.kind),
        "form": form,
        "columns": form.add_columns(preview.columns),
        "has_other_columns": request.POST.get("placed") != form.initial["placed"],
        "preview": preview,
        "questions": [*mistakes, *(each.message for each in preview.questions)],
        "problems": preview.problems[:PROBLEMS_SHOWN],
    }
    # htmx draws no answer that has an error's status.
    is_refused = request.method == "POST" and "HX-Request" not in request.headers
    status = 400 if is_refused and context["questions"] else 200
    return render(request, "imports/review.html", context, status=status)


@require_safe
def import_detail(request: HttpRequest, pk: UUID) -> HttpResponse:
    upload = _upload(request, pk)
    if upload.state == State.UPLOADED:
        return redirect("imports:review", pk)

    importer = importer_class(upload.kind)(actor_of(request), upload.options)
    context = {"upload": upload, "importer": importer, "kind": Kind(upload.kind)}
    return render(request, "imports/detail.html", context)


@require_http_methods(["POST"])
def import_as_checked(request: HttpRequest, pk: UUID) -> HttpResponse:
    upload = _upload(request, pk)
    return redirect(
        start_import(pk, actor=actor_of(request), options=upload.options, dry_run=False)
    )


@require_safe
def import_problems(request: HttpRequest, pk: UUID) -> HttpResponseBase:
    return problems_download(_upload(request, pk))


def _upload(request: HttpRequest, pk: UUID) -> Import:
    return find_import(imports_visible_to(actor_of(request)), pk)
