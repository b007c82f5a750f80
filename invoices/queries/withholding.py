"""What is kept back from released invoices. A new reason is one more entry in `RULES`."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from uuid import UUID

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from foundation.money.rounding import ZERO
from invoices.models import Invoice, InvoiceOrder
from invoices.queries.advances import unearned_advances


@dataclass(frozen=True, slots=True)
class Rule:
    """`amounts` gets the invoices that are owed, and whether money or a credit is to settle them.

    It answers by invoice, in a fixed number of queries. The amounts of all rules are added up, as
    far as something is outstanding.
    """

    code: str
    # It follows "USD 30.00 is withheld: ".
    explanation: StrOrPromise
    amounts: Callable[[Sequence[Invoice], bool], Mapping[UUID, Decimal]]


def is_owed(invoice: Invoice) -> bool:
    return invoice.is_counted and bool(invoice.outstanding) and not invoice.is_credit


def _for_credits(invoices: Sequence[Invoice], with_money: bool) -> dict[UUID, Decimal]:
    """Credits on their orders that are due or not yet applied. The newest invoices bear them."""
    owed = {each.pk: each for each in invoices if is_owed(each)}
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
        if with_money:
            left += sum(abs(each.outstanding) for each in peers if each.is_credit)

        # Nothing says what is due in another currency, so such an invoice waits as a whole.
        for invoice in (link.invoice for link in order_links if order.credit_due):
            if invoice.pk in owed and invoice.currency != order.currency:
                withheld[invoice.pk] = abs(invoice.outstanding)

        for invoice in sorted(filter(is_owed, peers), key=lambda each: each.created_at)[::-1]:
            if invoice.pk in owed:
                withheld[invoice.pk] = min(withheld[invoice.pk] + left, abs(invoice.outstanding))
            # An invoice of several orders may be bearing another's share already.
            if order_counts[invoice.pk] == 1:
                left = max(left - abs(invoice.outstanding), ZERO)
    return withheld


def _for_corrections(invoices: Sequence[Invoice], with_money: bool) -> dict[UUID, Decimal]:
    """What a correction that waits to replace it no longer asks for."""
    totals = {each.pk: each.total for each in invoices}
    waiting = Invoice.objects.filter(replaces__in=invoices, voided_at=None, is_counted=False)
    lowest_last = waiting.order_by("-total").values_list("replaces", "total")
    return {pk: max(totals[pk] - total, ZERO) for pk, total in lowest_last}


RULES = (
    Rule(
        "credit_due",
        _("the order has a credit that is still to be entered or applied."),
        _for_credits,
    ),
    Rule(
        "unused_advance",
        _("the order's advance is more than is left to bill on it."),
        unearned_advances,
    ),
    Rule(
        "correction_waits",
        _("a corrected invoice for less is waiting to replace it."),
        _for_corrections,
    ),
)
