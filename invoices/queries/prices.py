from inventory.models import Sku
from invoices.models import InvoiceKind, InvoiceLine
from invoices.queries.invoices import invoices_visible_to
from organization.access import Actor
from procurement.queries.prices import Purchase


def purchases_invoiced(sku: Sku, actor: Actor, *, limit: int) -> list[Purchase]:
    """Newest first. An invoice that is held or void says nothing of what was paid."""
    invoices = invoices_visible_to(actor).filter(is_counted=True, kind=InvoiceKind.INVOICE)
    lines = InvoiceLine.objects.filter(
        invoice__in=invoices,
        order_line__sku=sku,
        is_price_correction=False,
        net__gt=0,
        quantity__gt=0,
    )
    lines = lines.select_related("invoice__vendor", "order_line")
    lines = lines.order_by("-invoice__issue_date", "-invoice__created_at", "position")
    return [
        Purchase(
            day=line.invoice.issue_date,
            document=line.invoice,
            vendor=line.invoice.vendor,
            currency=line.invoice.currency,
            net=line.net,
            packs=line.quantity,
            pack_size=line.order_line.pack_size,
        )
        for line in lines[:limit]
        if line.order_line
    ]
