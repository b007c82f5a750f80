"""For each report, a route for its rows and a route for its documents."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.paginator import EmptyPage, Paginator
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.routers import SimpleRouter

from foundation.api.filters import filtered
from foundation.api.paging import Paging
from foundation.api.responses import JSON, absolute_url, json_response
from foundation.api.views import ApiViewSet
from foundation.errors import Invalid, Problem
from foundation.exports.writers import FORMATS
from foundation.records.validation import problems_of
from organization.models import Company
from organization.roles import Permission
from reports.api.schema import PAGING, Answer, Linked, answer_serializer, parameters
from reports.catalog import REPORTS
from reports.exports import exported
from reports.forms import ReportForm
from reports.results import Result, Row, run
from reports.shape import Report

_FILES = ("text/csv", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet")


class PagingForm(forms.Form):
    page = forms.IntegerField(required=False, min_value=1)
    page_size = forms.IntegerField(required=False, min_value=1)
    export = forms.ChoiceField(required=False, choices=[(each, each) for each in FORMATS])


class ReportViewSet(ApiViewSet):
    """`_route` adds the routes."""

    model = Company
    read_permission = Permission.VIEW_ALL_ORDERS


def _route(report: Report, *, lists_documents: bool) -> Callable[..., HttpResponseBase]:
    serializer = answer_serializer(report, lists_documents=lists_documents)

    def handle(view: ReportViewSet, request: Request) -> HttpResponseBase:
        report.require(view.actor)
        data = request.query_params
        form = ReportForm(report, data, actor=view.actor, lists_documents=lists_documents)
        paging = PagingForm(data)
        if problems := _problems(request, form, paging):
            raise Invalid(problems)

        result = run(form.question())
        if file_format := paging.cleaned_data["export"]:
            return exported(result, file_format)
        return json_response(serializer.render(_answer(request, result, form, paging)))

    path = f"{report.slug}/documents" if lists_documents else report.slug
    handle.__name__ = path.replace("/", "_").replace("-", "_")
    documented = extend_schema(
        summary=f"{report.title}: the documents" if lists_documents else str(report.title),
        description=str(report.about),
        parameters=parameters(report, lists_documents=lists_documents),
        responses={
            (200, JSON): serializer,
            **{(200, each): OpenApiTypes.BINARY for each in _FILES},
        },
    )
    return documented(action(["GET"], detail=False, url_path=path)(handle))


def _problems(request: Request, form: ReportForm, paging: PagingForm) -> list[Problem]:
    known = [*form.fields, *PAGING]
    _nothing, problems = filtered(Company.objects.none(), None, request, besides=known)

    # A page shows which company it chose. A program might not notice.
    active = [company.code for company in form.companies if company.is_active]
    if len(active) > 1 and not request.query_params.get("company"):
        message = _("Choose one of these companies: %s.") % ", ".join(active)
        problems.append(Problem(("company",), "required", message))

    for each in (form, paging):
        if each.errors:
            problems += problems_of(ValidationError(each.errors.as_data()))
    return problems


def _answer(request: Request, result: Result, form: ReportForm, paging: PagingForm) -> Answer:
    size = min(paging.cleaned_data["page_size"] or Paging.page_size, Paging.max_page_size)
    try:
        page = Paginator(result.keys, size).page(paging.cleaned_data["page"] or 1)
    except EmptyPage:
        raise Invalid.field("page", "invalid", _("The report has fewer pages.")) from None

    address = partial(absolute_url, request)
    documents = address(reverse(f"api:reports-{form.report.slug}-documents"))

    def at_page(number: int) -> str:
        return address(request.path) + form.query(page=str(number), page_size=str(size))

    def linked(row: Row) -> Linked:
        key = result.question.scope.by.key_text(row.key)
        if not result.lists_documents:
            return Linked(row, key, documents + form.query(row=key))
        route = "purchase-orders" if row.label.kind == "order" else "invoices"
        return Linked(row, key, address(reverse(f"api:{route}-detail", args=[key])))

    values: dict[str, Any] = form.cleaned_data
    return Answer(
        company=result.question.scope.company.code,
        currency=result.total.currency,
        since=values.get("since"),
        until=values.get("until"),
        as_of=values.get("as_of"),
        count=len(result.keys),
        next=at_page(page.next_page_number()) if page.has_next() else None,
        previous=at_page(page.previous_page_number()) if page.has_previous() else None,
        results=[linked(row) for row in result.rows(list(page))],
        total=Linked(result.total, None, documents + form.query()),
        without_rate=[
            Linked(row, None, documents + form.query(without_rate=row.currency))
            for row in result.without_rate
        ],
    )


for _report in REPORTS:
    for _handler in (_route(_report, lists_documents=False), _route(_report, lists_documents=True)):
        setattr(ReportViewSet, _handler.__name__, _handler)

router = SimpleRouter(use_regex_path=False)
router.register("reports", ReportViewSet, basename="reports")
