"""Checks what is stored with an order against what it follows from. Nothing is changed."""

from collections.abc import Iterator

from foundation.audit.queries import history_of
from foundation.files.verification import file_fault
from foundation.money.formats import plain_number
from foundation.notes.verification import note_faults
from foundation.records.inspection import findings_in
from foundation.records.snapshots import ROWS, Snapshot, difference
from organization.access import Actor
from procurement.models import DeliveryKind, PurchaseOrder
from procurement.pricing import kept_rates, price_order
from procurement.queries.deliveries import holders_of
from procurement.queries.orders import in_full, orders_visible_to


def order_findings() -> Iterator[str]:
    return findings_in(in_full(orders_visible_to(Actor.system())), _faults)


def _faults(order: PurchaseOrder) -> Iterator[str]:
    yield from _total_faults(order)
    yield from _counter_faults(order)
    yield from _mail_state_faults(order)
    yield from _pdf_faults(order)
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
    """No document receives or invoices anything yet, so nothing can account for a count."""
    for line in order.line_list:
        for name in ("received_quantity", "invoiced_quantity"):
            if count := getattr(line, name):
                yield f"line {line.position} {name} is {plain_number(count)}, but should be 0"


def _mail_state_faults(order: PurchaseOrder) -> Iterator[str]:
    mails = [each for each in order.deliveries.all() if each.is_to_supplier]
    latest = mails[-1].state if mails else ""
    if order.mail_state == latest:
        return

    # If the supplier never had the order, cancelling clears the state and reactivating restores it.
    own_mails = [each.state for each in mails if each.kind == DeliveryKind.ORDER]
    if holders_of(order) or order.mail_state not in ("", *own_mails[-1:]):
        yield f"mail_state is {order.mail_state!r}, but the latest email's is {latest!r}"


def _pdf_faults(order: PurchaseOrder) -> Iterator[str]:
    documents = list(order.documents.all())
    for document in documents:
        if fault := file_fault(str(document.file), document.sha256):
            yield f"the PDF of revision {document.revision}: {fault}"

    kept = {document.sha256 for document in documents}
    for entry in history_of(order).filter(action="emailed"):
        if (sent := entry.details["pdf_sha256"]) and sent not in kept:
            yield f"the PDF that was sent in audit entry {entry.sequence} was replaced or removed"
