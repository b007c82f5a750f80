"""Releasing invoices, and keeping their orders' counters. The caller holds every lock."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from uuid import UUID

from foundation.audit.services import logged
from foundation.money.parts import worth
from foundation.money.rounding import ZERO
from foundation.records.snapshots import Snapshot
from invoices.matching import Match
from invoices.matching.case import Case
from invoices.matching.lines import Comparison
from invoices.models import Invoice, InvoiceOrder, LineKind, MatchStatus
from invoices.queries.invoices import held
from invoices.services.budgeting import post_invoice
from invoices.services.settling import apply_to_corrected
from invoices.services.storage import reload, store
from invoices.tallies import billed_on
from organization.access import Actor
from organization.queries import exchange_rate
from procurement.models import PurchaseOrder
from procurement.services.fulfillment import Billing, announce_change, count_invoiced


def release(
    found: Match,
    before: Snapshot,
    status: MatchStatus,
    *,
    event: str,
    actor: Actor,
    comment: str = "",
) -> None:
    """Let a held invoice through, together with the credit notes that it was matched net of."""
    invoice, orders = found.case.invoice, found.case.orders
    invoice.match_status, invoice.discrepancies = status, found.discrepancies
    invoice.awaits_approval = False
    invoice.is_counted = invoice.credits is None or invoice.credits.is_counted
    # A rate may have been added while it was held.
    invoice.exchange_rate = invoice.exchange_rate or exchange_rate(
        invoice.currency, invoice.company.currency, invoice.issue_date
    )

    for each in found.comparisons:
        _value_against_order(each, found.case)
    store(invoice, before, event, actor=actor, comment=comment)

    if invoice.credits:
        apply_to_corrected(invoice, actor=actor)
    if invoice.is_counted:
        notes = [reload(note.pk) for note in found.case.corrections]
        for note in notes:
            with logged(note, "counted", author=actor, details={"with": invoice.number}):
                note.is_counted = note.was_netted = True
        for document in (invoice, *notes):
            _share_charges(document, orders)
            post_invoice(document, "credited" if document.is_credit else "invoiced", actor=actor)
        recount(
            orders, event="credited" if invoice.is_credit else "invoiced", by=invoice, actor=actor
        )
    note_held_invoices(orders)

    # One order's news may have released it, while invoices wait on another for what it frees.
    if invoice.is_credit and len(orders) > 1:
        for order in orders:
            announce_change(order)


def recount(
    orders: Sequence[PurchaseOrder],
    *,
    event: str,
    by: Invoice,
    actor: Actor,
    undoes_credit: bool = False,
) -> None:
    """Set the orders' counters afresh from their documents, so that no error can build up."""
    billing = {pk: Billing(each.quantity, each.net) for pk, each in billed_on(orders).items()}
    shipping = shipping_billed_on(orders)
    for order in orders:
        count_invoiced(
            order,
            billing,
            shipping[order.pk],
            event=event,
            by=by,
            actor=actor,
            undoes_credit=undoes_credit,
        )


def shipping_billed_on(orders: Sequence[PurchaseOrder]) -> dict[UUID, Decimal]:
    billed: dict[UUID, Decimal] = defaultdict(Decimal)
    links = InvoiceOrder.objects.filter(order__in=orders, invoice__is_counted=True)
    for order_id, shipping in links.values_list("order", "shipping"):
        billed[order_id] += shipping
    return billed


def note_held_invoices(orders: Sequence[PurchaseOrder]) -> None:
    waiting = held(Invoice.objects.filter(links__order__in=orders))
    order_ids = set(waiting.values_list("links__order", flat=True))
    for order in orders:
        if order.has_held_invoices != (order.pk in order_ids):
            order.has_held_invoices = order.pk in order_ids
            order.save(update_fields=["has_held_invoices"])


def _value_against_order(each: Comparison, case: Case) -> None:
    if case.compares_money:
        excess = each.net - each.expected
        is_rounding = excess <= case.cent * each.roundings
        # An allowance stays on a row of its own, so it too is part of what differs.
        each.line.price_variance = each.now.net - each.net + (ZERO if is_rounding else excess)

    ordered = each.order_line
    for row in each.rows:
        if row.is_own:
            quantity = case.invoice.sign * row.tally.quantity
            value = worth(ordered.net, ordered.quantity, quantity, each.order.currency)
            row.line.order_value = None if case.compares_money else value


def _share_charges(invoice: Invoice, orders: Sequence[PurchaseOrder]) -> None:
    """Count charges against each order's shipping in turn. The first bears any excess."""
    charges = (line.net for line in invoice.line_list if line.kind == LineKind.CHARGE)
    left = invoice.sign * sum((net for net in charges if net > 0 or invoice.is_credit), ZERO)
    own = {link.order_id: link for link in invoice.link_list}
    orders = [each for each in orders if each.pk in own and each.currency == invoice.currency]

    shares = {}
    for order in orders:
        room = max(order.shipping - order.invoiced_shipping, ZERO)
        shares[order] = min(left, room) if left > 0 else max(left, -order.invoiced_shipping)
        left -= shares[order]
    if left > 0 and orders:
        shares[orders[0]] += left

    for order, share in shares.items():
        order.invoiced_shipping += share
        own[order.pk].shipping = share
        invoice.links.filter(order=order).update(shipping=share)
