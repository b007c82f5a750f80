from functools import partial
from typing import Any
from uuid import UUID

import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from foundation.records.queries import find
from foundation.ui.bulk import BulkAction, archiving
from foundation.ui.doubts import ask_first
from foundation.ui.editing import delete_page, edit_page, posted, toggle_archived
from foundation.ui.filters import ArchivableFilters
from foundation.ui.forms import row_forms
from foundation.ui.lists import ListPage
from foundation.ui.tables import MINOR, ActiveColumn, Table
from foundation.ui.timeline import events_of
from foundation.ui.typeahead import suggestions
from organization.roles import Permission
from organization.views.session import actor_of
from vendors.forms import AddressForm, AdminVendorForm, ContactForm, VendorForm
from vendors.models import Vendor
from vendors.queries import search_vendors, vendors_visible_to
from vendors.services import delete_vendor, require_unmerged, save_vendor
from vendors.twins import twins_with_reasons, vendor_doubts
from vendors.views.banking import accounts_of
from vendors.views.terms import terms_context

_VERBS = {
    "bank_account_proposed": _("proposed the bank account"),
    "bank_account_confirmed": _("confirmed the bank account"),
    "bank_account_rejected": _("rejected the bank account"),
    "bank_account_retired": _("retired the bank account"),
    "merged": _("merged it into another vendor"),
    "absorbed": _("merged another vendor into it"),
}
_TWINS_SHOWN = 5


class VendorTable(Table):
    name = tables.Column(_("Name"), linkify=True)
    code = tables.Column(_("Code"))
    legal_name = tables.Column(_("Legal name"), visible=False)
    tax_id = tables.Column(_("Tax ID"), visible=False)
    email = tables.Column(_("Email"), attrs=MINOR)
    phone = tables.Column(_("Phone"), visible=False)
    country = tables.Column(_("Country"), attrs=MINOR)
    currency = tables.Column(_("Currency"), attrs=MINOR)
    payment_summary = tables.Column(_("Payment terms"), orderable=False, attrs=MINOR)
    is_active = ActiveColumn(_("State"))


class VendorFilters(ArchivableFilters):
    search = staticmethod(search_vendors)


class VendorList(ListPage):
    table = VendorTable
    filters = VendorFilters
    template_name = "vendors/list.html"

    def records(self) -> QuerySet[Vendor]:
        actor = actor_of(self.request, Permission.VIEW_VENDORS)
        return vendors_visible_to(actor).order_by("name", "code")

    def actions(self) -> list[BulkAction]:
        actor = actor_of(self.request)
        may_change = actor.can(Permission.CHANGE_VENDORS)
        return archiving(partial(save_vendor, actor=actor)) if may_change else []


def vendor_detail(request: HttpRequest, pk: UUID) -> HttpResponse:
    actor = actor_of(request)
    vendor = find(vendors_visible_to(actor), pk)

    events = events_of(vendor, _VERBS)
    for event in events:
        if "ending" in event.entry.details:
            event.subject = _("ending in %s") % event.entry.details["ending"]

    context = {"vendor": vendor, "events": events}
    if vendor.merged_into:
        return render(request, "vendors/merged.html", context)

    context |= {
        "accounts": accounts_of(vendor, actor),
        "twins": twins_with_reasons(vendor)[:_TWINS_SHOWN],
        "former_names": [each.with_code for each in vendor.merged_vendors.all()],
    }
    return render(request, "vendors/detail.html", context)


def vendor_form(request: HttpRequest, pk: UUID | None = None) -> HttpResponse:
    actor = actor_of(request, Permission.CHANGE_VENDORS)
    vendor = find(vendors_visible_to(actor), pk) if pk else Vendor()
    require_unmerged(vendor)
    if request.method == "GET" and "payment_terms" in request.GET:
        return render(request, "vendors/understood.html", terms_context(vendor, request.GET))
    data = posted(request)

    def save(vendor: Vendor, **rows: Any) -> str:
        ask_first(form, vendor_doubts(vendor))
        return save_vendor(vendor, actor=actor, **rows).get_absolute_url()

    formsets = {
        "addresses": row_forms(AddressForm, data, vendor.addresses.all(), "addresses"),
        "contacts": row_forms(ContactForm, data, vendor.contacts.all(), "contacts"),
    }
    form_class = AdminVendorForm if actor.can(Permission.CHANGE_SETTINGS) else VendorForm
    terms = terms_context(vendor, data)
    form = form_class(data, instance=vendor)
    return edit_page(request, "vendors/form.html", form, save, formsets, **terms)


@require_POST
def vendor_archive(request: HttpRequest, pk: UUID) -> HttpResponse:
    actor = actor_of(request)
    vendor = find(vendors_visible_to(actor), pk)
    return toggle_archived(request, vendor, partial(save_vendor, actor=actor))


def vendor_delete(request: HttpRequest, pk: UUID) -> HttpResponse:
    actor = actor_of(request, Permission.CHANGE_VENDORS)
    vendor = find(vendors_visible_to(actor), pk)
    return delete_page(
        request,
        vendor,
        partial(delete_vendor, pk, actor=actor),
        back=vendor.get_absolute_url(),
        then=reverse("vendors:list"),
        archive_url=reverse("vendors:archive", args=[pk]),
    )


def suggest_vendors(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("q", "")
    found = search_vendors(vendors_visible_to(actor_of(request, Permission.VIEW_VENDORS)), text)
    return suggestions(found, text, lambda vendor: vendor.code)
