"""What lists filter by. A parameter that is wrong or unknown is refused, never ignored."""

from collections.abc import Callable, Collection
from datetime import date
from typing import Any

import django_filters
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework.request import Request

from foundation.errors import Problem
from foundation.records.queries import CodeIndex
from foundation.records.references import printable
from foundation.records.search import matching
from foundation.records.validation import FIRST_YEAR, LAST_YEAR, problems_of


def _validate_year(value: date) -> None:
    if not FIRST_YEAR <= value.year <= LAST_YEAR:
        message = _("Enter a date between the years %(first)d and %(last)d.")
        raise ValidationError(
            message, "date_out_of_range", {"first": FIRST_YEAR, "last": LAST_YEAR}
        )


class AnyCaseFilter(django_filters.CharFilter):
    def __init__(self, field_name: str | None = None, **options: Any) -> None:
        super().__init__(field_name, **{"lookup_expr": "iexact", "max_length": 255, **options})


class CodeFilter(AnyCaseFilter):
    """By a related record's code. Given its id, the database knows whether it has few rows."""

    def filter(self, records: QuerySet[Any], code: str) -> QuerySet[Any]:
        if not code:
            return records

        related: Any = records.model._meta.get_field(self.field_name).related_model
        found = CodeIndex(related.objects.only("code"), [code]).all()
        return records.filter(**{f"{self.field_name}__in": found})


class SinceFilter(django_filters.IsoDateTimeFilter):
    def __init__(self, field_name: str, **options: Any) -> None:
        super().__init__(field_name, lookup_expr="gte", validators=[_validate_year], **options)


@extend_schema_field({"type": "boolean"})
class FlagFilter(django_filters.TypedChoiceFilter):
    """django-filter's own takes a misspelled value to mean no filter."""

    def __init__(self, field_name: str | None = None, **options: Any) -> None:
        choices = [("true", "true"), ("false", "false")]
        super().__init__(field_name, choices=choices, coerce="true".__eq__, **options)


class SearchFilter(django_filters.CharFilter):
    def __init__(self, search: Callable[[Any, str], QuerySet[Any]]) -> None:
        super().__init__(help_text="Every word must be found.")
        self.search = search

    def filter(self, records: QuerySet[Any], text: str) -> QuerySet[Any]:
        return self.search(records, text) if text else records


def searching(*names: str) -> SearchFilter:
    return SearchFilter(lambda records, text: records.filter(matching(text, *names)))


class RecordFilters(django_filters.FilterSet):
    updated_since = SinceFilter("updated_at")


class CodedFilters(RecordFilters):
    code = AnyCaseFilter()
    is_active = FlagFilter()
    search = searching("code", "name")


def filtered(
    records: QuerySet[Any], filters: Any, request: Request, *, besides: Collection[str]
) -> tuple[QuerySet[Any], list[Problem]]:
    """Apply a FilterSet class, if any. `besides` names the parameters that others read."""
    known = filters.base_filters if filters else {}
    given = [name for name in request.query_params if name not in besides]

    message = _("There is no such parameter. Use: %s.") % ", ".join(sorted([*known, *besides]))
    problems = [
        Problem((printable(name[:100]),), "unknown_parameter", message)
        for name in given
        if name not in known
    ]
    if len(problems) == len(given):
        return records, problems

    bound = filters(request.query_params, records, request=request)
    if not bound.is_valid():
        return records, [*problems, *problems_of(ValidationError(bound.errors.as_data()))]
    return bound.qs, problems
