from collections.abc import Collection
from uuid import UUID

from django.db.models import QuerySet, Window
from django.db.models.functions import RowNumber

from inventory.models import Sku
from invoices.models import InvoiceKind, InvoiceLine
from invoices.queries.invoices import invoices_visible_to
from organization.access import Actor
from procurement.models import OrderLine
from procurement.queries.prices import Purchase

_NEWEST_FIRST = ("-invoice__issue_date", "-invoice__created_at", "position")


def purchases_invoiced(sku: Sku, actor: Actor, *, limit: int) -> list[Purchase]:
    """Newest first."""
    lines = _lines_paid(actor).filter(order_line__sku=sku).order_by(*_NEWEST_FIRST)
    return [_purchase(line, line.order_line) for line in lines[:limit] if line.order_line]


def last_purchases(sku_ids: Collection[UUID], actor: Actor) -> dict[UUID, Purchase]:
    """The newest for each SKU that has one, in one query."""
    recency = Window(RowNumber(), partition_by="order_line__sku", order_by=_NEWEST_FIRST)
    lines = _lines_paid(actor).filter(order_line__sku__in=sku_ids).annotate(recency=recency)
    return {
        line.order_line.sku_id: _purchase(line, line.order_line)
        for line in lines.filter(recency=1)
        if line.order_line and line.order_line.sku_id
    }


def _lines_paid(actor: Actor) -> QuerySet[InvoiceLine]:
    """An invoice that is held or void says nothing of what was paid."""
    invoices = invoices_visible_to(actor).filter(is_counted=True, kind=InvoiceKind.INVOICE)
    lines = InvoiceLine.objects.filter(
        invoice__in=invoices, is_price_correction=False, net__gt=0, quantity__gt=0
    )
    return lines.select_related("invoice__vendor", "order_line")


def _purchase(line: InvoiceLine, order_line: OrderLine) -> Purchase:
    return Purchase(
        day=line.invoice.issue_date,
        document=line.invoice,
        vendor=line.invoice.vendor,
        currency=line.invoice.currency,
        net=line.net,
        packs=line.order_quantity or line.quantity,
        pack_size=order_line.pack_size,
    )
