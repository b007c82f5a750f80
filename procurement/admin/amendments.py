from django.contrib import admin
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from foundation.admin.reading import ReadOnlyAdmin
from organization.access import Actor
from organization.roles import Permission
from procurement.amending.difference import sentences_of
from procurement.models import Amendment
from procurement.queries.orders import orders_visible_to


def _amendments_of_visible_orders(actor: Actor) -> QuerySet[Amendment]:
    amendments = Amendment.objects.filter(order__in=orders_visible_to(actor))
    return amendments.select_related("order", "created_by")


@admin.register(Amendment)
class AmendmentAdmin(ReadOnlyAdmin):
    view_permission = Permission.VIEW_OWN_ORDERS
    visible_to = _amendments_of_visible_orders

    list_display = ("order", "revision", "state", "total_before", "total_after", "created_at")
    list_filter = ("state",)
    search_fields = ("order__number", "reason")
    ordering = ("-id",)
    fields = (*list_display, "created_by", "decided_at", "reason", "difference")

    def currency_of(self, record: Amendment) -> str:
        return record.order.currency

    def title_of(self, record: Amendment) -> str:
        return f"{record.order}, {record}"

    def get_view_on_site_url(self, obj: Amendment | None = None) -> str | None:
        return obj.order.get_absolute_url() if obj else None

    @admin.display(description=_("difference"))
    def difference(self, amendment: Amendment) -> str:
        return "\n".join(sentences_of(amendment, for_supplier=False))
