"""How an invoice shows in a row, and what other apps' pages show of invoices."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any
from urllib.parse import urlencode

from django import template
from django.utils.safestring import SafeString

from foundation.ui.templatetags import ui
from invoices.models import Invoice
from invoices.queries.invoices import invoices_visible_to, of_order
from invoices.queries.payable import Payable, payables_of
from invoices.views.standing import Standing, payment_kind, reasons_held, standing_of
from organization.roles import Permission
from organization.views.session import actor_of
from procurement.models import PurchaseOrder, Status
from vendors.models import Vendor

register = template.Library()
register.filter(reasons_held)
register.filter(payment_kind)

SHOWN = 10


@register.simple_tag
def invoice_badge(invoice: Invoice, payable: Payable | None = None) -> SafeString:
    standing = standing_of(invoice, payable)
    look = Standing.PAID if standing == Standing.CREDITED else standing
    return ui.badge(look, str(standing.label))


@register.filter
def with_payables(invoices: Iterable[Invoice]) -> list[tuple[Invoice, Payable]]:
    rows = list(invoices)
    payables = payables_of(rows)
    return [(each, payables[each.pk]) for each in rows]


@register.filter
def signed(amount: Decimal, invoice: Invoice) -> str:
    """Among invoices, a credit note's figures show as negative."""
    return ui.money(invoice.sign * amount, invoice.currency)


@register.inclusion_tag("invoices/related.html", takes_context=True)
def order_invoices(context: template.RequestContext, order: PurchaseOrder) -> dict[str, Any]:
    actor = actor_of(context.request)
    invoices = of_order(invoices_visible_to(actor), order)
    is_billable = order.is_issued and order.status != Status.CANCELLED
    return {
        "invoices": invoices[:SHOWN],
        "count": invoices.count(),
        "query": f"order={order.pk}",
        "may_enter": actor.can(Permission.ENTER_INVOICES) and is_billable,
    }


@register.inclusion_tag("invoices/related.html", takes_context=True)
def vendor_invoices(context: template.RequestContext, vendor: Vendor) -> dict[str, Any]:
    actor = actor_of(context.request)
    invoices = invoices_visible_to(actor).filter(vendor=vendor)
    return {
        "invoices": invoices[:SHOWN],
        "count": invoices.count(),
        "query": urlencode({"vendor": vendor.code}),
        "may_enter": actor.can(Permission.ENTER_INVOICES),
    }
