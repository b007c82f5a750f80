"""Moving an order's counters, and what follows from them. The caller holds the order's lock."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from uuid import UUID

from django.utils.translation import gettext as _

from foundation.audit.services import logged
from foundation.money.rounding import ZERO
from foundation.outbox.services import publish
from foundation.records.models import Record
from organization.access import Actor
from procurement import events, progress
from procurement.lifecycle import Action, move
from procurement.models import OrderLine, PurchaseOrder, Status
from procurement.models.choices import ISSUED
from procurement.models.lines import COUNTERS
from procurement.services.budgeting import post_order
from procurement.services.storage import upsert_lines


@dataclass(frozen=True, slots=True)
class Billing:
    """What the invoices and credit notes that count come to, for one line."""

    quantity: Decimal = ZERO
    net: Decimal = ZERO


def count_received(
    order: PurchaseOrder, quantities: Mapping[OrderLine, Decimal], *, by: Record, actor: Actor
) -> None:
    """Add to what was received. A return's quantities are negative."""
    for line, quantity in quantities.items():
        earlier_gap = _gap(line)
        line.received_quantity += quantity
        if quantity < 0:
            line.returned_quantity -= quantity
            line.credit_due_quantity += _gap(line) - earlier_gap
        _limit_credit_due(line)

    is_return = any(quantity < 0 for quantity in quantities.values())
    _record(order, quantities, "returned" if is_return else "received", by=by, actor=actor)
    announce_change(order)


def count_invoiced(
    order: PurchaseOrder,
    billing: Mapping[UUID, Billing],
    shipping: Decimal,
    *,
    event: str,
    by: Record,
    actor: Actor,
    undoes_credit: bool = False,
) -> None:
    """Set what was invoiced, by line id."""
    changed = []
    for line in order.line_list:
        billed = billing.get(line.pk, Billing())
        if billed == Billing(line.invoiced_quantity, line.invoiced_net):
            continue

        growth = billed.quantity - line.invoiced_quantity
        line.invoiced_quantity, line.invoiced_net = billed.quantity, billed.net
        if undoes_credit:
            _owe_again(line, order, growth)
        elif growth < 0:
            line.credit_due_quantity += growth
        _limit_credit_due(line)
        changed.append(line)

    order.invoiced_shipping = shipping
    _record(order, changed, event, by=by, actor=actor)


def count_closed_short(order: PurchaseOrder, lines: Sequence[OrderLine]) -> None:
    """These lines were just closed short, so what is invoiced and never came is to be credited."""
    if progress.takes_receipts(order):
        short = [line for line in lines if progress.never_came(line) > line.credit_due_quantity]
        for line in short:
            line.undelivered_quantity += progress.never_came(line) - line.credit_due_quantity
            line.credit_due_quantity = progress.never_came(line)
        upsert_lines(short, COUNTERS)
    derive_progress(order)


def count_expected_again(order: PurchaseOrder) -> None:
    """Undo `count_closed_short` for the lines that are open again."""
    lines = [
        line
        for line in order.line_list
        if line.undelivered_quantity and not progress.is_closed_short(line, order)
    ]
    for line in lines:
        line.credit_due_quantity -= line.undelivered_quantity
        line.undelivered_quantity = ZERO
    upsert_lines(lines, COUNTERS)
    derive_progress(order)


def derive_progress(order: PurchaseOrder) -> None:
    order.receipt_status = progress.receipt_progress(order)
    order.billing_status = progress.billing_progress(order)
    order.credit_due = progress.credit_due(order)


def close_or_reopen(order: PurchaseOrder) -> None:
    """A fulfilled order closes itself, and opens again if that is undone. No mail goes out."""
    is_fulfilled = progress.is_fulfilled(order) and not order.pending_revision

    if is_fulfilled and order.status in ISSUED:
        comment = _("Everything is received and invoiced.")
        with logged(order, "closed", author=Actor.system(), comment=comment):
            move(order, Action.CLOSE, Status.CLOSED)
            order.closed_itself = True
        post_order(order, "closed", actor=Actor.system())
    elif order.closed_itself and not is_fulfilled:
        comment = _("It is no longer fully received and invoiced.")
        with logged(order, "reopened", author=Actor.system(), comment=comment):
            move(order, Action.REACTIVATE, order.reopens_as)
        post_order(order, "reopened", actor=Actor.system())


def announce_change(order: PurchaseOrder) -> None:
    """Have the order's held invoices matched again."""
    if order.has_held_invoices:
        publish(events.ORDER_CHANGED, order_id=order.pk)


def _record(
    order: PurchaseOrder, lines: Iterable[OrderLine], event: str, *, by: Record, actor: Actor
) -> None:
    upsert_lines(list(lines), COUNTERS)
    with logged(order, event, author=actor, details={"document": by.pk, "number": str(by)}):
        derive_progress(order)
    post_order(order, event, actor=actor, cause=str(by))
    close_or_reopen(order)


def _owe_again(line: OrderLine, order: PurchaseOrder, quantity: Decimal) -> None:
    """A credit note for this quantity was voided."""

    def unearned(invoiceable: Decimal) -> Decimal:
        return min(quantity, max(line.invoiced_quantity - invoiceable, ZERO))

    due = unearned(progress.invoiceable(line, order))
    line.credit_due_quantity += due
    line.undelivered_quantity += max(
        due - unearned(progress.invoiceable_if_open(line, order)), ZERO
    )


def _limit_credit_due(line: OrderLine) -> None:
    """A credit counts first for goods that went back, and then for those that never came."""
    line.credit_due_quantity = max(min(line.credit_due_quantity, _gap(line)), ZERO)
    line.undelivered_quantity = min(line.undelivered_quantity, line.credit_due_quantity)


def _gap(line: OrderLine) -> Decimal:
    """Invoiced and not in hand. Only a return, or closing short, makes it a credit due."""
    return max(line.invoiced_quantity - line.received_quantity, ZERO)
