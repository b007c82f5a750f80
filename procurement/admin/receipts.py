from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from foundation.admin.reading import ReadOnlyAdmin, Rows
from organization.roles import Permission
from procurement.admin.approvals import BY_COMPANY
from procurement.models import Receipt, ReceiptLine
from procurement.queries.receipts import receipts_visible_to, search_receipts


class ReceiptLines(Rows):
    model = ReceiptLine
    fields = ("position", "order_line", "item", "quantity", "unit", "warehouse", "batch", "comment")

    @admin.display(description=_("description"))
    def item(self, line: ReceiptLine) -> str:
        return line.order_line.description

    @admin.display(description=_("unit"))
    def unit(self, line: ReceiptLine) -> str:
        return line.order_line.unit


@admin.register(Receipt)
class ReceiptAdmin(ReadOnlyAdmin):
    view_permission = Permission.VIEW_RECEIPTS
    visible_to = receipts_visible_to

    list_display = ("number", "kind", "order", "company", "received_on", "delivery_note")
    list_filter = ("kind", BY_COMPANY)
    search_fields = ("number",)
    fields = (*list_display, "comment", "created_by", "created_at")
    inlines = (ReceiptLines,)

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Receipt], search_term: str
    ) -> tuple[QuerySet[Receipt], bool]:
        return search_receipts(queryset, search_term), False
