"""What was billed in advance on an order, and how much of that later invoices have used."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db.models import Q
from django.utils.translation import gettext as _

from foundation.money.formats import format_money
from foundation.money.parts import worth
from foundation.money.rounding import LIMIT, ZERO
from invoices.models import Invoice, InvoiceKind, InvoiceOrder
from procurement.models import OrderLine, PurchaseOrder, Status
from procurement.progress import invoiceable, is_closed_short


@dataclass(frozen=True, slots=True)
class Advances:
    """One order's, in one currency, with tax."""

    billed: Decimal = ZERO
    used: Decimal = ZERO

    @property
    def unused(self) -> Decimal:
        return max(self.billed - self.used, ZERO)


def advances_on(
    order_ids: Iterable[Any], *, without: Collection[Invoice] = ()
) -> defaultdict[tuple[UUID, str], Advances]:
    """By order and currency, in one query. Credit notes are taken off."""
    links = InvoiceOrder.objects.filter(order__in=order_ids, invoice__is_counted=True)
    links = links.filter(Q(invoice__is_advance=True) | Q(advance_used__gt=0))

    found: defaultdict[tuple[UUID, str], Advances] = defaultdict(Advances)
    for link in links.exclude(invoice__in=without).select_related("invoice"):
        invoice, key = link.invoice, (link.order_id, link.invoice.currency)
        billed = invoice.sign * invoice.amount_due if invoice.is_advance else ZERO
        found[key] = Advances(found[key].billed + billed, found[key].used + link.advance_used)
    return found


def left_to_bill(order: PurchaseOrder) -> Decimal:
    """With tax, at the order's prices. Shipping counts only while goods are left."""
    if order.status == Status.CANCELLED:
        return ZERO

    goods = ZERO
    for line in order.line_list:
        expected = invoiceable(line, order) if is_closed_short(line, order) else line.quantity
        left = max(expected - line.invoiced_quantity, ZERO)
        goods += worth(line.total, line.quantity, left, order.currency)

    shipping = order.total - sum((line.total for line in order.line_list), ZERO)
    return goods + (ZERO if order.invoiced_shipping else shipping) if goods > 0 else ZERO


def still_usable(order: PurchaseOrder, currency: str) -> Decimal:
    """The most of an advance that later invoices could take. In another currency, nobody knows."""
    left = left_to_bill(order)
    return left if currency == order.currency or not left else LIMIT


def can_use_advance(invoice: Invoice) -> bool:
    """Also one whose prepayment is more than its total, so that the supplier owes the rest."""
    return invoice.kind == InvoiceKind.INVOICE and invoice.total > 0 and not invoice.is_advance


def prepaid_without_advance(invoice: Invoice) -> Decimal:
    """What it states as prepaid beyond the advances on file."""
    if not can_use_advance(invoice):
        return ZERO
    return max(invoice.prepaid - (invoice.advance_used - invoice.advance_deducted), ZERO)


def room_for_advance(order: PurchaseOrder, *, without: Sequence[Invoice] = ()) -> Decimal:
    """What is agreed and not yet billed, as far as the order has that much left to pay."""
    advances = advances_on([order.pk], without=without)[order.pk, order.currency]

    # The advance may arrive after the invoice that has taken it off already.
    stating = Invoice.objects.filter(links__order=order, is_counted=True, prepaid__gt=0)
    awaited = sum(map(prepaid_without_advance, stating.filter(currency=order.currency)), ZERO)

    left_to_pay = left_to_bill(order) + awaited - (advances.billed - advances.used)
    return max(min(order.agreed_advance - advances.billed, left_to_pay), ZERO)


def unearned_advances(invoices: Sequence[Invoice], with_money: bool) -> dict[UUID, Decimal]:
    """By invoice: its share of the advances that their orders can no longer use.

    The oldest bear them. Credits that are due start from the newest, so the two do not overlap.
    """
    order_ids = InvoiceOrder.objects.filter(invoice__in=invoices).values("order")
    unused = {key: each.unused for key, each in advances_on(order_ids).items() if each.unused}
    if not unused:
        return {}

    orders = _with_lines({order_id for order_id, _currency in unused})
    left = {
        (order_id, currency): max(amount - still_usable(orders[order_id], currency), ZERO)
        for (order_id, currency), amount in unused.items()
    }

    withheld: dict[UUID, Decimal] = defaultdict(Decimal)
    links = InvoiceOrder.objects.filter(order__in=orders, invoice__is_counted=True)
    for link in links.select_related("invoice").order_by("invoice__created_at", "id"):
        invoice, key = link.invoice, (link.order_id, link.invoice.currency)
        if not invoice.is_credit and left.get(key):
            share = min(left[key], invoice.outstanding - withheld[invoice.pk])
            withheld[invoice.pk] += share
            left[key] -= share
    return withheld


def _with_lines(order_ids: set[UUID]) -> dict[UUID, PurchaseOrder]:
    orders = PurchaseOrder.objects.in_bulk(order_ids)
    for order in orders.values():
        order.line_list = []
    for line in OrderLine.objects.filter(order__in=order_ids):
        orders[line.order_id].line_list.append(line)
    return orders


def advance_remarks(invoice: Invoice) -> list[str]:
    """What a reader could not tell from its figures."""
    if not invoice.is_counted or invoice.is_credit:
        return []

    def sentence(text: str, amount: Decimal) -> list[str]:
        return [text % format_money(amount, invoice.currency)] if amount else []

    if invoice.is_advance:
        order_ids = [link.order_id for link in invoice.link_list]
        if not order_ids:
            return [_("This advance has no order, so it is not set against any invoice.")]
        unused = _(
            "%s of the order's advance is not used yet. If no invoice will use it, enter a "
            "credit note for this advance, and record the refund of what was paid."
        )
        return sentence(unused, advances_on(order_ids)[order_ids[0], invoice.currency].unused)

    unknown = _("It states that %s was prepaid, but no advance is on file for that.")
    deducted = _("The advance of %s is deducted, because the invoice did not take it off.")
    return [
        *sentence(unknown, prepaid_without_advance(invoice)),
        *sentence(deducted, invoice.advance_deducted),
    ]
