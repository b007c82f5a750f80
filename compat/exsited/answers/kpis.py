"""The figures that orders and invoices carry, in a fixed number of queries for any number."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from uuid import UUID

from compat.exsited.answers.values import Json, day
from foundation.money.formats import plain_amount
from foundation.money.parts import worth
from foundation.money.rounding import ZERO, round_money
from invoices.models import Invoice, InvoiceKind, InvoiceLine, InvoiceOrder, MatchStatus, Payment
from organization.access import Actor
from organization.roles import Permission
from procurement.models import PurchaseOrder


@dataclass(frozen=True, slots=True)
class _Share:
    """As much of an invoice or credit note as is for one order. A credit's is negative."""

    invoice: Invoice
    total: Decimal
    outstanding: Decimal


def billing_kpis(orders: Sequence[PurchaseOrder], actor: Actor) -> dict[UUID, Json]:
    """For an actor who may not see invoices, every figure is None."""
    if not actor.can(Permission.VIEW_INVOICES):
        return {order.pk: dict.fromkeys(_billing(order, [])) for order in orders}

    shares = _shares_by_order(orders)
    return {order.pk: _billing(order, shares[order.pk]) for order in orders}


def payment_kpis(invoices: Sequence[Invoice]) -> dict[UUID, Json]:
    payments: dict[UUID, list[Payment]] = defaultdict(list)
    for payment in Payment.objects.filter(invoice__in=invoices, reversed_at=None):
        payments[payment.invoice_id].append(payment)

    credited: dict[UUID, Decimal] = defaultdict(Decimal)
    notes = Invoice.objects.filter(credits__in=invoices, voided_at=None)
    for pk, total in notes.exclude(match_status=MatchStatus.HELD).values_list("credits", "total"):
        credited[pk] += total

    return {each.pk: _settlement(each, payments[each.pk], credited[each.pk]) for each in invoices}


def _billing(order: PurchaseOrder, shares: Sequence[_Share]) -> Json:
    # Amounts in different currencies are never added.
    counted = [s for s in shares if s.invoice.is_counted and s.invoice.currency == order.currency]
    invoices = [share for share in shares if share.invoice.kind == InvoiceKind.INVOICE]
    last = max(invoices, key=lambda s: (s.invoice.issue_date, s.invoice.created_at), default=None)
    overdue = [share for share in counted if _is_overdue(share.invoice)]

    return {
        "total_expense": _sum([share.total for share in counted], order.currency),
        "total_outstanding": _sum([share.outstanding for share in counted], order.currency),
        "total_overdue": _sum([share.outstanding for share in overdue], order.currency),
        "last_invoice_issue_date": day(last.invoice.issue_date if last else None),
        "last_invoice_total": round_money(last.total, last.invoice.currency) if last else 0,
        "total_purchase_invoice": len(invoices),
    }


def _settlement(invoice: Invoice, payments: Sequence[Payment], credited: Decimal) -> Json:
    currency = invoice.currency
    paid = [each for each in payments if not each.credit_note_id]
    outstanding = round_money(ZERO if invoice.is_void else invoice.outstanding, currency)

    return {
        "outstanding": outstanding,
        "overdue": outstanding if _is_overdue(invoice) else 0,
        "last_payment_date": day(max((each.paid_on for each in paid), default=None)),
        "payment_applied": _sum([each.amount for each in paid], currency),
        "credit_applied": _sum([each.amount for each in payments if each.credit_note_id], currency),
        "credit_issued": plain_amount(credited, currency),
    }


def _shares_by_order(orders: Sequence[PurchaseOrder]) -> dict[UUID, list[_Share]]:
    own = InvoiceOrder.objects.filter(order__in=orders, invoice__voided_at=None)
    peers = InvoiceOrder.objects.filter(invoice__in=own.values("invoice"))
    links = list(peers.select_related("invoice__company"))
    shared = {pk for pk, count in Counter(link.invoice_id for link in links).items() if count > 1}

    billed: dict[tuple[UUID, UUID], Decimal] = defaultdict(Decimal)
    rows = InvoiceLine.objects.filter(invoice__in=shared, order_line__order__in=orders)
    for pk, order_id, net, tax in rows.values_list("invoice", "order_line__order", "net", "tax"):
        billed[pk, order_id] += net + tax

    shares = defaultdict(list)
    for link in links:
        invoice = link.invoice
        total, outstanding = invoice.total, invoice.outstanding
        if invoice.pk in shared and invoice.total:
            total = billed[invoice.pk, link.order_id] + invoice.sign * link.shipping
            outstanding = worth(outstanding, invoice.total, total, invoice.currency)
        share = _Share(invoice, invoice.sign * total, invoice.sign * outstanding)
        shares[link.order_id].append(share)
    return shares


def _is_overdue(invoice: Invoice) -> bool:
    if not invoice.is_counted or invoice.is_credit or invoice.due_date is None:
        return False
    return invoice.due_date < invoice.company.today()


def _sum(amounts: Sequence[Decimal], currency: str) -> Decimal:
    return round_money(sum(amounts, ZERO), currency)
