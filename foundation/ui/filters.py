from collections.abc import Callable
from typing import Any

import django_filters
from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _


class ListFilters(django_filters.FilterSet):
    """`q` is the search box. The filter named `chips` is a row of chips; the rest fold away."""

    search: Callable[[QuerySet[Any], str], QuerySet[Any]]
    chips = ""

    q = django_filters.CharFilter(label=_("Search"), method="filter_by_words")

    def filter_by_words(self, records: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
        return self.search(records, text)


class ArchivableFilters(ListFilters):
    chips = "state"

    state = django_filters.TypedChoiceFilter(
        label=_("State"),
        field_name="is_active",
        choices=[("", ""), ("active", _("Active")), ("archived", _("Archived"))],
        coerce="active".__eq__,
    )


class DayFilter(django_filters.DateFilter):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, widget=forms.DateInput({"type": "date"}), **kwargs)
