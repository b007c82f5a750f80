from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from foundation.admin.editing import CodedAdmin, EditableRows, ServiceAdmin
from organization import queries
from organization.models import CostCenter, ExchangeRate, TaxCode, TaxComponent
from organization.roles import Permission
from organization.services import accounting


class SettingsAdmin(ServiceAdmin):
    view_permission = Permission.VIEW_SETTINGS
    change_permission = Permission.CHANGE_SETTINGS


@admin.register(CostCenter)
class CostCenterAdmin(SettingsAdmin, CodedAdmin):
    visible_to = queries.cost_centers_visible_to
    save_service = accounting.save_cost_center
    delete_service = accounting.delete_cost_center

    fields = ("code", "name", "is_active")


class Components(EditableRows):
    model = TaxComponent
    fields = ("name", "rate")
    min_num = 1
    max_num = accounting.MAX_COMPONENTS


@admin.register(TaxCode)
class TaxCodeAdmin(SettingsAdmin, CodedAdmin):
    visible_to = queries.tax_codes_visible_to
    save_service = accounting.save_tax_code
    delete_service = accounting.delete_tax_code

    list_display = ("code", "name", "rates", "is_active")
    fields = ("code", "name", "category", "is_active")
    inlines = (Components,)

    @admin.display(description=_("components"))
    def rates(self, tax_code: TaxCode) -> str:
        return " + ".join(str(component) for component in tax_code.components.all())


@admin.register(ExchangeRate)
class ExchangeRateAdmin(SettingsAdmin):
    visible_to = queries.exchange_rates_visible_to
    save_service = accounting.save_exchange_rate
    delete_service = accounting.delete_exchange_rate

    list_display = fields = ("currency", "base_currency", "rate", "valid_from")
    list_filter = ("currency", "base_currency")
