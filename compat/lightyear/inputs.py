"""From a parsed PurchaseOrder object to what the order services take, and problems back again."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from compat.lightyear.rendering import net_price, product_code
from foundation.errors import FieldPath, Problem
from foundation.money.rounding import ZERO
from foundation.records.queries import CodeIndex
from inventory.models import Sku
from procurement.inputs import AllocationInput, LineInput, OrderInput
from procurement.models import OrderLine, PurchaseOrder

Values = dict[str, Any]

ORIGIN = "Lightyear"

_PLAIN = {
    "currencyCode": "currency",
    "deliveryDate": "delivery_date",
    "poNumber": "number",
    "poDate": "order_date",
    "poExpiryDate": "expiry_date",
    "supplierEmails": "supplier_emails",
}
_NULLABLE_TEXTS = {
    "deliveryContactNumber": "delivery_phone",
    "deliveryInstructions": "delivery_instructions",
    "poReference": "reference",
}
_PLACES: dict[str | int, FieldPath] = {
    **{ours: (theirs,) for theirs, ours in (_PLAIN | _NULLABLE_TEXTS).items()},
    "vendor": ("supplier", "accountancySupplierCard", "sourceID"),
    "lines": ("lineItems",),
    "unit_price": ("unitPriceExclTax",),
    "note": ("miscellaneous",),
    "tax_code": ("taxCode", "sourceID"),
    **dict.fromkeys(["sku", "item_code", "part_number"], ("productCode",)),
}


def order_input(values: Values, order: PurchaseOrder | None, problems: list[Problem]) -> OrderInput:
    """`order` is the stored one, for a PUT. What the format cannot say is added to `problems`."""
    fields = {ours: values[theirs] for theirs, ours in _PLAIN.items() if theirs in values}
    fields |= {
        ours: values[theirs] or "" for theirs, ours in _NULLABLE_TEXTS.items() if theirs in values
    }
    if "supplier" in values:
        fields["vendor"] = _source_id((values["supplier"] or {}).get("accountancySupplierCard"))
    if "lineItems" in values:
        fields["lines"] = list(_line_inputs(values["lineItems"], order, problems))

    if order is None:
        fields |= {"origin": ORIGIN, "external_id": str(values.get("id") or "")}
    elif _has_old_vendors_addresses(fields, order):
        del fields["supplier_emails"]
    return OrderInput(**fields)


def in_wire_terms(problems: Iterable[Problem]) -> list[Problem]:
    return [replace(problem, path=_wire_path(problem.path)) for problem in problems]


def _wire_path(path: FieldPath) -> FieldPath:
    match path:
        case ("lines", int(index), "id" | "external_id"):
            return ("lineItems", index, "lineItemID")
        case ("lines", int(index), name, *rest):
            return ("lineItems", index, *_PLACES.get(name, (name,)), *rest)
        case (name, *rest):
            return (*_PLACES.get(name, (name,)), *rest)
    return path


def _has_old_vendors_addresses(fields: Values, order: PurchaseOrder) -> bool:
    """Sent back with another supplier, the order must not go to the earlier one's mailbox."""
    if order.vendor is None or "vendor" not in fields:
        return False
    is_other = not order.vendor.has_code(fields["vendor"])
    return is_other and fields.get("supplier_emails") == order.vendor.order_recipients


def _line_inputs(
    items: list[Values], order: PurchaseOrder | None, problems: list[Problem]
) -> Iterator[LineInput]:
    skus = CodeIndex(Sku.objects.all(), (item.get("productCode") for item in items))
    lines = order.line_list if order else []
    stored = {line.external_id: line for line in lines if line.external_id}
    stored |= {str(line.pk): line for line in lines}
    named = set()

    for index, item in enumerate(items):
        given_id = str(item.get("lineItemID") or "")
        line = stored.get(given_id)
        fields = _line_fields(item, line, skus)
        if order and line:
            named.add(line)
            fields |= {"id": line.pk, **_price_fields(item, line, order)}
        else:
            fields["external_id"] = given_id
            if "unitPriceExclTax" in item:
                fields["unit_price"] = item["unitPriceExclTax"]

        if order and order.prices_include_tax and "unit_price" in fields:
            message = _("This order's prices include tax. Change them on its page.")
            path = ("lineItems", index, "unitPriceExclTax")
            problems.append(Problem(path, "prices_include_tax", message))
        yield LineInput(**fields)

    if order and order.is_approved:
        yield from (_emptied(line) for line in lines if line not in named)


def _line_fields(item: Values, line: OrderLine | None, skus: CodeIndex[Sku]) -> Values:
    fields: Values = {name: item[name] for name in ("description", "quantity") if name in item}
    if "miscellaneous" in item:
        fields["note"] = item["miscellaneous"] or ""
    if "taxCode" in item:
        fields["tax_code"] = _source_id(item["taxCode"])

    code = item.get("productCode") or None
    if "productCode" in item and (line is None or code != product_code(line)):
        is_sku = skus.get(code) is not None
        fields |= (
            {"sku": code} if is_sku else {"sku": None, "item_code": "", "part_number": code or ""}
        )
    return fields


def _price_fields(item: Values, line: OrderLine, order: PurchaseOrder) -> Values:
    """A price that comes back as we gave it keeps the discount or tax that is worked into it."""
    price: Decimal | None = item.get("unitPriceExclTax")
    spreads_anew = line.discount_amount and item.get("quantity", line.quantity) != line.quantity
    # Another SKU would bring a price of its own.
    is_same_item = item.get("productCode", product_code(line)) == product_code(line)

    if price is None or (price == net_price(line, order) and is_same_item and not spreads_anew):
        return {}
    return {"unit_price": price, "discount_percent": ZERO, "discount_amount": ZERO}


def _emptied(line: OrderLine) -> LineInput:
    """An issued line stays, for nothing. Fixed sums go, since they cannot be taken from nothing."""
    shares = [
        AllocationInput(
            cost_center=each.cost_center.code if each.cost_center else None,
            account_code=each.account_code,
            percent=each.percent,
            custom_attributes=each.custom_attributes,
        )
        for each in line.allocation_list
        if each.percent is not None
    ]
    return LineInput(id=line.pk, quantity=ZERO, discount_amount=ZERO, allocations=shares)


def _source_id(source: Values | None) -> str | None:
    return (source or {}).get("sourceID") or None
