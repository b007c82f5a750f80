"""Checks what is stored with an order against what it follows from. Nothing is changed."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from uuid import UUID

from budgets.verification import ledger_faults
from foundation.audit.queries import history_of
from foundation.files.verification import file_fault
from foundation.money.formats import plain_number
from foundation.money.rounding import ZERO
from foundation.notes.verification import note_faults
from foundation.records.inspection import findings_in, mismatches
from foundation.records.snapshots import ROWS, Snapshot, difference
from inventory.models import StockMovement
from organization.access import Actor
from procurement import progress
from procurement.models import DeliveryKind, PurchaseOrder, Receipt, ReceiptKind, ReceiptLine
from procurement.pricing import kept_rates, price_order
from procurement.queries.budgeting import current_position
from procurement.queries.deliveries import holders_of
from procurement.queries.orders import in_full, orders_visible_to
from procurement.queries.receipts import receipts_visible_to
from procurement.receiving.stock import movements_of
from procurement.services.responses import RESPONSE_EVENTS, details_of


def order_findings() -> Iterator[str]:
    return findings_in(in_full(orders_visible_to(Actor.system())), _faults)


def receipt_findings() -> Iterator[str]:
    return findings_in(receipts_visible_to(Actor.system()), _receipt_faults)


def _faults(order: PurchaseOrder) -> Iterator[str]:
    yield from ledger_faults(order, current_position(order))
    yield from _total_faults(order)
    yield from _counter_faults(order)
    yield from _mail_state_faults(order)
    yield from _response_faults(order)
    yield from _pdf_faults(order)
    yield from _ubl_faults(order)
    yield from note_faults(order)


def _total_faults(order: PurchaseOrder) -> Iterator[str]:
    """At the rates that the order kept: today's have no bearing on an issued order."""
    stored = order.snapshot()
    for problem in price_order(order, kept_rates(order)):
        yield f"it cannot be priced: {problem}"

    change = difference(stored, order.snapshot())
    for key, line in change.before.get(ROWS, {}).items():
        yield from _mispriced(line, change.after[ROWS][key], f"line {line['position']} ")
    yield from _mispriced(change.before, change.after)


def _mispriced(stored: Snapshot, priced: Snapshot, place: str = "") -> Iterator[str]:
    for name in sorted(stored.keys() - {ROWS, "position"}):
        if isinstance(stored[name], list):
            yield f"{place}{name} are not what the pricing gives"
        else:
            yield f"{place}{name} is {stored[name]}, but the pricing gives {priced[name]}"


def _counter_faults(order: PurchaseOrder) -> Iterator[str]:
    """What was invoiced is for the invoices app to check."""
    received: dict[UUID, Decimal] = defaultdict(Decimal)
    returned: dict[UUID, Decimal] = defaultdict(Decimal)
    rows = ReceiptLine.objects.filter(receipt__order=order)
    for line_id, kind, quantity in rows.values_list("order_line", "receipt__kind", "quantity"):
        (returned if kind == ReceiptKind.RETURN else received)[line_id] += quantity

    for line in order.line_list:
        gap = max(line.invoiced_quantity - line.received_quantity, ZERO)
        given_up = line.credit_due_quantity if progress.is_closed_short(line, order) else ZERO
        yield from mismatches(
            line,
            f"line {line.position} ",
            received_quantity=received[line.pk] - returned[line.pk],
            returned_quantity=returned[line.pk],
            credit_due_quantity=min(line.credit_due_quantity, gap),
            undelivered_quantity=min(line.undelivered_quantity, given_up),
        )

    yield from mismatches(
        order,
        receipt_status=progress.receipt_progress(order),
        billing_status=progress.billing_progress(order),
        credit_due=progress.credit_due(order),
    )


def _receipt_faults(receipt: Receipt) -> Iterator[str]:
    def summary(movements: Iterable[StockMovement]) -> list[str]:
        return sorted(f"{m.sku_id} {m.warehouse_id} {plain_number(m.quantity)}" for m in movements)

    if summary(StockMovement.objects.filter(source_id=receipt.pk)) != summary(
        movements_of(receipt)
    ):
        yield "its stock movements are not what its lines give"
    yield from note_faults(receipt)


def _mail_state_faults(order: PurchaseOrder) -> Iterator[str]:
    mails = [each for each in order.deliveries.all() if each.is_to_supplier]
    latest = mails[-1].state if mails else ""
    if order.mail_state == latest:
        return

    # If the supplier never had the order, cancelling clears the state and reactivating restores it.
    own_mails = [each.state for each in mails if each.kind == DeliveryKind.ORDER]
    if holders_of(order) or order.mail_state not in ("", *own_mails[-1:]):
        yield f"mail_state is {order.mail_state!r}, but the latest email's is {latest!r}"


def _response_faults(order: PurchaseOrder) -> Iterator[str]:
    responses = list(order.responses.all())
    entries = history_of(order).filter(action__in=RESPONSE_EVENTS)
    if [(details_of(each), each.comment) for each in responses] != [
        (entry.details, entry.comment) for entry in entries
    ]:
        yield "the supplier's responses are not those in the audit trail"

    answers = [each.answer for each in responses if each.revision == order.revision]
    yield from mismatches(order, confirmation=answers[-1] if answers else "unconfirmed")


def _pdf_faults(order: PurchaseOrder) -> Iterator[str]:
    documents = list(order.documents.all())
    for document in documents:
        if fault := file_fault(str(document.file), document.sha256):
            yield f"the PDF of revision {document.revision}: {fault}"

    kept = {document.sha256 for document in documents}
    for entry in history_of(order).filter(action="emailed"):
        if (sent := entry.details["pdf_sha256"]) and sent not in kept:
            yield f"the PDF that was sent in audit entry {entry.sequence} was replaced or removed"


def _ubl_faults(order: PurchaseOrder) -> Iterator[str]:
    documents = list(order.documents.exclude(ubl_file=""))
    for document in documents:
        if fault := file_fault(str(document.ubl_file), document.ubl_sha256):
            yield f"the UBL of revision {document.revision}: {fault}"

    kept = {document.ubl_sha256 for document in documents}
    for entry in history_of(order).filter(action="emailed"):
        if (sent := entry.details.get("ubl_sha256")) and sent not in kept:
            yield f"the UBL that was sent in audit entry {entry.sequence} was replaced or removed"
