"""What other apps' pages show of orders."""

from typing import Any

from django import template
from django.db.models import Exists, OuterRef

from inventory.models import Sku
from organization.views.session import actor_of
from procurement.models import OrderLine
from procurement.queries.orders import orders_visible_to
from vendors.models import Vendor

register = template.Library()

RECENT = 10


@register.inclusion_tag("procurement/order_rows.html", takes_context=True)
def orders_of_vendor(context: template.RequestContext, vendor: Vendor) -> dict[str, Any]:
    return {"orders": orders_visible_to(actor_of(context.request)).filter(vendor=vendor)[:RECENT]}


@register.inclusion_tag("procurement/order_rows.html", takes_context=True)
def orders_of_sku(context: template.RequestContext, sku: Sku) -> dict[str, Any]:
    has_sku = Exists(OrderLine.objects.filter(order=OuterRef("pk"), sku=sku))
    return {"orders": orders_visible_to(actor_of(context.request)).filter(has_sku)[:RECENT]}
