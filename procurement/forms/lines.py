"""The order form's rows, to and from lines."""

from collections.abc import Mapping
from decimal import Decimal
from functools import cache

from django import forms

from foundation.errors import Problem
from foundation.money.fields import NumberFormField
from foundation.money.rounding import ONE, ZERO
from foundation.money.typed import typed_number, typed_price
from foundation.ui.fields import AttributesField, attributes_text
from foundation.ui.rows import Row, parse_rows, read_boxes
from procurement.drafting import check_line_count
from procurement.inputs import AllocationInput, LineInput
from procurement.models import Allocation, OrderLine

_TEXTS = (
    *("item_code", "part_number", "description", "note", "unit", "matching"),
    *("account_code", "expense_type", "external_id", "requested_by"),
)
_CODES = ("sku", "tax_code", "warehouse")
# What each figure is when its box is empty.
_FIGURES = {
    "quantity": ZERO,
    "unit_price": ZERO,
    "discount_percent": ZERO,
    "discount_amount": ZERO,
    "pack_size": ONE,
    "stated_tax": None,
    "needed_quantity": None,
}


def row_of(line: OrderLine, currency: str) -> Row:
    """A line as the editor shows it. Empty boxes are left out."""
    row: Row = {name: getattr(line, name) for name in _TEXTS}
    row |= {name: record.code for name in _CODES if (record := getattr(line, name))}
    for name, when_empty in _FIGURES.items():
        if (figure := getattr(line, name, None)) != when_empty:
            row[name] = _figure_text(figure)

    row |= {
        "id": "" if line._state.adding else str(line.pk),
        "unit_price": typed_price(line.unit_price, currency) if line.unit_price else "",
        "delivery_date": line.delivery_date.isoformat() if line.delivery_date else "",
        "custom_attributes": attributes_text(line.custom_attributes),
        "allocations": [_allocation_row(allocation) for allocation in line.allocation_list],
    }
    return {name: value for name, value in row.items() if value}


def posted_rows(text: str) -> list[Row]:
    return parse_rows(text, check_line_count, nested="allocations")


def read_rows(rows: list[Row], stored: Mapping[str, Row]) -> tuple[list[LineInput], list[Problem]]:
    """Each row as an input without its unreadable boxes, and the problems with those."""
    inputs: list[LineInput] = []
    problems: list[Problem] = []
    for index, row in enumerate(rows):
        path = ("lines", index)
        values = dict(read_boxes(row, _line_fields(), path, problems))
        for name, when_empty in _FIGURES.items():
            if name in values and values[name] is None:
                values[name] = when_empty
        values["allocations"] = [
            AllocationInput(
                **dict(read_boxes(each, _allocation_fields(), (*path, "allocations", n), problems))
            )
            for n, each in enumerate(row.get("allocations", []))
        ]

        if row.get("needed_quantity"):
            values.pop("quantity", None)
        if earlier := stored.get(row.get("id", "")):
            # Untouched boxes are not given, so text that they cannot show exactly is kept.
            is_same_sku = row.get("sku") == earlier.get("sku")
            for name in [name for name in values if name != "id" and is_same_sku]:
                if row.get(name) == earlier.get(name):
                    del values[name]
        inputs.append(LineInput(**values))
    return inputs, problems


@cache
def _line_fields() -> dict[str, forms.Field]:
    """Fields without a Form, which would copy them all for each of 10,000 rows."""
    return {
        "id": forms.UUIDField(required=False),
        "delivery_date": forms.DateField(required=False, input_formats=["%Y-%m-%d"]),
        "custom_attributes": AttributesField(),
        **{name: forms.CharField(required=False) for name in (*_TEXTS, *_CODES)},
        **{name: NumberFormField(required=False) for name in _FIGURES},
    }


@cache
def _allocation_fields() -> dict[str, forms.Field]:
    return {
        "cost_center": forms.CharField(required=False),
        "account_code": forms.CharField(required=False),
        "percent": NumberFormField(required=False),
        "amount": NumberFormField(required=False),
        "custom_attributes": AttributesField(),
    }


def _allocation_row(allocation: Allocation) -> Row:
    row = {
        "cost_center": allocation.cost_center.code if allocation.cost_center else "",
        "account_code": allocation.account_code,
        "percent": _figure_text(allocation.percent),
        "amount": _figure_text(allocation.amount),
        "custom_attributes": attributes_text(allocation.custom_attributes),
    }
    return {name: value for name, value in row.items() if value}


def _figure_text(figure: Decimal | None) -> str:
    return "" if figure is None else typed_number(figure)
