"""Our names for fields, and the format's: for reading a request, and for pointing into one."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from foundation.errors import FieldPath, Refusal

Values = dict[str, Any]


@dataclass(frozen=True)
class Names:
    """By our name, the format's. A dot leads into a nested object."""

    # Values that are handed on as they were read.
    copied: Mapping[str, str]
    # Values that the adapter works out from this field.
    derived: Mapping[str, str] = field(default_factory=dict)
    lines: "Names | None" = None

    def take(self, values: Values) -> Values:
        found = {ours: dig(values, theirs) for ours, theirs in self.copied.items()}
        return {name: value for name, value in found.items() if value is not None}

    def theirs(self, path: FieldPath) -> FieldPath:
        match path:
            case ("lines", int(index), *rest) if self.lines:
                return (*self.theirs(("lines",)), index, *self.lines.theirs(tuple(rest)))
            case (str(name), *rest):
                return (*{**self.copied, **self.derived}.get(name, name).split("."), *rest)
        return path

    @contextmanager
    def pointing_into(self, *root: str) -> Iterator[None]:
        """Have a service's refusal name the request's own fields."""
        try:
            yield
        except Refusal as refusal:
            refusal.problems = tuple(
                replace(each, path=(*root, *self.theirs(each.path))) if each.path else each
                for each in refusal.problems
            )
            raise


def dig(values: Values, dotted: str) -> Any:
    *outer, last = dotted.split(".")
    for name in outer:
        values = values.get(name, {})
    return values.get(last)


RULE = "item_price_snapshot.pricing_rule"
_PRICE = {"unit_price": f"{RULE}.price", "discount_amount": "discount_amount"}

LINE = Names(
    {
        **_PRICE,
        "discount_percent": "discount_percent",
        "unit": f"{RULE}.uom",
        "account_code": "item_accounting_code.cost_of_goods_sold",
        "custom_attributes": "item_custom_attributes",
    },
    {
        "sku": "item_id",
        "description": "item_name",
        "note": "item_invoice_note",
        "quantity": "item_order_quantity",
        "warehouse": f"{RULE}.warehouse",
        "tax_code": "item_price_tax.code",
    },
)
ORDER = Names(
    {
        "company": "company",
        "number": "id",
        "title": "name",
        "description": "description",
        "vendor_reference": "supplier_invoice_id",
        "reference": "sale_order_id",
        "origin": "origin",
        "order_date": "issue_date",
        "due_date": "due_date",
        "delivery_date": "expected_completion_date",
        "prices_include_tax": "price_tax_inclusive",
        "supplier_note": "purchase_order_note",
        "currency": "currency",
        "custom_attributes": "custom_attributes",
    },
    {"vendor": "account_id"},
    LINE,
)
ACCOUNT = Names({}, {"vendor": "name", "code": "name"})

LINE_CHANGE = Names(_PRICE, {"id": "uuid", "quantity": "item_order_quantity"})
CHANGE = Names({}, lines=LINE_CHANGE)

INVOICE_LINE = Names(
    {
        "description": "item_name",
        "item_code": "item_id",
        "unit": "item_uom",
        "unit_price": f"{RULE}.price",
        "net": "subtotal",
        "tax": "tax",
    },
    {"order_line": "uuid", "quantity": "item_quantity", "tax_code": "item_price_tax.code"},
)
INVOICE = Names(
    {
        "number": "id",
        "comment": "note",
        "issue_date": "issue_date",
        "due_date": "due_date",
        "vendor": "account_id",
        "currency": "currency",
        "prices_include_tax": "price_tax_inclusive",
        "subtotal": "subtotal",
        "tax": "tax",
        "total": "total",
        "custom_attributes": "custom_attributes",
    },
    lines=INVOICE_LINE,
)

RECEIPT_LINE = Names({"order_line": "line_uuid", "quantity": "receipt_quantity"})
RECEIPT = Names(
    {
        "number": "id",
        "received_on": "date",
        "comment": "receipt_note",
        "delivery_note": "tracking_number",
    },
    {"lines": "receipts"},
    RECEIPT_LINE,
)

NOTE = Names({"body": "note", "files": "file"})
