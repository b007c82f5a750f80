"""The list page: search, filters in the URL, sorting, paging, export and bulk actions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any
from urllib.parse import urlencode

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseRedirect
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils.text import capfirst, slugify
from django.utils.translation import gettext as _
from django.views import View

from foundation.errors import Refusal
from foundation.exports.writers import FORMATS, Cell, export
from foundation.ui import paging, saved
from foundation.ui.bulk import BulkAction, bulk_page, selected
from foundation.ui.cells import Cells
from foundation.ui.filters import ListFilters
from foundation.ui.tables import Table

PAGE_SIZE = 50


@dataclass(frozen=True, slots=True)
class Chip:
    label: str
    url: str
    is_on: bool = True


class ListPage(View):
    """A subclass declares its table, its filters, its template and its records."""

    table: type[Table]
    filters: type[ListFilters]
    template_name: str

    def records(self) -> QuerySet[Any]:
        raise NotImplementedError

    def actions(self) -> Sequence[BulkAction]:
        """What this user can do with ticked rows, besides exporting them."""
        return ()

    def get(self, request: HttpRequest, **_route: Any) -> HttpResponseBase:
        filters = self.filters(request.GET, self.records(), request=request)
        # A filter that cannot be read must not quietly widen the list.
        records = filters.qs if filters.is_valid() else filters.queryset.none()
        records = self._sorted(records)

        if request.GET.get("export") in FORMATS and filters.is_valid():
            return self.export_file(records, request.GET["export"])

        page = paging.page_of(records, request.GET, PAGE_SIZE)
        folded = [field for field in filters.form if field.name not in ("q", filters.chips)]
        query, kept = self._query(), list(saved.filters_on(request))
        context = {
            "table": self.table(page.object_list),
            "page": page,
            "sort": request.GET.get("sort", ""),
            "form": filters.form,
            "chips_name": filters.chips,
            "chips": list(self._chips(filters)),
            "folded": folded,
            "applied": [self._applied(field) for field in folded if field.data],
            "is_filtered": any(field.data for field in filters.form),
            "view": self,
            "actions": self.actions(),
            "query": query,
            "saved_filters": kept,
            "can_save_filter": query and all(each.query != query for each in kept),
        }
        status = 200 if filters.is_valid() else 400
        return render(request, self.template_name, context, status=status)

    def post(self, request: HttpRequest, **_route: Any) -> HttpResponseBase:
        records, name = self._sorted(self.records()), request.POST.get("action", "")
        if name in FORMATS:
            return self.export_file(selected(request, records), name)
        for action in self.actions():
            if action.name == name:
                return bulk_page(request, action, selected(request, records))

        if "forget" in request.POST:
            saved.forget_filter(request, request.POST.get("forget", ""))
        elif name == "save_filter":
            saved.save_filter(request, request.POST.get("name", ""), self._query())
        else:
            raise Refusal("invalid_choice", _("This list offers you no such action."))
        return HttpResponseRedirect(request.get_full_path())

    def _query(self) -> str:
        """What was asked of the list, in one spelling, so that a saved filter knows itself."""
        names = sorted({*self.filters.base_filters, "sort"})
        return urlencode([(name, text) for name in names if (text := self.request.GET.get(name))])

    def _sorted(self, records: QuerySet[Any]) -> QuerySet[Any]:
        sort = self.request.GET.get("sort", "")
        columns = self.table([]).columns
        if (name := sort.removeprefix("-")) not in columns or not columns[name].orderable:
            return records

        sign = "-" if sort.startswith("-") else ""
        keys = [sign + key.for_queryset() for key in columns[name].order_by]
        # The primary key settles ties, or a row could show on two pages.
        return records.order_by(*keys, f"{sign}pk")

    def exported(self, records: Iterator[Any]) -> Iterator[Any]:
        """For a list whose records need preparing on their way into a file."""
        return records

    def export_file(self, records: QuerySet[Any], file_format: str) -> HttpResponseBase:
        columns = list(self.table([]).columns.iterall())
        cells = [Cells(column, records.model) for column in columns]
        stream = self.exported(records.iterator(chunk_size=500))
        rows = ([_cell(each.exported(record)) for each in cells] for record in stream)

        name = slugify(records.model._meta.verbose_name_plural or "")
        return export(name, file_format, [capfirst(str(each.header)) for each in columns], rows)

    def _chips(self, filters: ListFilters) -> Iterator[Chip]:
        if not filters.chips:
            return
        field = filters.form[filters.chips]
        for value, label in field.field.choices:
            if value:
                is_on = value == field.data
                yield Chip(label, self._url(field.name, "" if is_on else value), is_on)

    def _applied(self, field: Any) -> Chip:
        labels = {str(value): label for value, label in getattr(field.field, "choices", ())}
        return Chip(
            f"{field.label}: {labels.get(field.data, field.data)}", self._url(field.name, "")
        )

    def _url(self, name: str, value: str) -> str:
        query = self.request.GET.copy()
        query[name] = value
        for key in [key for key in query if key in paging.PARAMETERS or not query[key]]:
            del query[key]
        return f"?{query.urlencode()}"


def _cell(value: Any) -> Cell:
    return value if value is None or isinstance(value, Decimal | int | date) else str(value)
