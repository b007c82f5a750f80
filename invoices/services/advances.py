"""Setting an order's advances against its invoices. The caller holds every lock."""

from collections.abc import Sequence
from decimal import Decimal

from django.db.models import Q

from foundation.audit.services import logged
from foundation.money.rounding import ZERO
from invoices.models import InvoiceOrder
from invoices.queries.advances import can_use_advance, prepaid_without_advance, still_usable
from invoices.services.storage import reload
from organization.access import Actor
from procurement.models import PurchaseOrder


def set_off_advances(orders: Sequence[PurchaseOrder], *, actor: Actor) -> None:
    """Share them out afresh, so that it does not matter which document came or went first."""
    concerned = Q(invoice__is_advance=True, invoice__is_counted=True) | Q(advance_used__gt=0)
    links = InvoiceOrder.objects.filter(concerned, order__in=orders)
    pools = set(links.values_list("order", "invoice__currency"))

    for order in orders:
        for currency in sorted(each for order_id, each in pools if order_id == order.pk):
            _share_out(order, currency, actor)


def _share_out(order: PurchaseOrder, currency: str, actor: Actor) -> None:
    documents = order.invoice_links.filter(invoice__currency=currency).select_related("invoice")
    links = list(documents.order_by("invoice__created_at", "id"))
    counted = [link for link in links if link.invoice.is_counted]
    advances = [link.invoice for link in counted if link.invoice.is_advance]
    bills = [link for link in counted if can_use_advance(link.invoice)]

    left = max(sum((each.sign * each.amount_due for each in advances), ZERO), ZERO)

    def take(wanted: Decimal) -> Decimal:
        nonlocal left
        taken = min(wanted, left)
        left -= taken
        return taken

    # What the supplier has taken off comes first, and then what was deducted before.
    stated = {link: take(_stated(link) + prepaid_without_advance(link.invoice)) for link in bills}
    deducted = {link: take(link.advance_deducted) for link in bills}

    def deduct(link: InvoiceOrder, limit: Decimal) -> None:
        room = link.invoice.outstanding + link.advance_deducted - deducted[link]
        deducted[link] += take(max(min(room, limit), ZERO))

    for link in bills:
        is_later = any(each.created_at < link.invoice.created_at for each in advances)
        if is_later and not link.invoice.prepaid:
            deduct(link, left)

    # A supplier that spreads the advance over its invoices is followed, as far as the rest of the
    # order can still use it.
    for link in reversed(bills):
        deduct(link, left - still_usable(order, currency))

    for link in links:
        _record(link, stated.get(link, ZERO), deducted.get(link, ZERO), actor)


def _stated(link: InvoiceOrder) -> Decimal:
    return link.advance_used - link.advance_deducted


def _record(link: InvoiceOrder, stated: Decimal, deducted: Decimal, actor: Actor) -> None:
    more_used = stated + deducted - link.advance_used
    more_deducted = deducted - link.advance_deducted
    if not more_used and not more_deducted:
        return

    link.advance_used, link.advance_deducted = stated + deducted, deducted
    link.save(update_fields=["advance_used", "advance_deducted"])

    invoice, moved = reload(link.invoice_id), more_used or more_deducted
    event = "advance_set_off" if moved > 0 else "advance_taken_back"
    with logged(invoice, event, author=actor, details={"amount": abs(moved)}):
        invoice.advance_used += more_used
        invoice.advance_deducted += more_deducted
        if not invoice.is_void:
            invoice.outstanding -= more_deducted
