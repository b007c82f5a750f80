"""From a message's changes to what the order services take, and to what is only kept."""

import re
from collections.abc import Mapping, Sequence
from itertools import chain, repeat
from uuid import UUID

from compat.concur import names
from compat.concur.changes import Edit, address_of
from compat.concur.serializers import (
    AllocationSerializer,
    LineItemSerializer,
    PurchaseOrderSerializer,
    Values,
)
from foundation.money.rounding import ZERO
from foundation.parties.terms import DaysFrom
from foundation.records.plain import plain
from procurement.inputs import AllocationInput, LineInput, OrderInput
from procurement.models import Allocation, Matching, OrderLine, PurchaseOrder

_DAYS = re.compile(r"(net ?)?(?P<days>\d{1,9})( ?days?)?", re.ASCII | re.IGNORECASE)
_LINE_FIGURES = ("Quantity", "UnitPrice", "Tax")
_RECEIPT_FIELDS = ("IsReceiptRequired", "PurchaseOrderReceiptType")
_CODING_FIELDS = ("ExpenseType", "AccountCode")


def line_ids(edit: Edit) -> list[str]:
    """The external IDs of the lines that the order will have: its own first, then the new."""
    rows = chain(edit.shown.get("LineItem", ()), edit.sent["LineItem"])
    return list(dict.fromkeys(row["ExternalID"] for row in rows))


def order_input(edit: Edit, order: PurchaseOrder) -> OrderInput:
    """Has every line, in the order of `line_ids`. For a new order, `order` is an empty one."""
    values = {
        **_changed(edit, names.HEADER_TEXTS, names.HEADER_VALUES | names.HEADER_CODES),
        **_custom(edit, order.custom_attributes, PurchaseOrderSerializer.custom_names),
    }
    if edit.touches("VendorCode"):
        values["vendor_address"] = edit.sent["VendorAddressCode"]
    if edit.touches("Shipping"):
        values["shipping_cost"] = edit.sent["Shipping"] or ZERO

    for name, fields in names.TERMS.items():
        if edit.touches(name):
            values.update(zip(fields, _terms(edit.sent[name] or ""), strict=True))
    if edit.touches("PaymentTerms"):
        values["payment_days_from"] = DaysFrom.INVOICE_DATE
    for name, ours in names.ADDRESSES.items():
        if (address := address_of(edit.sent[name])) != address_of(edit.shown.get(name, {})):
            values[ours] = address

    # A tax that is the same as before would otherwise follow the amounts that changed.
    is_repriced = edit.touches("Tax", "Shipping") or any(
        line.touches(*_LINE_FIGURES) for line in edit.lines
    )
    if is_repriced and "Tax" in edit.sent:
        values["stated_tax"] = edit.sent["Tax"]

    stored = {names.external_id(line): line for line in order.line_list}
    lines = {key: LineInput(id=line.pk) for key, line in stored.items()}
    for line in edit.lines:
        key = line.sent["ExternalID"]
        lines[key] = _line_input(line, stored.get(key), is_repriced=is_repriced)
    return OrderInput(**values, lines=list(lines.values()))


def extras_for(
    edit: Edit, order: PurchaseOrder, earlier: Mapping[UUID, Values]
) -> dict[UUID, Values]:
    """By record, where it is not as it was: what is kept only to be given back."""
    header = _kept(edit.sent, names.KEPT_ON_THE_HEADER, earlier.get(order.pk, {}))
    for name in names.ADDRESSES:
        address = edit.sent[name]
        header[name] = {"State": address.get("State"), "region": address_of(address).region}

    extras = {order.pk: header}
    ids = {names.external_id(line): line.pk for line in order.line_list}
    for row in edit.sent["LineItem"]:
        pk = ids[row["ExternalID"]]
        extras[pk] = _kept(row, names.KEPT_ON_A_LINE, earlier.get(pk, {}))
        if "Allocation" in row:
            fields = names.KEPT_ON_AN_ALLOCATION
            extras[pk]["Allocation"] = [_kept(each, fields, {}) for each in row["Allocation"]]
    return {pk: kept for pk, kept in extras.items() if kept != earlier.get(pk)}


def _line_input(edit: Edit, line: OrderLine | None, *, is_repriced: bool) -> LineInput:
    values = {
        **_changed(edit, names.LINE_TEXTS, names.LINE_VALUES),
        **_custom(edit, line.custom_attributes if line else {}, LineItemSerializer.custom_names),
    }
    if edit.touches(*_CODING_FIELDS):
        values |= {names.LINE_TEXTS[name]: edit.sent.get(name) or "" for name in _CODING_FIELDS}
    if line is None or edit.touches(*_RECEIPT_FIELDS):
        needs_receipt = any(edit.sent.get(name) for name in _RECEIPT_FIELDS)
        if line is None or needs_receipt != edit.shown["IsReceiptRequired"]:
            values["matching"] = Matching.THREE_WAY if needs_receipt else Matching.TWO_WAY
    if is_repriced and "Tax" in edit.sent:
        values["stated_tax"] = edit.sent["Tax"]

    is_resized = edit.touches("Quantity", "UnitPrice")
    if "Allocation" in edit.sent and (is_resized or edit.touches("Allocation")):
        earlier = chain(line.allocation_list if line else (), repeat(Allocation()))
        values["allocations"] = [
            _allocation_input(*pair, is_resized=is_resized)
            for pair in zip(edit.sent["Allocation"], earlier, strict=False)
        ]
    return LineInput(id=line.pk if line else None, **values)


def _allocation_input(row: Values, earlier: Allocation, *, is_resized: bool) -> AllocationInput:
    """Allocations have no ID, so each takes what the format lacks from the one in its place."""
    custom_names = AllocationSerializer.custom_names
    others = {n: text for n, text in earlier.custom_attributes.items() if n not in custom_names}
    stays_percent = earlier.percent is not None and earlier.net == row["Amount"] and not is_resized
    return AllocationInput(
        cost_center=earlier.cost_center.code if earlier.cost_center else None,
        account_code=earlier.account_code,
        percent=earlier.percent if stays_percent else None,
        amount=None if stays_percent else row["Amount"],
        custom_attributes=others | {name: row[name] for name in custom_names if row.get(name)},
    )


def _changed(edit: Edit, texts: Mapping[str, str], others: Mapping[str, str]) -> Values:
    return {
        **{ours: edit.sent[name] or "" for name, ours in texts.items() if name in edit.changes},
        **{ours: edit.sent[name] for name, ours in others.items() if name in edit.changes},
    }


def _custom(edit: Edit, attributes: Mapping[str, str], custom_names: Sequence[str]) -> Values:
    changes = {name: edit.changes[name] for name in custom_names if name in edit.changes}
    merged = {name: text for name, text in {**attributes, **changes}.items() if text is not None}
    return {"custom_attributes": merged} if changes else {}


def _terms(text: str) -> tuple[str, int | None]:
    """The words and the days. "30" is days alone; "Net 30" is both."""
    match = _DAYS.fullmatch(text)
    days = int(match["days"]) if match else None
    return "" if text == str(days) else text, days


def _kept(sent: Values, fields: Sequence[str], earlier: Values) -> Values:
    merged = {**earlier, **{name: plain(sent[name]) for name in fields if name in sent}}
    return {name: value for name, value in merged.items() if value is not None}
