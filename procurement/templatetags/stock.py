"""What a SKU's page shows of the goods that came and those still to come."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django import template
from django.core.paginator import Paginator

from foundation.money.rounding import ZERO, exact
from inventory.models import Sku, Warehouse
from inventory.queries import movements_visible_to, on_hand, warehouses_visible_to
from organization.roles import Permission
from organization.views.session import actor_of
from procurement.queries.receipts import on_order

register = template.Library()

MOVEMENTS_PER_PAGE = 15


@dataclass(frozen=True, slots=True)
class Level:
    warehouse: Warehouse | None
    on_hand: Decimal
    on_order: Decimal


@register.inclusion_tag("inventory/stock.html", takes_context=True)
def stock_levels(context: template.RequestContext, sku: Sku) -> dict[str, Any]:
    actor = actor_of(context.request)
    held, coming = on_hand(sku, actor), on_order(sku, actor)
    warehouses = warehouses_visible_to(actor).filter(pk__in=[pk for pk in held | coming if pk])

    places = {**{each.pk: each for each in warehouses}, None: None}
    levels = [
        Level(place, held.get(pk, ZERO), coming.get(pk, ZERO))
        for pk, place in places.items()
        if held.get(pk) or coming.get(pk)
    ]
    with exact():
        total = Level(None, sum(held.values(), ZERO), sum(coming.values(), ZERO))
    return {"sku": sku, "levels": levels, "total": total}


@register.inclusion_tag("inventory/movements.html", takes_context=True)
def stock_movements(context: template.RequestContext, sku: Sku) -> dict[str, Any]:
    request = context.request
    actor = actor_of(request)
    movements = Paginator(movements_visible_to(actor).filter(sku=sku), MOVEMENTS_PER_PAGE)
    return {
        "sku": sku,
        "page": movements.get_page(request.GET.get("page")),
        "opens_receipts": actor.can(Permission.VIEW_ALL_ORDERS),
        "request": request,
    }
