"""The invoice form's rows, as lines."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from django import forms

from foundation.errors import Problem
from foundation.money.fields import NumberFormField
from foundation.money.pricing import tax_of
from foundation.ui.rows import Row, parse_rows, read_boxes
from invoices.inputs import InvoiceLineInput
from invoices.models import InvoiceLine
from invoices.services.entry import check_line_count

# The tax box holds one of these, a tax code after "=", or nothing for the order's tax.
NO_TAX, TAX_AS_ENTERED = "none", "entered"

_FIGURES = ("quantity", "unit_price", "discount_percent", "net")
_CHOICES = ("kind", "order_line", "tax_code")
# What a stored line may say that the editor has no box for.
_UNSHOWN = ("line_reference", "item_code", "part_number", "unit")


def posted_rows(text: str) -> list[Row]:
    return parse_rows(text, check_line_count)


def is_billed(row: Row) -> bool:
    """Every line of an order has a row. One with no figure in it is not on the invoice."""
    boxes = ("unit_price",) if row.get("order_line") else ("unit_price", "description")
    return any(row.get(name, "").strip() for name in ("quantity", "net", *boxes))


def figures_of(row: Row) -> str:
    """A stored line's row carries this as `shown`, so that saving can tell what was touched."""
    return "|".join(row.get(name, "").strip() for name in (*_FIGURES, *_CHOICES))


def read_rows(
    rows: list[Row], stored: Mapping[str, InvoiceLine], earlier: Sequence[InvoiceLine] = ()
) -> tuple[list[InvoiceLineInput], list[Problem]]:
    """Each row as an input without its unreadable boxes, and the problems with those.

    `earlier` are the lines of what it credits or replaces. A supplier's own rates have no tax code.
    """
    taxes = {str(line.pk): line.taxes for line in earlier}
    inputs: list[InvoiceLineInput] = []
    problems: list[Problem] = []
    for index, row in enumerate(rows):
        values = _unshown(row, stored.get(row.get("id", "")))
        trimmed = {name: text.strip() for name, text in row.items()}
        boxes = read_boxes(trimmed, _fields(), ("lines", index), problems)
        values |= {name: value for name, value in boxes if value not in (None, "")}

        if (tax := row.get("tax_code", "")) == NO_TAX:
            values["tax_code"] = None
        elif tax.startswith("="):
            values["tax_code"] = tax[1:]
        elif tax == TAX_AS_ENTERED and row.get("taxed_like") in taxes:
            values["tax_code"] = tax_of(taxes[row["taxed_like"]])
        inputs.append(InvoiceLineInput(**values))
    return inputs, problems


def _unshown(row: Row, line: InvoiceLine | None) -> dict[str, Any]:
    if line is None:
        return {}

    values = {name: getattr(line, name) for name in (*_UNSHOWN, "id")}
    values["keeps_figures"] = row.get("shown") == figures_of(row)
    if row.get("unit_price", "").strip():
        values["discount_amount"] = line.discount_amount
    if row.get("tax_code") == TAX_AS_ENTERED:
        values["tax_code"] = tax_of(line.taxes)
    return values


@cache
def _fields() -> dict[str, forms.Field]:
    """Fields without a Form, which would copy them all for each of 10,000 rows."""
    return {
        "order_line": forms.UUIDField(required=False),
        "kind": forms.CharField(required=False),
        "description": forms.CharField(required=False),
        **{name: NumberFormField(required=False) for name in _FIGURES},
    }
