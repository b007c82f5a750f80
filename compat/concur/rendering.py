"""An order as the format shows it."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from itertools import chain, repeat
from typing import Any
from uuid import UUID

from compat.concur import figures, names
from compat.concur.serializers import (
    AllocationSerializer,
    LineItemSerializer,
    PurchaseOrderSerializer,
    Values,
)
from foundation.money.formats import plain_amount, plain_number, plain_price
from foundation.parties.terms import DaysFrom
from foundation.parties.values import Address
from foundation.records.plain import plain
from organization.models import OPEN_FORM
from procurement.models import Allocation, OrderLine, PurchaseOrder, Status
from procurement.progress import needs_receipt

STATUSES = {
    Status.DRAFT.value: "Draft",
    Status.PENDING_APPROVAL.value: "Pending Approval",
    Status.REJECTED.value: "Rejected",
    Status.APPROVED.value: "Approved",
    Status.ORDERED.value: "Transmitted",
    Status.CLOSED.value: "Closed",
    Status.CANCELLED.value: "Cancelled",
}


def render_order(order: PurchaseOrder, extras: Mapping[UUID, Values]) -> Values:
    """An empty field is left out, unless the format requires it."""
    kept, currency = extras.get(order.pk, {}), order.currency
    tax_ids = order.supplier.tax_ids if order.supplier else ()
    optional = {
        **_copied(order, names.HEADER_TEXTS | names.HEADER_VALUES),
        **{name: _terms(order, *ours) for name, ours in names.TERMS.items()},
        **_custom(order.custom_attributes, PurchaseOrderSerializer.custom_names),
        "PoVendorTaxId": order.stated_tax_id or next(iter(tax_ids), ""),
        **{name: kept[name] for name in names.KEPT_ON_THE_HEADER if name in kept},
    }
    return {
        "PurchaseOrderNumber": order.number,
        "Status": STATUSES[order.status],
        **_filled(optional),
        "ID": order.external_id or str(order.pk),
        "IsChangeOrder": bool(kept.get("IsChangeOrder")) or order.revision > 1,
        "PolicyExternalID": order.custom_form.code if order.custom_form else OPEN_FORM,
        "VendorCode": order.vendor.code if order.vendor else "",
        "VendorAddressCode": order.vendor_address.code if order.vendor_address else "",
        **{
            name: _address(getattr(order, ours) or Address(), kept.get(name, {}))
            for name, ours in names.ADDRESSES.items()
        },
        "AmountWithoutVat": plain_amount(order.subtotal, currency),
        "Shipping": plain_amount(order.shipping_cost, currency),
        "Tax": plain_amount(order.tax, currency),
        "LineItem": [_line(line, order, extras.get(line.pk, {})) for line in order.line_list],
    }


def _line(line: OrderLine, order: PurchaseOrder, kept: Values) -> Values:
    currency, is_received = order.currency, needs_receipt(line, order)
    stated: Iterable[Values] = chain(kept.get("Allocation", ()), repeat({}))
    allocations = zip(line.allocation_list, stated, strict=False)
    return _filled(
        {
            **_copied(line, names.LINE_TEXTS | names.LINE_VALUES),
            "ExternalID": names.external_id(line),
            "LineNumber": str(kept.get("LineNumber", line.position)),
            "CreateDate": kept.get("CreateDate"),
            "UnitPrice": plain_price(line.unit_price, currency),
            "AmountWithoutVat": plain_amount(line.net, currency),
            "Tax": plain_amount(line.tax, currency),
            "IsReceiptRequired": "true" if is_received else "false",
            "PurchaseOrderReceiptType": "QUANTITY_RECEIPT" if is_received else "NONE",
            **_custom(line.custom_attributes, LineItemSerializer.custom_names),
            "Allocation": [_allocation(*pair, line, currency) for pair in allocations],
        }
    )


def _allocation(allocation: Allocation, kept: Values, line: OrderLine, currency: str) -> Values:
    """The percentage and the gross amount are as they were sent, for as long as they are true."""
    amount = allocation.net
    percentage = Decimal(kept["Percentage"]) if "Percentage" in kept else None
    if percentage is None or not figures.is_percentage_of(percentage, amount, line, currency):
        percentage = figures.percentage_of(amount, line)

    gross = Decimal(kept["GrossAmount"]) if "GrossAmount" in kept else None
    if gross is None or not figures.is_gross_of(gross, amount, line, currency):
        gross = figures.gross_of(amount, line, currency)

    return {
        "Amount": plain_amount(amount, currency),
        "GrossAmount": plain_price(gross, currency),
        "Percentage": plain_number(percentage),
        **_custom(allocation.custom_attributes, AllocationSerializer.custom_names),
    }


def _address(address: Address, kept: Values) -> Values:
    parts = _copied(address, names.ADDRESS_PARTS)
    if kept.get("State") and kept["region"] == address.region:
        parts["State"] = kept["State"]
    return parts


def _terms(order: PurchaseOrder, words: str, days: str) -> str:
    if days == "payment_days" and order.payment_days_from != DaysFrom.INVOICE_DATE:
        # A bare number would count from the invoice's date.
        return order.payment_terms or order.understood.due_in_words

    number = getattr(order, days)
    return getattr(order, words) or ("" if number is None else str(number))


def _copied(record: object, fields: Mapping[str, str]) -> Values:
    return {name: plain(getattr(record, ours)) for name, ours in fields.items()}


def _custom(attributes: Mapping[str, str], custom_names: tuple[str, ...]) -> Values:
    return {name: attributes[name] for name in custom_names if attributes.get(name)}


def _filled(values: Mapping[str, Any]) -> Values:
    return {name: value for name, value in values.items() if value not in (None, "")}
