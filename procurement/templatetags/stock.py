"""What a SKU's page shows of the goods that came and those still to come."""

from typing import Any

from django import template
from django.core.paginator import Paginator

from inventory.models import Sku
from inventory.queries import movements_visible_to
from organization.roles import Permission
from organization.views.session import actor_of
from procurement.queries.stock import stock_of

register = template.Library()

MOVEMENTS_PER_PAGE = 15


@register.inclusion_tag("inventory/stock.html", takes_context=True)
def stock_levels(context: template.RequestContext, sku: Sku) -> dict[str, Any]:
    return {"sku": sku, "stock": stock_of(sku, actor_of(context.request))}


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
