from typing import Any

from django import template
from django.conf import settings

from organization.roles import Permission
from organization.views.session import actor_of
from procurement.models import PurchaseOrder, Status
from procurement.queries.suppliers import date_changes, standing_response

register = template.Library()


@register.inclusion_tag("procurement/detail/supplier.html", takes_context=True)
def supplier_response(context: template.RequestContext, order: PurchaseOrder) -> dict[str, Any]:
    """The supplier's answer to the present revision, and the state of its link."""
    if not order.ordered_at:
        return {}

    response = standing_response(order)
    return {
        "order": order,
        "is_open": order.status == Status.ORDERED,
        "response": response,
        "changes": date_changes(order, response) if response else [],
        "link": order.supplier_links.last(),
        "has_links": bool(settings.SUPPLIER_LINK_DAYS),
        "may_act": actor_of(context.request).can(Permission.MANAGE_ORDERS),
        "csrf_token": context.get("csrf_token"),
    }
