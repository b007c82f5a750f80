"""Each report's parameters and answer, made from its declaration."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter

from foundation.api import fields
from foundation.api.serializers import Derived, Many, Nested, Serializer
from foundation.exports.writers import FORMATS
from reports.forms import DayField, ReportForm, choices_of, parameters_of
from reports.groupings import DOCUMENT_KINDS
from reports.results import Row
from reports.shape import Figure, Report, Unit

PAGING = ("page", "page_size", "export")

_MEANINGS = {
    "company": "Its code or id. It may be left out while there is only one.",
    "by": "What the rows are. The first choice if left out.",
    "since": "The first day. If left out, the period is twelve months.",
    "until": "The last day. The company's today if left out.",
    "as_of": "Documents dated up to and including this day count. Today if left out.",
    "in_force_on": "Budgets whose periods include this day. Today if left out.",
    **dict.fromkeys(["vendor", "cost_center", "sku"], "Its code."),
    "row": "The `key` of one of the rows that `by` gives.",
    "figure": "Only the documents that add to this figure.",
    "without_rate": "A currency: the documents in it that lack a rate, in place of the others.",
}


@dataclass(frozen=True, slots=True)
class Linked:
    row: Row
    key: str | None
    url: str


@dataclass(frozen=True, slots=True)
class Answer:
    company: str
    currency: str
    since: date | None
    until: date | None
    as_of: date | None
    count: int
    next: str | None
    previous: str | None
    results: list[Linked]
    total: Linked
    without_rate: list[Linked]


class _Linked(Serializer):
    def currency_of(self, instance: Linked) -> str:
        return instance.row.currency


def parameters(report: Report, *, lists_documents: bool) -> list[OpenApiParameter]:
    def described(name: str) -> OpenApiParameter:
        kind = OpenApiTypes.DATE if isinstance(ReportForm.base_fields[name], DayField) else str
        choices = choices_of(report).get(name)
        default = choices[0] if choices and name == "by" else None
        return OpenApiParameter(
            name, kind, description=_MEANINGS[name], enum=choices, default=default
        )

    return [
        *map(described, parameters_of(report, lists_documents=lists_documents)),
        OpenApiParameter("page", int),
        OpenApiParameter("page_size", int, description="50 if left out, and never more than 200."),
        OpenApiParameter("export", enum=FORMATS, description="Every row as a file, and no JSON."),
    ]


def answer_serializer(report: Report, *, lists_documents: bool) -> type[Serializer]:
    name = report.slug.title().replace("-", "") + ("Documents" if lists_documents else "Report")
    figures = [each for each in report.figures if each.has_documents or not lists_documents]

    def serializer(suffix: str, base: type[Serializer], **declared: Any) -> type[Serializer]:
        return type(f"{name}{suffix}Serializer", (base,), declared)

    def with_figures(suffix: str, **declared: Any) -> type[Serializer]:
        return serializer(suffix, _Linked, **declared, **{f.name: _field_for(f) for f in figures})

    total = with_figures(
        "Total", currency=fields.Text(source="row.currency"), documents=fields.Text(source="url")
    )
    row = with_figures("Row", **(_document_fields() if lists_documents else _group_fields()))
    days = [day for day in ("since", "until", "as_of") if day in report.filters]
    return serializer(
        "",
        Serializer,
        company=fields.Text(),
        currency=fields.Text(),
        **{day: fields.Day() for day in days},
        count=fields.Whole(),
        next=fields.Text(allow_null=True),
        previous=fields.Text(allow_null=True),
        results=Many(row),
        total=Nested(total, help_text="Of every row, on whichever page."),
        without_rate=Many(total, help_text="What lacks an exchange rate, and is in no row."),
    )


def _group_fields() -> dict[str, fields.Value]:
    return {
        "key": fields.Text(),
        "code": fields.Text(source="row.label.code"),
        "name": fields.Text(source="row.label.name"),
        "documents": fields.Text(source="url"),
    }


def _document_fields() -> dict[str, fields.Value]:
    return {
        "id": fields.Id(source="key"),
        "kind": fields.Choice(DOCUMENT_KINDS, source="row.label.kind"),
        "number": fields.Text(source="row.label.code"),
        "date": fields.Day(source="row.label.day"),
        "vendor_name": fields.Text(source="row.label.name"),
        "url": fields.Text(),
    }


def _field_for(figure: Figure) -> Derived:
    is_whole = figure.unit in (Unit.COUNT, Unit.DAYS)
    shown_as: Callable[[], fields.Value] = (
        fields.Whole if is_whole else fields.Money if figure.unit is Unit.MONEY else fields.Number
    )

    def value(linked: Any) -> Any:
        number = linked.row.values[figure.name]
        return int(number) if is_whole else number

    return Derived(shown_as(), value, allow_null=figure.unit is Unit.PERCENT)
