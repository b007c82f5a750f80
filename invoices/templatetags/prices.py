"""What a SKU's page shows of the prices paid for it."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import template

from foundation.money.rounding import HUNDRED, exact
from inventory.models import Sku
from invoices.queries.prices import purchases_invoiced
from organization.views.session import actor_of
from procurement.queries.prices import Purchase, purchases_ordered

register = template.Library()

SHOWN = 24


@register.inclusion_tag("inventory/prices_paid.html", takes_context=True)
def prices_paid(context: template.RequestContext, sku: Sku) -> dict[str, Any]:
    """From invoices, or from orders where there is no invoice that this person may see."""
    actor = actor_of(context.request)
    invoiced = purchases_invoiced(sku, actor, limit=SHOWN)
    purchases = invoiced or purchases_ordered(sku, actor, limit=SHOWN)

    rows = [(each, _rise(each, purchases[index + 1 :])) for index, each in enumerate(purchases)]
    return {"sku": sku, "rows": rows, "is_invoiced": bool(invoiced)}


def _rise(purchase: Purchase, earlier: Sequence[Purchase]) -> Decimal | None:
    """In percent, since the last purchase in the same currency."""
    last = next((each for each in earlier if each.currency == purchase.currency), None)
    if last is None or not last.price:
        return None
    with exact():
        return round((purchase.price - last.price) * HUNDRED / last.price, 1)
