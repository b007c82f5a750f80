from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from uuid import UUID

from django.db.models import Q, QuerySet

from foundation.money.rounding import ZERO
from invoices.models import Invoice, InvoiceOrder, Payment
from organization.access import Actor
from organization.roles import Permission


def payments_visible_to(actor: Actor) -> QuerySet[Payment]:
    payments = actor.narrow(Payment.objects.all(), Permission.VIEW_INVOICES, by="company")
    return payments.select_related("invoice__vendor", "credit_note", "bank_account", "created_by")


def settlements_of(invoice: Invoice) -> QuerySet[Payment]:
    """Its payments and, for a credit note, where it was applied. Reversed ones too."""
    payments = Payment.objects.filter(Q(invoice=invoice) | Q(credit_note=invoice))
    related = ("invoice", "credit_note", "bank_account", "created_by")
    return payments.select_related(*related).order_by("created_at", "id")


def withheld_from(
    invoices: Sequence[Invoice], *, unapplied_credits: bool = True
) -> dict[UUID, Decimal]:
    """By invoice: what is kept back for credits on its orders that are due or not yet applied.

    An order's newest unpaid invoices bear it. At most two queries, however many invoices.
    """
    owed = {each.pk: each for each in invoices if _is_owed(each)}
    withheld = {each.pk: ZERO for each in invoices}

    orders = InvoiceOrder.objects.filter(invoice__in=list(owed)).values("order")
    links = InvoiceOrder.objects.filter(order__in=orders, invoice__is_counted=True)
    by_order: dict[UUID, list[InvoiceOrder]] = defaultdict(list)
    for link in links.exclude(invoice__outstanding=0).select_related("invoice", "order"):
        by_order[link.order_id].append(link)

    open_ids = {link.invoice_id for each in by_order.values() for link in each}
    order_counts: dict[UUID, int] = defaultdict(int)
    for pk in InvoiceOrder.objects.filter(invoice__in=open_ids).values_list("invoice", flat=True):
        order_counts[pk] += 1

    for order_links in by_order.values():
        order = order_links[0].order
        peers = [link.invoice for link in order_links if link.invoice.currency == order.currency]
        left = order.credit_due
        if unapplied_credits:
            left += sum(abs(each.outstanding) for each in peers if each.is_credit)

        # Nothing says what is due in another currency, so such an invoice waits as a whole.
        for invoice in (link.invoice for link in order_links if order.credit_due):
            if invoice.pk in owed and invoice.currency != order.currency:
                withheld[invoice.pk] = abs(invoice.outstanding)

        for invoice in sorted(filter(_is_owed, peers), key=lambda each: each.created_at)[::-1]:
            if invoice.pk in owed:
                withheld[invoice.pk] = min(withheld[invoice.pk] + left, abs(invoice.outstanding))
            # An invoice of several orders may be bearing another's share already.
            if order_counts[invoice.pk] == 1:
                left = max(left - abs(invoice.outstanding), ZERO)
    return withheld


def payable(invoice: Invoice, withheld: Decimal) -> Decimal:
    """What may be paid now."""
    return abs(invoice.outstanding) - withheld if _is_owed(invoice) else ZERO


def _is_owed(invoice: Invoice) -> bool:
    return invoice.is_counted and bool(invoice.outstanding) and not invoice.is_credit
