"""From a request's values to what the order services take."""

from dataclasses import replace
from typing import Any

from foundation.parties.models import PAYMENT_FIELDS
from procurement.inputs import AllocationInput, LineInput, OrderInput
from procurement.models import PurchaseOrder

_FROM_THE_VENDOR = (
    *("vendor_account_number", "stated_tax_id", "stated_provincial_tax_id", "tax_rounding"),
    *PAYMENT_FIELDS,
)


def order_input(values: dict[str, Any]) -> OrderInput:
    if "lines" in values:
        values = {**values, "lines": [_line_input(line) for line in values["lines"]]}
    return OrderInput(**values)


def drop_old_vendor(values: dict[str, Any], order: PurchaseOrder) -> None:
    """For an order that is sent back whole with another `vendor`: forget what was the old one's.

    Otherwise the new vendor's order would be emailed to the old vendor.
    """
    if order.vendor and "vendor" in values and order.vendor.has_code(values["vendor"]):
        return
    if _replaces(values, "vendor", order.vendor.code if order.vendor else ""):
        _drop_if_same(
            values,
            supplier_emails=order.to_addresses,
            cc_emails=order.cc_addresses,
            vendor_address=order.vendor_address and replace(order.vendor_address, from_book=False),
            **{name: getattr(order, name) for name in _FROM_THE_VENDOR},
        )
        stored = {line.pk: line for line in order.line_list}
        for row in values.get("lines", ()):
            if line := stored.get(row.get("id")):
                _drop_if_same(row, part_number=line.part_number)


def drop_old_skus(values: dict[str, Any], order: PurchaseOrder) -> None:
    """For a line that is sent back with another `sku`: forget how the old one was identified."""
    stored = {line.pk: line for line in order.line_list}
    for row in values.get("lines", ()):
        line = stored.get(row.get("id"))
        if line and line.sku and _replaces(row, "sku", line.sku.code):
            _drop_if_same(row, item_code=line.item_code, part_number=line.part_number)


def _line_input(values: dict[str, Any]) -> LineInput:
    if "allocations" in values:
        values = {**values, "allocations": [AllocationInput(**a) for a in values["allocations"]]}
    return LineInput(**values)


def _replaces(values: dict[str, Any], name: str, code: str) -> bool:
    return name in values and (values[name] or "").upper() != code.upper()


def _drop_if_same(values: dict[str, Any], **stored: Any) -> None:
    for name, value in stored.items():
        if name in values and values[name] == value:
            del values[name]
