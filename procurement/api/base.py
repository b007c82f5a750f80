from django.db.models import QuerySet

from foundation.api.views import ApiViewSet
from organization.roles import Permission
from procurement.api.serializers import OrderSerializer
from procurement.models import PurchaseOrder
from procurement.queries.orders import orders_visible_to


class OrderRoutes(ApiViewSet):
    """What a write needs depends on the order and whose it is, so its service decides."""

    model = PurchaseOrder
    serializer_class = OrderSerializer
    read_permission = Permission.VIEW_OWN_ORDERS

    def visible(self) -> QuerySet[PurchaseOrder]:
        return orders_visible_to(self.actor)
