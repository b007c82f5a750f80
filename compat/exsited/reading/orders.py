"""A new order, and a change to one."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext as _

from compat.exsited.reading import names
from compat.exsited.reading.bodies import ORDER
from compat.exsited.reading.names import RULE, Values, dig
from compat.exsited.reading.references import References
from compat.extras import Fields
from foundation.errors import FieldPath, Problem
from foundation.money.formats import plain_number
from foundation.records.inputs import KEEP, Maybe
from inventory.models import Sku
from procurement.inputs import LineInput, OrderInput
from procurement.models import Matching, PurchaseOrder

_OPAQUE = (
    *("tax_exempt_when_sold", "rate_option", "item_properties", "item_dimensions"),
    "item_serial_or_batch_number",
)


@dataclass(frozen=True, slots=True)
class NewOrder:
    data: OrderInput
    # If `data` names no vendor: the name to find or make one by.
    vendor_name: str
    extras: Fields
    line_extras: Sequence[Fields]


def read_order(values: Values, problems: list[Problem]) -> NewOrder:
    rows = values.get("lines", [])
    references = References(rows, problems)
    skus = [references.sku(row, (ORDER, "lines", n)) for n, row in enumerate(rows)]
    lines = [
        _line(row, sku, references, (ORDER, "lines", n))
        for n, (row, sku) in enumerate(zip(rows, skus, strict=True))
    ]

    fields = {"title": values.get("display_name", ""), **names.ORDER.take(values)}
    if "custom_form" in values:
        fields["custom_form"] = references.form(values["custom_form"], (ORDER, "custom_form"))

    vendor_name = "" if "account_id" in values else dig(values, "account.name") or ""
    if "account_id" not in values and not vendor_name:
        message = _("Give the vendor's code here, or its name in `account`.")
        problems.append(Problem((ORDER, "account_id"), "required", message))
    _require_lines(rows, problems)

    data = OrderInput(
        **fields,
        vendor=values.get("account_id", KEEP),
        lines=lines,
        matching=Matching.TWO_WAY,
        send_email=False,
    )
    extras = {**values["others"], "display_name": values.get("display_name")}
    return NewOrder(data, vendor_name, extras, list(map(_line_extras, rows, skus)))


def read_change(values: Values, order: PurchaseOrder, problems: list[Problem]) -> OrderInput:
    rows = values.get("lines", [])
    _require_lines(rows, problems)

    ordered = {line.pk: line.quantity for line in order.line_list}
    lines = []
    for row in rows:
        # A line that is sent back whole has both quantities, and only one of them was edited.
        stated = [row[name] for name in ("item_order_quantity", "item_quantity") if name in row]
        new = [quantity for quantity in stated if quantity != ordered.get(row.get("uuid"))]
        fields = names.LINE_CHANGE.take(row)
        lines.append(LineInput(id=row.get("uuid"), quantity=new[0] if new else KEEP, **fields))
    return OrderInput(lines=lines)


def _require_lines(rows: Sequence[Values], problems: list[Problem]) -> None:
    if not rows:
        problems.append(Problem((ORDER, "lines"), "required", _("Give at least one line.")))


def _line(row: Values, sku: Sku | None, references: References, path: FieldPath) -> LineInput:
    if not row.keys() & {"item_id", "item_uuid", "item_name"}:
        message = _("Give the item's code here, or its item_uuid or item_name.")
        references.problems.append(Problem((*path, "item_id"), "required", message))

    fields = names.LINE.take(row)
    if (quantity := _quantity(row)) is None:
        message = _("Give the quantity here or in item_quantity.")
        references.problems.append(Problem((*path, "item_order_quantity"), "required", message))
    if warehouse := dig(row, f"{RULE}.warehouse"):
        fields["warehouse"] = references.warehouse(warehouse, (*path, RULE, "warehouse"))

    return LineInput(
        **fields,
        sku=sku.code if sku else row.get("item_id", KEEP),
        description=_description(row, sku),
        note=row.get("purchase_order_note") or row.get("item_invoice_note", ""),
        quantity=KEEP if quantity is None else quantity,
        tax_code=_tax_code(row, references, path),
    )


def _quantity(row: Values) -> Decimal | None:
    return row.get("item_order_quantity", row.get("item_quantity"))


def _description(row: Values, sku: Sku | None) -> str:
    """As a SKU's own would be: the name, and below it whatever more there is to say."""
    name = row.get("item_name", sku.name if sku else "")
    more = row.get("item_description", sku.description if sku else "")
    return "\n".join(filter(None, [" ".join(name.splitlines()), more]))


def _tax_code(row: Values, references: References, path: FieldPath) -> Maybe[str | None]:
    if row.get("item_price_tax_exempt"):
        return None

    for place in ("item_price_tax", "item_purchase_tax_configuration.tax_code"):
        code = references.tax_code(dig(row, place) or {}, (*path, *place.split(".")))
        if code is not KEEP:
            return code
    return KEEP


def _line_extras(row: Values, sku: Sku | None) -> Fields:
    extras = {
        **{name: row.get(name) for name in _OPAQUE},
        "pricing_level": dig(row, f"{RULE}.pricing_level"),
        "others": row.get("others"),
    }
    if "purchase_order_note" in row:
        extras["item_invoice_note"] = row.get("item_invoice_note")
    if sku and row.get("item_uuid", str(sku.pk)) != str(sku.pk):
        extras["item_uuids"] = {str(sku.pk): row["item_uuid"]}

    quantity = _quantity(row)
    if quantity is not None and row.get("item_quantity", quantity) != quantity:
        # By what was ordered, so that it is no longer given back once that changes.
        extras["item_quantities"] = {plain_number(quantity): plain_number(row["item_quantity"])}
    return {name: value for name, value in extras.items() if value not in (None, {})}
