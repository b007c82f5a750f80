"""What other apps' pages show of the inventory."""

from typing import Any

from django import template

from inventory.queries import prices_visible_to
from organization.views.session import actor_of
from vendors.models import Vendor

register = template.Library()

MAX_PRICES_SHOWN = 100


@register.inclusion_tag("inventory/vendor_prices.html", takes_context=True)
def vendor_prices(context: template.RequestContext, vendor: Vendor) -> dict[str, Any]:
    prices = prices_visible_to(actor_of(context.request)).filter(vendor=vendor)
    return {"prices": prices.order_by("sku__name")[:MAX_PRICES_SHOWN], "count": prices.count()}
