"""Tax codes, cost centers and exchange rates: a list, a form and a way to delete, for each."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import Any
from uuid import UUID

import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from foundation.records.queries import find
from foundation.records.search import matching
from foundation.ui.doubts import ask_first
from foundation.ui.editing import delete_page, edit_page, posted
from foundation.ui.filters import ArchivableFilters, ListFilters
from foundation.ui.forms import RecordForm, row_forms
from foundation.ui.lists import ListPage
from foundation.ui.tables import RIGHT, ActiveColumn, DayColumn, Table
from foundation.ui.templatetags import ui
from foundation.ui.timeline import events_of
from organization import queries
from organization.access import Actor
from organization.forms import accounting as forms
from organization.models import TaxCode
from organization.roles import Permission
from organization.services import accounting
from organization.views.session import actor_of


def _form_url(record: Any) -> str:
    return reverse(f"settings:{record._meta.model_name}_form", args=[record.pk])


class CostCenterTable(Table):
    name = tables.Column(_("Name"), linkify=lambda record: _form_url(record))
    code = tables.Column(_("Code"))
    is_active = ActiveColumn(_("State"))


class TaxCodeTable(Table):
    name = tables.Column(_("Name"), linkify=lambda record: _form_url(record))
    code = tables.Column(_("Code"))
    rates = tables.Column(_("Rates"), orderable=False, empty_values=())
    is_active = ActiveColumn(_("State"))

    def render_rates(self, record: TaxCode) -> str:
        return " + ".join(map(str, record.components.all()))


class ExchangeRateTable(Table):
    currency = tables.Column(_("Currency"), linkify=lambda record: _form_url(record))
    base_currency = tables.Column(_("Base currency"))
    valid_from = DayColumn(_("Valid from"))
    rate = tables.Column(_("Rate"), attrs=RIGHT)

    def render_rate(self, value: Decimal) -> str:
        return ui.number(value)

    def value_rate(self, value: Decimal) -> Decimal:
        return value


class CodeFilters(ArchivableFilters):
    def filter_by_words(self, records: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
        return records.filter(matching(text, "code", "name"))


class RateFilters(ListFilters):
    def filter_by_words(self, records: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
        return records.filter(matching(text, "currency", "base_currency"))


@dataclass(frozen=True, slots=True, kw_only=True)
class Subject:
    path: str
    form: type[RecordForm[Any]]
    table: type[Table]
    filters: type[ListFilters]
    visible_to: Callable[[Actor], QuerySet[Any]]
    save: Callable[..., object]
    delete: Callable[..., None]
    new: Any
    purpose: Any

    @property
    def model(self) -> Any:
        return self.form._meta.model

    @property
    def name(self) -> str:
        return str(self.model._meta.model_name)

    @property
    def title(self) -> str:
        return str(capfirst(self.model._meta.verbose_name_plural))

    @property
    def url(self) -> str:
        return reverse(f"settings:{self.name}_list")


SUBJECTS = [
    Subject(
        path="tax-codes",
        form=forms.TaxCodeForm,
        table=TaxCodeTable,
        filters=CodeFilters,
        visible_to=queries.tax_codes_visible_to,
        save=accounting.save_tax_code,
        delete=accounting.delete_tax_code,
        new=_("New tax code"),
        purpose=_("A line's tax code says what tax is added to it. Without one, it has none."),
    ),
    Subject(
        path="cost-centers",
        form=forms.CostCenterForm,
        table=CostCenterTable,
        filters=CodeFilters,
        visible_to=queries.cost_centers_visible_to,
        save=accounting.save_cost_center,
        delete=accounting.delete_cost_center,
        new=_("New cost center"),
        purpose=_("A cost center says who bears a cost. Budgets and approval rules can follow it."),
    ),
    Subject(
        path="exchange-rates",
        form=forms.ExchangeRateForm,
        table=ExchangeRateTable,
        filters=RateFilters,
        visible_to=queries.exchange_rates_visible_to,
        save=accounting.save_exchange_rate,
        delete=accounting.delete_exchange_rate,
        new=_("New exchange rate"),
        purpose=_("An order in another currency takes the latest rate that is valid on its date."),
    ),
]


class SubjectList(ListPage):
    template_name = "organization/settings/list.html"

    def setup(self, request: HttpRequest, *args: Any, **kwargs: Any) -> None:
        super().setup(request, *args, **kwargs)
        self.subject: Subject = kwargs["subject"]
        self.table, self.filters = self.subject.table, self.subject.filters

    def records(self) -> QuerySet[Any]:
        return self.subject.visible_to(actor_of(self.request, Permission.CHANGE_SETTINGS))


def subject_form(request: HttpRequest, subject: Subject, pk: UUID | None = None) -> HttpResponse:
    actor, data = actor_of(request, Permission.CHANGE_SETTINGS), posted(request)
    record = find(subject.visible_to(actor), pk) if pk else subject.model()

    def save(record: Any, **rows: Any) -> str:
        if isinstance(form, forms.ExchangeRateForm):
            ask_first(form, list(form.doubts()))
        subject.save(record, actor=actor, **rows)
        return subject.url

    formsets = {}
    if isinstance(record, TaxCode):
        rows, first = record.components.all(), {"name": _("Tax")}
        formsets["components"] = row_forms(forms.TaxComponentForm, data, rows, "components", first)

    context = {"subject": subject, "title": str(record) if pk else subject.new}
    form, template = subject.form(data, instance=record), "organization/settings/form.html"
    if not pk:
        form.fields.pop("is_active", None)
    return edit_page(request, template, form, save, formsets, events=events_of(record), **context)


def subject_delete(request: HttpRequest, subject: Subject, pk: UUID) -> HttpResponse:
    actor = actor_of(request, Permission.CHANGE_SETTINGS)
    record = find(subject.visible_to(actor), pk)
    delete = partial(subject.delete, pk, actor=actor)
    return delete_page(request, record, delete, back=_form_url(record), then=subject.url)
