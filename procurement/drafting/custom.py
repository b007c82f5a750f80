"""Holding an order to its custom form, and to the lists of expense types and account codes."""

import re
from collections.abc import Iterator, Mapping
from datetime import date

from django.utils.translation import gettext as _

from foundation.errors import FieldPath, Problem
from foundation.records.references import printable
from organization.models import CustomField, CustomForm, FieldType, Level
from procurement.drafting.catalog import Catalog
from procurement.models import PurchaseOrder

Values = Mapping[str, str]
# An expense type or an account code, after the name of its field.
Coding = set[tuple[str, str]]

_SHAPES = {
    FieldType.INTEGER.value: re.compile(r"[+-]?\d+", re.ASCII),
    FieldType.NUMBER.value: re.compile(r"[+-]?(\d+\.?\d*|\.\d+)", re.ASCII),
    FieldType.BOOLEAN.value: re.compile(r"true|false|yes|no|y|n", re.IGNORECASE),
}


def form_problems(order: PurchaseOrder) -> Iterator[Problem]:
    """What is there must be right. What is required may wait until the order is submitted."""
    form = order.custom_form
    if form is None:
        return
    if not form.is_for_orders:
        message = _("The form “%s” is not for purchase orders.") % form
        yield Problem(("custom_form",), "not_for_orders", message)
        return

    for index, line in enumerate(order.line_list):
        if line.allocation_list and not form.allows_allocations:
            message = _("The form “%s” allows no cost allocations.") % form
            yield Problem(("lines", index, "allocations"), "no_allocation_form", message)

    fields = _by_level(form)
    for level, path, values in _attributes(order):
        for name, value in values.items():
            if found := _value_fault(form, fields[level].get(name), name, value, values):
                yield Problem((*path, name), *found)


def missing_fields(order: PurchaseOrder) -> Iterator[Problem]:
    if order.custom_form is None:
        return

    fields = _by_level(order.custom_form)
    for level, path, values in _attributes(order):
        for field in fields[level].values():
            if field.is_required and not values.get(field.name, "").strip():
                yield Problem((*path, field.name), "required", _("%s is required.") % field)


def coding_of(order: PurchaseOrder) -> Coding:
    return {(str(path[-1]), code) for path, code in _codes(order)}


def coding_problems(order: PurchaseOrder, catalog: Catalog, *, had: Coding) -> Iterator[Problem]:
    """A code that the order `had` may stay, though it has since left its list."""
    for path, code in _codes(order):
        is_expense = path[-1] == "expense_type"
        if (path[-1], code) in had:
            continue

        valid = catalog.expense_types if is_expense else catalog.account_codes
        if valid and code.upper() not in valid:
            message = _("“%s” is not in the list of account codes.")
            if is_expense:
                message = _("“%s” is not in the list of expense types.")
            yield Problem(path, "unknown", message % printable(code)[:64])


def drop_retired_codes(order: PurchaseOrder, catalog: Catalog) -> set[str]:
    """For a copy, which is a new purchase. Returns the codes that have left their lists."""
    dropped = set()
    for problem in list(coding_problems(order, catalog, had=set())):
        _lines, index, *within, name = problem.path
        line = order.line_list[int(index)]
        holder = line.allocation_list[int(within[1])] if within else line
        dropped.add(getattr(holder, str(name)))
        setattr(holder, str(name), "")
    return dropped


def _value_fault(
    form: CustomForm, field: CustomField | None, name: str, value: str, values: Values
) -> tuple[str, str] | None:
    words = {"field": printable(str(field or name)), "value": printable(value)[:64], "form": form}
    if not value or (field is None and form.accepts_other_fields):
        return None
    if field is None:
        return "not_on_form", _("“%(field)s” is not a field of the form “%(form)s”.") % words

    if field.max_length and len(value) > field.max_length:
        message = _("%(field)s has at most %(most)d characters.")
        return "max_length", message % {**words, "most": field.max_length}
    if not has_type(value, field.type):
        message = _("%(field)s must be of the type “%(type)s”; “%(value)s” is not.")
        return "wrong_type", message % {**words, "type": field.get_type_display()}
    if field.type != FieldType.LIST:
        return None

    parent = values.get(field.depends_on, "") if field.depends_on else ""
    if value in field.options.get(parent, ()):
        return None
    if field.depends_on:
        message = _("“%(value)s” is not a value of %(field)s for “%(parent)s”.")
        return "not_in_dependent_list", message % {**words, "parent": printable(parent)[:64]}
    return "not_in_list", _("“%(value)s” is not a value of %(field)s.") % words


def has_type(value: str, field_type: str) -> bool:
    if field_type != FieldType.DATE:
        return field_type not in _SHAPES or bool(_SHAPES[field_type].fullmatch(value))
    try:
        return date.fromisoformat(value).isoformat() == value
    except ValueError:
        return False


def _by_level(form: CustomForm) -> dict[str, dict[str, CustomField]]:
    fields: dict[str, dict[str, CustomField]] = {level: {} for level in Level.values}
    for field in form.field_list:
        fields[field.level][field.name] = field
    return fields


def _attributes(order: PurchaseOrder) -> Iterator[tuple[str, FieldPath, Values]]:
    """Leaves out attributes that are not texts by name, which their own field refuses."""
    holders: list[tuple[str, FieldPath, object]] = [(Level.ORDER, (), order.custom_attributes)]
    for index, line in enumerate(order.line_list):
        holders.append((Level.LINE, ("lines", index), line.custom_attributes))
        for place, allocation in enumerate(line.allocation_list):
            path = ("lines", index, "allocations", place)
            holders.append((Level.ALLOCATION, path, allocation.custom_attributes))

    for level, owner, values in holders:
        if isinstance(values, dict) and all(isinstance(each, str) for each in values.values()):
            yield level, (*owner, "custom_attributes"), values


def _codes(order: PurchaseOrder) -> Iterator[tuple[FieldPath, str]]:
    for index, line in enumerate(order.line_list):
        if line.expense_type:
            yield ("lines", index, "expense_type"), line.expense_type
        if line.account_code:
            yield ("lines", index, "account_code"), line.account_code
        for place, allocation in enumerate(line.allocation_list):
            if allocation.account_code:
                yield (
                    ("lines", index, "allocations", place, "account_code"),
                    allocation.account_code,
                )
