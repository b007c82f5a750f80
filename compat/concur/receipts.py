"""Carrying out a PurchaseOrderReceipt message. The caller holds the transaction."""

from collections.abc import Iterator
from decimal import Decimal

from django.utils.translation import gettext as _

from compat.concur import finding
from compat.concur.changes import Edit, field_problems
from compat.concur.names import external_id
from compat.concur.results import Result, as_failure, success
from compat.concur.serializers import PurchaseOrderReceiptSerializer, Values
from foundation.errors import FieldPath, Invalid, NotFound, Problem
from foundation.money.formats import format_number
from foundation.money.rounding import ZERO
from organization.access import Actor
from organization.roles import Permission
from procurement.models import OrderLine, PurchaseOrder, ReceiptKind
from procurement.receiving.inputs import ReceiptInput, ReceiptLineInput
from procurement.services.receipts import record_receipt
from procurement.services.storage import lock_order

_WIRE_PATHS: dict[FieldPath, FieldPath] = {
    ("lines", 0, "quantity"): ("ReceivedQuantity",),
    ("received_on",): ("ReceivedDate",),
    ("delivery_note",): ("DeliverySlipNumber",),
}
# One receipt of theirs may cover several lines, each a receipt here, so its number is no key.
_IN_THE_COMMENT = ("GoodsReceiptNumber", *PurchaseOrderReceiptSerializer.custom_names)


def set_received(body: Values, *, actor: Actor) -> Result:
    """Record the difference from the line's total so far, so that a retry is harmless."""
    actor.require(Permission.RECEIVE)
    number, line_id = body.get("PurchaseOrderNumber"), body.get("LineItemExternalID")

    with as_failure(number, line_id=line_id, renamed=_WIRE_PATHS):
        sent = _read(body)
        order = _locked_order(sent["PurchaseOrderNumber"], actor)
        line = _line_of(order, sent)

        total = _total(sent, line)
        message = _("Nothing needed recording.")
        if change := total - line.received_quantity:
            receipt = record_receipt(order.pk, _receipt_input(sent, line, change), actor=actor)
            message = _("%s was recorded.") % receipt

    standing = _("The line has %s received.") % format_number(total)
    result = success(order.number, f"{message} {standing}")
    return {**result, "LineItemExternalID": external_id(line)}


def _read(body: Values) -> Values:
    parsed = PurchaseOrderReceiptSerializer.parse(body)
    parsed.refuse(list(_problems(parsed.values)))
    return parsed.values


def _problems(sent: Values) -> Iterator[Problem]:
    yield from field_problems(Edit(sent, {}), PurchaseOrderReceiptSerializer, ())

    quantity = sent.get("ReceivedQuantity")
    if quantity is None and sent.get("IsReceived") is None:
        yield Problem(("IsReceived",), "required", _("Give this, or ReceivedQuantity."))
    if quantity and quantity < 0:
        message = _("Give the total received so far, which is zero or more.")
        yield Problem(("ReceivedQuantity",), "negative", message)
    if sent.get("Deleted"):
        message = _("A receipt is never deleted. Send a lower ReceivedQuantity instead.")
        yield Problem(("Deleted",), "fixed", message)


def _locked_order(number: str, actor: Actor) -> PurchaseOrder:
    try:
        return lock_order(finding.id_by_reference(number, actor), actor=actor)
    except NotFound:
        raise finding.unknown_number() from None


def _line_of(order: PurchaseOrder, sent: Values) -> OrderLine:
    lines = {external_id(line): line for line in order.line_list}
    line = lines.get(sent["LineItemExternalID"])
    if line is None:
        raise Invalid.field("LineItemExternalID", "unknown", _("%s has no such line.") % order)

    unit = sent.get("UnitOfMeasureCode")
    if unit and line.unit and unit.upper() != line.unit.upper():
        message = _("The line is ordered in “%s”. Give the quantity in that unit.")
        raise Invalid.field("UnitOfMeasureCode", "not_in_list", message % line.unit)
    return line


def _total(sent: Values, line: OrderLine) -> Decimal:
    if sent.get("ReceivedQuantity") is not None:
        return sent["ReceivedQuantity"]
    return max(line.quantity, line.received_quantity) if sent["IsReceived"] else ZERO


def _receipt_input(sent: Values, line: OrderLine, change: Decimal) -> ReceiptInput:
    return ReceiptInput(
        kind=ReceiptKind.RECEIPT if change > 0 else ReceiptKind.RETURN,
        lines=[ReceiptLineInput(order_line=line.pk, quantity=abs(change))],
        received_on=sent.get("ReceivedDate"),
        delivery_note=sent.get("DeliverySlipNumber") or "",
        comment="\n".join(f"{name}: {sent[name]}" for name in _IN_THE_COMMENT if sent.get(name)),
    )
