"""Releasing invoices, and keeping their orders' counters. The caller holds every lock."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from uuid import UUID

from django.utils import timezone
from django.utils.translation import gettext as _

from foundation.audit.services import logged
from foundation.errors import Conflict
from foundation.money.parts import worth
from foundation.money.rounding import ZERO
from foundation.records.snapshots import Snapshot
from invoices.matching import Match
from invoices.matching.case import Case
from invoices.matching.lines import Comparison
from invoices.models import Code, Invoice, InvoiceOrder, LineKind, MatchStatus, Payment
from invoices.queries.invoices import held
from invoices.queries.replacements import surpluses_without_order
from invoices.services.advances import set_off_advances
from invoices.services.budgeting import post_invoice
from invoices.services.settling import apply_to_corrected
from invoices.services.storage import lock_orders_of, reload, store
from invoices.services.succession import carry_over, lift_payments
from invoices.tallies import billed_on
from organization.access import Actor
from organization.queries import exchange_rate
from procurement.models import ApprovalState, PurchaseOrder
from procurement.services import approvals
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
    discrepancies = found.discrepancies
    carried: list[Payment] = []
    if originals := list(found.case.originals):
        originals += surpluses_without_order(invoice)
        carried = void_originals(invoice, originals, actor=actor, reason=comment, taking=orders)
        discrepancies = tuple(each for each in discrepancies if each.code != Code.REPLACEMENT)

    invoice.match_status, invoice.discrepancies = status, discrepancies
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
    carry_over(carried, invoice, actor=actor)
    if invoice.is_counted:
        notes = [reload(note.pk) for note in found.case.corrections]
        for note in notes:
            with logged(note, "counted", author=actor, details={"with": invoice.number}):
                note.is_counted = note.was_netted = True
        if not invoice.is_advance:
            _count_on_orders([invoice, *notes], orders, actor)
        set_off_advances(orders, actor=actor)
    note_held_invoices(orders)

    # One order's news may have released it, while invoices wait on another for what it frees.
    if invoice.is_credit and len(orders) > 1:
        for order in orders:
            announce_change(order)


def void_originals(
    invoice: Invoice,
    originals: list[Invoice],
    *,
    actor: Actor,
    reason: str,
    taking: Sequence[PurchaseOrder] = (),
) -> list[Payment]:
    """Void what `invoice` replaces. Returns the payments that have to be carried over to it.

    The caller counts the orders in `taking` again, with `invoice`, so they see no gap between.
    """
    lifted = lift_payments(invoice, originals, actor=actor)
    comment = f"{_('Replaced by %s.') % invoice.title} {reason}".strip()

    for original in (reload(each.pk) for each in originals):
        takes_goods = original.is_counted and not original.is_advance
        take_out(original, actor=actor, reason=comment)

        order_ids = {link.order_id for link in original.link_list}
        taken = [each for each in taking if each.pk in order_ids]
        others = [each for each in lock_orders_of(original) if each not in taken]
        if takes_goods:
            lost = [*others, *taken] if invoice.is_advance else others
            recount(lost, event="invoice_voided", by=original, actor=actor)
        set_off_advances(others, actor=actor)
        note_held_invoices(others)

    shipping = shipping_billed_on(taking)
    for order in taking:
        order.invoiced_shipping = shipping[order.pk]
    return lifted


def take_out(invoice: Invoice, *, actor: Actor, reason: str) -> None:
    """Mark it void, and take it out of the budgets. Its orders are still to be counted again."""
    before = invoice.snapshot()
    stop_waiting_for_approval(invoice)
    invoice.voided_at, invoice.outstanding = timezone.now(), ZERO
    invoice.is_counted = invoice.was_netted = False
    store(invoice, before, "voided", actor=actor, comment=reason)
    post_invoice(invoice, "voided", actor=actor)


def stop_waiting_for_approval(invoice: Invoice) -> None:
    if invoice.awaits_approval:
        approvals.end_approval(approvals.pending_approval(invoice), ApprovalState.WITHDRAWN)
        invoice.awaits_approval, invoice.accepted_by, invoice.acceptance_reason = False, None, ""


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
    if any(each.quantity < 0 for each in billing.values()):
        message = _("A credit note on the order takes back what this bills. Void that first.")
        raise Conflict("invoice_has_credit_notes", message)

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


def _count_on_orders(
    documents: Sequence[Invoice], orders: Sequence[PurchaseOrder], actor: Actor
) -> None:
    """The first is the one that is released, and the others are its credit notes."""
    for document in documents:
        _share_charges(document, orders)
        post_invoice(document, "credited" if document.is_credit else "invoiced", actor=actor)

    event = "credited" if documents[0].is_credit else "invoiced"
    recount(orders, event=event, by=documents[0], actor=actor)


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
