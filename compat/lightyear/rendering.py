"""From an order to the PurchaseOrder object."""

from datetime import datetime
from decimal import Decimal
from typing import Any

from compat.encoding import json_money
from compat.lightyear.shapes import WireStatus
from foundation.money.formats import plain_number
from foundation.money.rounding import DECIMAL_PLACES, exact
from foundation.records.plain import plain
from procurement.models import OrderLine, PurchaseOrder, Status

_STATUSES: dict[str, WireStatus] = {
    Status.DRAFT: WireStatus.DRAFT,
    Status.REJECTED: WireStatus.DRAFT,
    # Of the four, only a draft is sure not to be taken for an order in force.
    Status.CANCELLED: WireStatus.DRAFT,
    Status.PENDING_APPROVAL: WireStatus.PENDING_APPROVAL,
    Status.APPROVED: WireStatus.APPROVED,
    Status.ORDERED: WireStatus.ORDERED,
    Status.CLOSED: WireStatus.ORDERED,
}


def order_object(order: PurchaseOrder) -> dict[str, Any]:
    return {
        "id": str(order.pk),
        "calculatedTax": json_money(order.tax, order.currency),
        "calculatedTotal": json_money(order.total, order.currency),
        "subtotal": json_money(order.subtotal, order.currency),
        "currencyCode": order.currency,
        "deliveryContactNumber": order.delivery_phone or None,
        "deliveryDate": plain(order.delivery_date),
        "deliveryInstructions": order.delivery_instructions or None,
        "lastUpdate": stamp(order.updated_at, order),
        "lineItems": [_line_object(line, order) for line in order.line_list],
        "poNumber": order.number,
        "poDate": plain(order.order_date),
        "poExpiryDate": plain(order.expiry_date),
        "poReference": order.reference or None,
        "status": status_of(order).value,
        "supplier": order.vendor and {"accountancySupplierCard": {"sourceID": order.vendor.code}},
        "sendEmail": sends_email(order),
        "supplierEmails": order.to_addresses,
        "counterfoilStatus": str(order.status),
    }


def status_of(order: PurchaseOrder) -> WireStatus:
    return _STATUSES[order.status]


def sends_email(order: PurchaseOrder) -> bool:
    return bool(order.to_addresses) and (order.send_email or order.sent_elsewhere)


def stamp(moment: datetime, order: PurchaseOrder) -> str:
    """To the millisecond, which is all that a JavaScript client would send back."""
    return moment.astimezone(order.company.zone).isoformat(timespec="milliseconds")


def product_code(line: OrderLine) -> str | None:
    return line.sku.code if line.sku else line.part_number or line.item_code or None


def net_price(line: OrderLine, order: PurchaseOrder) -> Decimal:
    """The format has no discounts and no prices with tax, so those are worked into the price."""
    is_plain = not (order.prices_include_tax or line.discount_percent or line.discount_amount)
    if is_plain or not line.quantity:
        return line.unit_price
    with exact():
        return round(line.net / line.quantity, DECIMAL_PLACES)


def _line_object(line: OrderLine, order: PurchaseOrder) -> dict[str, Any]:
    return {
        "lineItemID": str(line.pk),
        "amountExclTax": json_money(line.net, order.currency),
        "description": line.description,
        "miscellaneous": line.note or None,
        "productCode": product_code(line),
        "quantity": Decimal(plain_number(line.quantity)),
        "unitPriceExclTax": json_money(net_price(line, order), order.currency),
        "taxCode": line.tax_code and {"sourceID": line.tax_code.code},
    }
