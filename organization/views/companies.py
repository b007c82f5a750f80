"""The settings' first page, and a company's own settings."""

from typing import Any
from uuid import UUID

from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from foundation.records.queries import find
from foundation.ui.editing import edit_page, posted
from foundation.ui.forms import RecordForm, row_forms
from foundation.ui.timeline import events_of
from organization.forms import companies as forms
from organization.models import Company
from organization.queries import companies_visible_to
from organization.roles import Permission
from organization.services.companies import require_all_companies, save_company
from organization.views.session import actor_of


def index(request: HttpRequest) -> HttpResponse:
    companies = companies_visible_to(actor_of(request, Permission.VIEW_USERS))
    return render(request, "organization/settings/index.html", {"companies": companies})


def details(request: HttpRequest, pk: UUID | None = None) -> HttpResponse:
    if not pk:
        require_all_companies(actor_of(request, Permission.CHANGE_SETTINGS))

    company, data = _company(request, pk) if pk else Company(), posted(request)
    first = {"code": "MAIN", "country": company.country}
    addresses = row_forms(forms.AddressForm, data, company.addresses.all(), "addresses", first)
    form = forms.DetailsForm(data, request.FILES or None, instance=company)
    return _page(request, "details", form, addresses=addresses)


def ordering(request: HttpRequest, pk: UUID) -> HttpResponse:
    form = forms.OrderingForm(posted(request), instance=_company(request, pk))
    return _page(request, "ordering", form)


def tolerances(request: HttpRequest, pk: UUID) -> HttpResponse:
    form = forms.TolerancesForm(posted(request), instance=_company(request, pk))
    return _page(request, "tolerances", form)


def logo(request: HttpRequest, pk: UUID) -> FileResponse:
    company = _company(request, pk)
    if not company.logo:
        raise Http404
    return FileResponse(company.logo.open(), content_type="image/png")


def _company(request: HttpRequest, pk: UUID) -> Company:
    return find(companies_visible_to(actor_of(request, Permission.CHANGE_SETTINGS)), pk)


def _page(
    request: HttpRequest, name: str, form: RecordForm[Company], **formsets: Any
) -> HttpResponse:
    actor = actor_of(request)

    def save(company: Company, **rows: Any) -> str:
        save_company(company, actor=actor, **rows)
        forms.save_numbering(form, company, actor)
        forms.save_logo(form, company, actor)
        return reverse(f"settings:{name}", args=[company.pk])

    context = {"title": form.instance.name or _("New company"), "events": events_of(form.instance)}
    return edit_page(request, f"organization/settings/{name}.html", form, save, formsets, **context)
