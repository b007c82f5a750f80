"""The list page: search, filter chips in the URL, sorting, paging and export."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils.text import capfirst, slugify
from django.views import View

from foundation.exports.writers import FORMATS, Cell, export
from foundation.ui import paging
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

    def get(self, request: HttpRequest) -> HttpResponseBase:
        filters = self.filters(request.GET, self.records(), request=request)
        # A filter that cannot be read must not quietly widen the list.
        records = filters.qs if filters.is_valid() else filters.queryset.none()
        records = self._sorted(records)

        if request.GET.get("export") in FORMATS and filters.is_valid():
            return self.export_file(records, request.GET["export"])

        page = paging.page_of(records, request.GET, PAGE_SIZE)
        folded = [field for field in filters.form if field.name not in ("q", filters.chips)]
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
        }
        status = 200 if filters.is_valid() else 400
        return render(request, self.template_name, context, status=status)

    def _sorted(self, records: QuerySet[Any]) -> QuerySet[Any]:
        sort = self.request.GET.get("sort", "")
        columns = self.table([]).columns
        if (name := sort.removeprefix("-")) not in columns or not columns[name].orderable:
            return records

        sign = "-" if sort.startswith("-") else ""
        keys = [sign + key.for_queryset() for key in columns[name].order_by]
        # The primary key settles ties, or a row could show on two pages.
        return records.order_by(*keys, f"{sign}pk")

    def export_file(self, records: QuerySet[Any], file_format: str) -> HttpResponseBase:
        columns = list(self.table([]).columns.iterall())
        cells = [Cells(column, records.model) for column in columns]
        stream = records.iterator(chunk_size=500)
        rows = ([_cell(each.exported(record)) for each in cells] for record in stream)

        name = slugify(records.model._meta.verbose_name_plural or "")
        return export(name, file_format, [capfirst(str(each.header)) for each in columns], rows)

    def _chips(self, filters: ListFilters) -> Iterator[Chip]:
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
