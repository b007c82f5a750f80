"""What pages show of orders, above all those of other apps."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django import template
from django.db.models import Exists, OuterRef
from django.utils.translation import gettext as _

from foundation.ui.templatetags.ui import day
from inventory.models import Sku
from organization.models import CustomField, FieldType
from organization.views.session import actor_of
from procurement.drafting.custom import has_type
from procurement.models import OrderLine, PurchaseOrder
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


@register.simple_tag
def custom_values(
    order: PurchaseOrder, level: str, values: Mapping[str, str]
) -> list[tuple[str, str]]:
    """Labels and values: the form's fields in the form's order, and then any others."""
    defined = order.custom_form.field_list if order.custom_form else []
    fields = {field.name: field for field in defined if field.level == level}
    return [
        *(
            (str(each), _shown(each, values[name]))
            for name, each in fields.items()
            if values.get(name)
        ),
        *((name, value) for name, value in values.items() if name not in fields),
    ]


def _shown(field: CustomField, value: str) -> str:
    """A value from before the field had its type is shown as it is."""
    if not has_type(value, field.type):
        return value
    if field.type == FieldType.BOOLEAN:
        return _("Yes") if value[0] in "tTyY" else _("No")
    return day(date.fromisoformat(value)) if field.type == FieldType.DATE else value
