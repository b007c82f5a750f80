"""Read-only: invoices and payments change on their own pages, where matching can be seen."""

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from foundation.admin.reading import ReadOnlyAdmin, Rows
from invoices.models import Invoice, InvoiceLine, Payment
from invoices.queries.invoices import invoices_visible_to, orders_of, search_invoices
from invoices.queries.payments import payments_visible_to
from organization.roles import Permission
from procurement.admin.approvals import BY_COMPANY


class InvoiceLines(Rows):
    model = InvoiceLine
    fields = (
        *("position", "kind", "order_line", "description", "quantity", "unit", "unit_price"),
        *("net", "tax"),
    )


class Payments(Rows):
    model = Payment
    fk_name = "invoice"
    fields = ("paid_on", "amount", "discount", "credit_note", "reference", "reversed_at")


@admin.register(Invoice)
class InvoiceAdmin(ReadOnlyAdmin):
    view_permission = Permission.VIEW_INVOICES
    visible_to = invoices_visible_to

    list_display = ("name", "kind", "vendor", "issue_date", "state", "total", "outstanding")
    list_filter = ("match_status", "kind", BY_COMPANY)
    search_fields = ("number",)
    inlines = (InvoiceLines, Payments)
    fieldsets = (
        (
            None,
            {
                "fields": (
                    *("number", "kind", "company", "vendor", "issue_date", "orders", "credits"),
                    *("replaces", "cost_center", "comment", "source", "entered_by", "voided_at"),
                )
            },
        ),
        (
            _("Matching"),
            {
                "fields": (
                    "state",
                    "findings",
                    "awaits_approval",
                    "accepted_by",
                    "acceptance_reason",
                )
            },
        ),
        (_("Money"), {"fields": ("subtotal", "tax", "total", "prepaid", "rounding", "amount_due")}),
        (
            _("Payment"),
            {
                "fields": (
                    *("outstanding", "due_date", "discount_until", "early_discount"),
                    *("is_advance", "advance_used", "advance_deducted", "payee_settled_by"),
                )
            },
        ),
        (
            _("As the document says"),
            {
                "fields": (
                    *("order_reference", "seller_name", "seller_ids", "buyer_name", "buyer_ids"),
                    *("bank_accounts", "payment_reference", "custom_attributes"),
                )
            },
        ),
    )

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Invoice], search_term: str
    ) -> tuple[QuerySet[Invoice], bool]:
        return search_invoices(queryset, search_term), False

    @admin.display(description=_("number"), ordering="number")
    def name(self, invoice: Invoice) -> str:
        return str(invoice)

    @admin.display(description=_("state"), ordering="match_status")
    def state(self, invoice: Invoice) -> str:
        return str(_("Void")) if invoice.is_void else invoice.get_match_status_display()

    @admin.display(description=_("orders"))
    def orders(self, invoice: Invoice) -> list[str]:
        return [order.number for order in orders_of(invoice)]

    @admin.display(description=_("discrepancies"))
    def findings(self, invoice: Invoice) -> str:
        return "\n".join(each.message for each in invoice.discrepancies)


@admin.register(Payment)
class PaymentAdmin(ReadOnlyAdmin):
    view_permission = Permission.VIEW_INVOICES
    visible_to = payments_visible_to

    list_display = ("paid_on", "invoice", "vendor", "amount", "credit_note", "reversed_at")
    list_filter = ("paid_on", BY_COMPANY)
    search_fields = ("invoice__number", "invoice__vendor__name", "reference")
    fields = (
        *("paid_on", "company", "invoice", "vendor", "amount", "discount", "credit_note"),
        *("method", "reference", "bank_account", "created_by", "reversed_at", "reversal_reason"),
        "carried_from",
    )

    @admin.display(description=_("vendor"), ordering="invoice__vendor__name")
    def vendor(self, payment: Payment) -> str:
        return str(payment.invoice.vendor or "")
