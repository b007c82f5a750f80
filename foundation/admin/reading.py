"""Lists, read-only pages and history. Every admin class builds on these."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, ClassVar
from uuid import UUID

from django.contrib import admin
from django.contrib.admin.utils import flatten, unquote
from django.core.paginator import Paginator
from django.db import models
from django.http import Http404, HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.urls import reverse
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from foundation.admin.cells import cell, column, heading, label
from foundation.audit.display import changes_of
from foundation.audit.queries import history_of
from foundation.errors import Forbidden
from foundation.records.models import Record
from foundation.records.search import matching
from foundation.ui.templatetags.ui import NOTHING

ENTRIES_A_PAGE = 25


@dataclass(frozen=True, slots=True)
class Section:
    title: str
    facts: list[tuple[str, str]]


@dataclass(frozen=True, slots=True)
class Table:
    title: str
    headings: list[str]
    rows: list[list[str]]


class Rows(admin.TabularInline[Any, Any]):
    """A table of a record's rows. `fields` names fields of the row, or methods of this class."""

    def rows_of(self, record: models.Model) -> Iterable[models.Model]:
        relations = [field for field in self.opts.fields if field.is_relation]
        to_record = [each for each in relations if each.related_model is type(record)]
        parent = next(each for each in to_record if self.fk_name in (None, each.name))
        others = [field.name for field in relations if field is not parent]
        rows = self.model._default_manager.filter(**{parent.name: record})
        return rows.select_related(*others) if others else rows

    def table(self, record: models.Model, currency: str) -> Table:
        names = flatten(self.fields or ())
        return Table(
            capfirst(str(self.verbose_name_plural)),
            [heading(self, name) for name in names],
            [[cell(self, row, name, currency) for name in names] for row in self.rows_of(record)],
        )


class ReadOnlyAdmin(admin.ModelAdmin[Any]):
    """Shows what `visible_to` finds, and changes nothing.

    Declare `view_permission`, `visible_to`, `list_display`, and `fields` or `fieldsets`.
    """

    view_permission: ClassVar[str]
    visible_to: ClassVar[Callable[..., models.QuerySet[Any]]]

    actions = None
    list_per_page = 50
    # Django's own guess joins every relation, and drops the joins that `visible_to` chose.
    list_select_related = ()
    show_facets = admin.ShowFacets.NEVER
    view_template = "admin/record.html"
    # The tables of the read-only page, if they are not `inlines`.
    view_inlines: ClassVar[tuple[type[Rows], ...]] = ()

    def actor(self, request: HttpRequest) -> Any:
        """The site makes the actor, since users and roles live in a package above this one."""
        site: Any = self.admin_site
        return site.actor(request)

    def currency_of(self, record: Any) -> str:
        """The currency of the amounts on a record and its rows."""
        return getattr(record, "currency", "")

    def title_of(self, record: Any) -> str:
        return str(record)

    # Permissions

    def has_module_permission(self, request: HttpRequest) -> bool:
        return self.has_view_permission(request)

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.actor(request).can(self.view_permission)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    # Lists

    def get_queryset(self, request: HttpRequest) -> models.QuerySet[Any]:
        return type(self).visible_to(self.actor(request))

    def get_list_display(self, request: HttpRequest) -> Any:
        names: Any = self.list_display
        return [name if hasattr(self, name) else column(self, name) for name in names]

    def get_search_results(
        self, request: HttpRequest, queryset: models.QuerySet[Any], search_term: str
    ) -> tuple[models.QuerySet[Any], bool]:
        if self.search_fields:
            queryset = queryset.filter(matching(search_term, *self.search_fields))
        return queryset, False

    def lookup_allowed(self, lookup: str, value: str, request: Any = None) -> bool:
        """Only the filters on the page. Django allows any column, a password's hash included."""
        filters: Any = self.list_filter
        names = [each if isinstance(each, str) else each[0] for each in filters]
        tests = ("", "__exact", "__id__exact", "__isnull", "__gte", "__lt")
        return value.isprintable() and lookup in {name + test for name in names for test in tests}

    # One record

    def find(self, request: HttpRequest, object_id: str) -> Any:
        record = self.get_object(request, unquote(object_id))
        if record is None:
            raise Http404
        return record

    def url(self, page: str, *args: UUID | int) -> str:
        return reverse(f"admin:{self.opts.app_label}_{self.opts.model_name}_{page}", args=args)

    def get_view_on_site_url(self, obj: Any = None) -> str | None:
        return obj.get_absolute_url() if hasattr(obj, "get_absolute_url") else None

    def changeform_view(
        self, request: HttpRequest, object_id: str | None = None, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        if object_id is None or request.method == "POST":
            raise Forbidden("read_only", _("You can read this here, but not change it."))

        record = self.find(request, object_id)
        currency = self.currency_of(record)
        inlines: Any = self.view_inlines or self.inlines
        return self.page(
            request,
            self.view_template,
            record,
            sections=list(self._sections(request, record, currency)),
            tables=[rows(self.model, self.admin_site).table(record, currency) for rows in inlines],
        )

    def delete_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        raise Forbidden("read_only", _("This is kept, so it cannot be deleted."))

    def history_view(
        self, request: HttpRequest, object_id: str, extra_context: Any = None
    ) -> HttpResponse:
        record = self.find(request, object_id)
        if not isinstance(record, Record):
            raise Http404

        paginator = Paginator(history_of(record).reverse(), ENTRIES_A_PAGE)
        page = paginator.get_page(request.GET.get("page"))
        entries = [(entry, changes_of(entry)) for entry in page]
        return self.page(
            request, "admin/history.html", record, title=_("History"), page=page, entries=entries
        )

    def page(
        self, request: HttpRequest, template: str, record: Any, status: int = 200, **context: Any
    ) -> HttpResponse:
        common = {
            **self.admin_site.each_context(request),
            "title": capfirst(self.opts.verbose_name),
            "subtitle": self.title_of(record),
            "opts": self.opts,
            "original": record,
            "has_history": isinstance(record, Record),
            "absolute_url": self.get_view_on_site_url(record),
        }
        return TemplateResponse(request, template, {**common, **context}, status=status)

    def _sections(self, request: HttpRequest, record: Any, currency: str) -> Iterator[Section]:
        # What only a form has, such as a new password, has nothing to show.
        entered = {each.name for each in self.opts.get_fields() if each.editable}
        form_only = set(self.form.declared_fields) - entered

        for title, options in self.get_fieldsets(request, record):
            names = [name for name in flatten(options["fields"]) if name not in form_only]
            facts = [(label(self, name), cell(self, record, name, currency)) for name in names]
            if filled := [(name, value) for name, value in facts if value != NOTHING]:
                yield Section(str(title or ""), filled)
