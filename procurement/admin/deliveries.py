from django.contrib import admin
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from foundation.admin.reading import ReadOnlyAdmin
from organization.access import Actor
from organization.roles import Permission
from procurement.models import Delivery
from procurement.queries.orders import orders_visible_to


def _deliveries_of_visible_orders(actor: Actor) -> QuerySet[Delivery]:
    return Delivery.objects.filter(order__in=orders_visible_to(actor)).select_related("order")


@admin.register(Delivery)
class DeliveryAdmin(ReadOnlyAdmin):
    view_permission = Permission.VIEW_OWN_ORDERS
    visible_to = _deliveries_of_visible_orders

    list_display = ("created_at", "order", "kind", "addresses", "state", "finished_at")
    list_filter = ("state", "kind")
    search_fields = ("order__number",)
    ordering = ("-created_at",)
    fields = (*list_display, "problem", "revision", "comment", "requested_by")

    @admin.display(description=_("to"))
    def addresses(self, delivery: Delivery) -> str:
        return ", ".join(recipient.address for recipient in delivery.recipients)

    def get_view_on_site_url(self, obj: Delivery | None = None) -> str | None:
        return obj.order.get_absolute_url() if obj else None
