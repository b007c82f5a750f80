"""The events that can be subscribed to, and what each says. They follow from the audit trail."""

from collections.abc import Iterator
from typing import Any

from django.conf import settings

from foundation.audit.models import AuditEntry
from foundation.money.formats import plain_amount
from foundation.records.models import Record
from invoices.models import Invoice, Payment
from procurement.models import PurchaseOrder, Receipt

_SAME_NAME = (
    *("created", "changed", "deleted", "submitted", "withdrawn", "approved", "rejected"),
    *("placed", "amended", "cancelled", "closed", "reactivated"),
)
_ORDER_EVENTS = {
    **{action: f"order.{action}" for action in _SAME_NAME},
    "approved_without_rule": "order.approved",
    "approval_bypassed": "order.approved",
    "reopened": "order.reactivated",
    "rate_applied": "order.changed",
    "merged_its_vendor": "order.changed",
    "line_closed": "order.changed",
    "line_reopened": "order.changed",
    "supplier_confirmed": "order.confirmed",
    "confirmation_recorded": "order.confirmed",
    "supplier_declined": "order.declined",
    "supplier_dates_proposed": "order.dates_proposed",
}

EVENT_TYPES = (
    *dict.fromkeys(_ORDER_EVENTS.values()),
    *("receipt.created", "return.created"),
    *("invoice.created", "invoice.matched", "invoice.held", "invoice.accepted"),
    *("invoice.settled", "invoice.voided", "payment.created", "payment.reversed"),
)
PING = "ping"

Document = PurchaseOrder | Receipt | Invoice | Payment


def event_types_of(record: Record, entry: AuditEntry) -> Iterator[str]:
    match record:
        case PurchaseOrder() if entry.action in _ORDER_EVENTS:
            yield _ORDER_EVENTS[entry.action]
        case Receipt() if entry.action == "created":
            yield f"{record.kind}.created"
        case Payment() if entry.action in ("created", "reversed"):
            yield f"payment.{entry.action}"
        case Invoice():
            if entry.action in ("created", "voided"):
                yield f"invoice.{entry.action}"
            if "match_status" in entry.change.after:
                yield f"invoice.{record.match_status}"
            if (
                "outstanding" in entry.change.before
                and not record.outstanding
                and not record.is_void
            ):
                yield "invoice.settled"


def summary_of(record: Document) -> dict[str, Any]:
    """Enough to act on. The rest is at `url`, for a key that may see it."""
    match record:
        case PurchaseOrder():
            route, facts = "purchase-orders", _facts(record, "number status revision", "total")
            facts["vendor"] = record.vendor.code if record.vendor else None
        case Receipt():
            route, facts = "receipts", _facts(record, "number kind received_on")
            facts["order"] = record.order_id
        case Invoice():
            route = "invoices"
            facts = _facts(record, "number kind match_status", "total outstanding")
            facts["vendor"] = record.vendor.code if record.vendor else None
            facts["orders"] = [link.order_id for link in record.link_list]
        case Payment():
            route, facts = "payments", _facts(record, "paid_on reference", "amount")
            facts |= {"invoice": record.invoice_id, "credit_note": record.credit_note_id}

    url = f"{settings.BASE_URL}/api/v1/{route}/{record.pk}/"
    return {"id": record.pk, "company": record.company.code, **facts, "url": url}


def _facts(record: Any, names: str, amounts: str = "") -> dict[str, Any]:
    facts = {name: getattr(record, name) for name in names.split()}
    for name in amounts.split():
        facts |= {
            name: plain_amount(getattr(record, name), record.currency),
            "currency": record.currency,
        }
    return facts
