"""A SKU's stock. The route is here because what is on order is this app's to say."""

from uuid import UUID

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request

from foundation.api.fields import Number, Reference
from foundation.api.responses import json_response
from foundation.api.serializers import Many, Serializer
from inventory.api import SkuViewSet
from procurement.queries.stock import stock_of


class StockLevelSerializer(Serializer):
    warehouse = Reference(allow_null=True, help_text="Null for goods that go to no warehouse.")
    on_hand = Number()
    on_order = Number()


class StockSerializer(Serializer):
    """In the SKU's own unit, over the companies that you work for."""

    sku = Reference()
    unit = Reference(source="sku.unit", allow_null=True)
    on_hand = Number()
    on_order = Number()
    warehouses = Many(StockLevelSerializer, source="levels")


class StockedSkuViewSet(SkuViewSet):
    __doc__ = SkuViewSet.__doc__

    @extend_schema(responses=StockSerializer)
    @action(["GET"], detail=True)
    def stock(self, request: Request, pk: UUID) -> HttpResponse:
        """What is on hand and on order, by warehouse."""
        return json_response(StockSerializer.render(stock_of(self.find(pk), self.actor)))
