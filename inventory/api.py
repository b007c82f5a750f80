"""REST routes for SKUs, units, warehouses, vendor prices and stock movements."""

import django_filters
from django.db.models import QuerySet
from django.http import HttpResponse
from rest_framework.request import Request

from foundation.api.fields import Id, Money, Number, Reference, Text
from foundation.api.filters import AnyCaseFilter, CodedFilters, RecordFilters, SearchFilter
from foundation.api.paging import Numbered
from foundation.api.records import RecordViewSet
from foundation.api.serializers import CODED_FIELDS, RECORD_FIELDS, Serializer
from foundation.api.views import ApiViewSet
from inventory import queries, services
from inventory.models import Sku, StockMovement, Unit, VendorPrice, Warehouse
from organization.roles import Permission
from vendors.filters import VendorCodeFilter


class InventoryViewSet(RecordViewSet):
    filterset_class: type[RecordFilters] = CodedFilters
    read_permission = Permission.VIEW_SKUS
    write_permission = Permission.CHANGE_SKUS


class SkuSerializer(Serializer):
    class Meta:
        model = Sku
        fields = (
            *CODED_FIELDS,
            "description",
            "unit",
            "tax_code",
            "account_code",
            "commodity_code",
            "standard_price",
            "currency",
        )


class SkuFilters(CodedFilters):
    search = SearchFilter(queries.search_skus)


class SkuViewSet(InventoryViewSet):
    """What is bought again and again. Naming one on an order line prefills the line."""

    model = Sku
    serializer_class = SkuSerializer
    filterset_class = SkuFilters
    save_service = services.save_sku
    delete_service = services.delete_sku

    def visible(self) -> QuerySet[Sku]:
        return queries.skus_visible_to(self.actor)


class UnitSerializer(Serializer):
    class Meta:
        model = Unit
        fields = (*CODED_FIELDS, "un_code")


class UnitViewSet(InventoryViewSet):
    """What SKUs are counted and sold in."""

    model = Unit
    serializer_class = UnitSerializer
    save_service = services.save_unit
    delete_service = services.delete_unit

    def visible(self) -> QuerySet[Unit]:
        return queries.units_visible_to(self.actor)


class WarehouseSerializer(Serializer):
    class Meta:
        model = Warehouse
        fields = (*CODED_FIELDS, "location")


class WarehouseViewSet(InventoryViewSet):
    """Where order lines are delivered."""

    model = Warehouse
    serializer_class = WarehouseSerializer
    save_service = services.save_warehouse
    delete_service = services.delete_warehouse

    def visible(self) -> QuerySet[Warehouse]:
        return queries.warehouses_visible_to(self.actor)


class VendorPriceSerializer(Serializer):
    price = Money(required=True, help_text="For one pack, without tax.")

    class Meta:
        model = VendorPrice
        fields = (
            *RECORD_FIELDS,
            *("sku", "vendor", "part_number", "unit", "pack_size", "price", "currency"),
        )

    def currency_of(self, instance: VendorPrice) -> str:
        return instance.currency


class VendorPriceFilters(RecordFilters):
    sku = AnyCaseFilter("sku__code")
    vendor = VendorCodeFilter("vendor")
    part_number = AnyCaseFilter()
    currency = AnyCaseFilter()


class VendorPriceViewSet(InventoryViewSet):
    """How one vendor sells one SKU. It prefills new order lines, and never changes old ones."""

    model = VendorPrice
    serializer_class = VendorPriceSerializer
    filterset_class = VendorPriceFilters
    save_service = services.save_vendor_price
    delete_service = services.delete_vendor_price

    def visible(self) -> QuerySet[VendorPrice]:
        return queries.prices_visible_to(self.actor)


class StockMovementSerializer(Serializer):
    quantity = Number(help_text="In the SKU's own unit. Negative for goods that went back.")
    unit = Reference(source="sku.unit", allow_null=True)
    source = Text(help_text="The number of the receipt or return.")  # type: ignore[assignment]
    source_id = Id(help_text="Its id.")

    class Meta:
        model = StockMovement
        fields = (
            *("company", "sku", "warehouse", "quantity", "unit", "batch", "moved_on"),
            *("source", "source_id"),
        )


class StockMovementFilters(django_filters.FilterSet):
    company = AnyCaseFilter("company__code")
    sku = AnyCaseFilter("sku__code")
    warehouse = AnyCaseFilter("warehouse__code")
    batch = AnyCaseFilter()
    source_id = django_filters.UUIDFilter()
    moved_on_from = django_filters.DateFilter("moved_on", lookup_expr="gte")
    moved_on_to = django_filters.DateFilter("moved_on", lookup_expr="lte")


class MovementPaging(Numbered):
    ordering = ("-id",)


class StockMovementViewSet(ApiViewSet):
    """What receipts and returns moved in and out, newest first."""

    model = StockMovement
    serializer_class = StockMovementSerializer
    filterset_class = StockMovementFilters
    pagination_class = MovementPaging
    read_permission = Permission.VIEW_SKUS

    def list(self, request: Request) -> HttpResponse:
        movements = queries.movements_visible_to(self.actor)
        return self.answer_page(movements, StockMovementSerializer.render)
