from functools import partial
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
from foundation.ui.editing import delete_page, edit_page, posted, toggle_archived
from foundation.ui.filters import ArchivableFilters
from foundation.ui.lists import ListPage
from foundation.ui.tables import MINOR, ActiveColumn, Table
from foundation.ui.timeline import events_of
from foundation.ui.typeahead import suggestions
from inventory import services
from inventory.forms import PriceForm, SkuForm
from inventory.models import Sku, VendorPrice
from inventory.queries import prices_visible_to, search_skus, skus_visible_to, units_visible_to
from organization.access import Actor
from organization.queries import companies_of
from organization.roles import Permission
from organization.views.session import actor_of


class SkuTable(Table):
    name = tables.Column(_("Name"), linkify=True)
    code = tables.Column(_("Code"))
    description = tables.Column(_("Description"), visible=False)
    unit = tables.Column(_("Unit"), accessor="unit__code", attrs=MINOR)
    tax_code = tables.Column(_("Tax code"), accessor="tax_code__code", attrs=MINOR)
    account_code = tables.Column(_("Account code"), attrs=MINOR)
    commodity_code = tables.Column(_("Commodity code"), visible=False)
    is_active = ActiveColumn(_("State"))


class SkuFilters(ArchivableFilters):
    search = staticmethod(search_skus)


class SkuList(ListPage):
    table = SkuTable
    filters = SkuFilters
    template_name = "inventory/sku_list.html"

    def records(self) -> QuerySet[Sku]:
        return skus_visible_to(actor_of(self.request, Permission.VIEW_SKUS)).order_by(
            "name", "code"
        )

    def actions(self) -> list[BulkAction]:
        actor = actor_of(self.request)
        may_change = actor.can(Permission.CHANGE_SKUS)
        return archiving(partial(services.save_sku, actor=actor)) if may_change else []


def sku_detail(request: HttpRequest, pk: UUID) -> HttpResponse:
    actor = actor_of(request)
    sku = find(skus_visible_to(actor), pk)
    context = {
        "sku": sku,
        "prices": prices_visible_to(actor).filter(sku=sku),
        "events": events_of(sku),
    }
    return render(request, "inventory/sku_detail.html", context)


def sku_form(request: HttpRequest, pk: UUID | None = None) -> HttpResponse:
    actor = actor_of(request, Permission.CHANGE_SKUS)
    sku = find(skus_visible_to(actor), pk) if pk else Sku()

    def save(sku: Sku) -> str:
        _add_new_unit(sku, actor)
        return services.save_sku(sku, actor=actor).get_absolute_url()

    form = SkuForm(posted(request), instance=sku)
    return edit_page(request, "inventory/sku_form.html", form, save, units=units_visible_to(actor))


@require_POST
def sku_archive(request: HttpRequest, pk: UUID) -> HttpResponse:
    actor = actor_of(request)
    sku = find(skus_visible_to(actor), pk)
    return toggle_archived(request, sku, partial(services.save_sku, actor=actor))


def sku_delete(request: HttpRequest, pk: UUID) -> HttpResponse:
    actor = actor_of(request, Permission.CHANGE_SKUS)
    sku = find(skus_visible_to(actor), pk)
    return delete_page(
        request,
        sku,
        partial(services.delete_sku, pk, actor=actor),
        back=sku.get_absolute_url(),
        then=reverse("skus:list"),
        archive_url=reverse("skus:archive", args=[pk]),
    )


def price_form(request: HttpRequest, pk: UUID, price_id: UUID | None = None) -> HttpResponse:
    actor = actor_of(request, Permission.CHANGE_SKUS)
    sku = find(skus_visible_to(actor), pk)
    if price_id:
        price = find(prices_visible_to(actor).filter(sku=sku), price_id)
    else:
        currency = companies_of(actor).values_list("currency", flat=True).first()
        price = VendorPrice(sku=sku, currency=currency or "")

    def save(price: VendorPrice) -> str:
        _add_new_unit(price, actor)
        services.save_vendor_price(price, actor=actor)
        return sku.get_absolute_url()

    form = PriceForm(posted(request), instance=price)
    context = {"sku": sku, "units": units_visible_to(actor), "events": events_of(price)}
    return edit_page(request, "inventory/price_form.html", form, save, None, **context)


def price_delete(request: HttpRequest, pk: UUID, price_id: UUID) -> HttpResponse:
    actor = actor_of(request, Permission.CHANGE_SKUS)
    price = find(prices_visible_to(actor).filter(sku=pk), price_id)
    delete = partial(services.delete_vendor_price, price_id, actor=actor)
    sku_url = price.sku.get_absolute_url()
    return delete_page(request, price, delete, back=sku_url, then=sku_url)


def suggest_skus(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("q", "")
    found = search_skus(skus_visible_to(actor_of(request, Permission.VIEW_SKUS)), text)
    return suggestions(found, text, lambda sku: sku.code)


def _add_new_unit(record: Sku | VendorPrice, actor: Actor) -> None:
    if record.unit and record.unit._state.adding:
        services.save_unit(record.unit, actor=actor)
