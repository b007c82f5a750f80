from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from foundation.admin.editing import CodedAdmin, ServiceAdmin
from foundation.admin.reading import ReadOnlyAdmin
from foundation.money.formats import format_money
from inventory import queries, services
from inventory.models import Sku, StockMovement, Unit, VendorPrice, Warehouse
from organization.roles import Permission


class CatalogAdmin(ServiceAdmin):
    view_permission = Permission.VIEW_SKUS
    change_permission = Permission.CHANGE_SKUS


@admin.register(Sku)
class SkuAdmin(CatalogAdmin, CodedAdmin):
    visible_to = queries.skus_visible_to
    save_service = services.save_sku
    delete_service = services.delete_sku

    list_display = ("code", "name", "unit", "tax_code", "is_active")
    fields = (
        *("code", "name", "description", "unit", "tax_code"),
        *("account_code", "commodity_code", "standard_price", "currency", "is_active"),
    )


@admin.register(Unit)
class UnitAdmin(CatalogAdmin, CodedAdmin):
    visible_to = queries.units_visible_to
    save_service = services.save_unit
    delete_service = services.delete_unit

    fields = ("code", "name", "un_code", "is_active")


@admin.register(Warehouse)
class WarehouseAdmin(CatalogAdmin, CodedAdmin):
    visible_to = queries.warehouses_visible_to
    save_service = services.save_warehouse
    delete_service = services.delete_warehouse

    list_display = fields = ("code", "name", "location", "is_active")


@admin.register(VendorPrice)
class VendorPriceAdmin(CatalogAdmin):
    visible_to = queries.prices_visible_to
    save_service = services.save_vendor_price
    delete_service = services.delete_vendor_price

    list_display = ("sku", "vendor", "part_number", "unit", "pack_size", "pack_price")
    search_fields = ("sku__code", "sku__name", "vendor__code", "vendor__name", "part_number")
    fields = ("sku", "vendor", "part_number", "unit", "pack_size", "price", "currency")

    @admin.display(description=_("price"))
    def pack_price(self, price: VendorPrice) -> str:
        return format_money(price.price, price.currency)


@admin.register(StockMovement)
class StockMovementAdmin(ReadOnlyAdmin):
    view_permission = Permission.VIEW_SKUS
    visible_to = queries.movements_visible_to

    list_display = ("moved_on", "sku", "quantity", "warehouse", "batch", "source", "company")
    list_filter = ("moved_on",)
    search_fields = ("sku__code", "sku__name", "warehouse__code", "batch", "source")
    fields = list_display
