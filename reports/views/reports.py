"""The list of reports, a report, and the documents behind its figures."""

from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from foundation.exports.writers import FORMATS
from foundation.ui.lists import PAGE_SIZE, Chip
from organization.roles import Permission
from organization.views.session import actor_of
from reports.catalog import REPORTS
from reports.charts import chart_of
from reports.display import Display
from reports.exports import exported
from reports.forms import ReportForm
from reports.results import Result, run

_WHOLE_REPORT = {"row": "", "figure": "", "without_rate": ""}


def report_list(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request, Permission.VIEW_ALL_ORDERS)
    reports = [report for report in REPORTS if report.is_open_to(actor)]
    return render(request, "reports/list.html", {"reports": reports})


def report_page(request: HttpRequest, slug: str, lists_documents: bool = False) -> HttpResponseBase:
    report = next((each for each in REPORTS if each.slug == slug), None)
    if report is None:
        raise Http404
    actor = actor_of(request)
    report.require(actor)

    form = ReportForm(report, request.GET, actor=actor, lists_documents=lists_documents)
    context: dict[str, Any] = {"report": report, "form": form}
    if form.is_valid():
        result = run(form.question())
        if request.GET.get("export") in FORMATS:
            return exported(result, request.GET["export"])
        context |= _shown(result, form, request.GET.get("page"))

    form.prepare_for_page()
    return render(request, "reports/report.html", context, status=400 if form.errors else 200)


def _shown(result: Result, form: ReportForm, page_number: str | None) -> dict[str, Any]:
    display = Display(result, form)
    page = Paginator(result.keys, PAGE_SIZE).get_page(page_number)
    return {
        "result": result,
        "query": form.query(),
        "groupings": _groupings(result, form),
        "narrowings": _narrowings(result, form),
        "chart": chart_of(display) if page.number == 1 else None,
        "page": page,
        "lines": [display.line(row) for row in result.rows(list(page))],
        "total": display.total(),
        "without_rate": display.without_rate(),
    }


def _groupings(result: Result, form: ReportForm) -> list[Chip]:
    report, by = form.report, result.question.scope.by
    summary = reverse("reports:report", args=[report.slug])
    return [
        Chip(str(each.label), summary + form.query(by=each.name, **_WHOLE_REPORT), each is by)
        for each in report.groupings
    ]


def _narrowings(result: Result, form: ReportForm) -> list[Chip]:
    """What a click on a figure has limited the documents to, each with the way to lift it."""
    question, chips = result.question, []
    if row := form.cleaned_data.get("row"):
        by, key = row
        chips.append(Chip(by.labels([key])[key].name, form.query(row="")))
    if question.figure:
        chips.append(Chip(str(question.figure.label), form.query(figure="")))
    if question.without_rate:
        label = _("In %s, without an exchange rate") % question.without_rate
        chips.append(Chip(label, form.query(without_rate="")))
    return chips
