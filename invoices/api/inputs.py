"""From a request's values to what the services take, and from their problems back again."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from foundation.api.serializers import Parsed
from foundation.errors import FieldPath, Problem, Refusal
from invoices.inputs import InvoiceInput, InvoiceLineInput, LinkInput
from invoices.models import Invoice, LineKind


def invoice_input(parsed: Parsed) -> InvoiceInput:
    values = _with_orders(parsed)
    if "lines" in values:
        values["lines"] = [InvoiceLineInput(**row) for row in values["lines"]]
    values["charges"] = [_charge(**row) for row in values.get("charges", ())]

    # A null vendor beside an order is a field left empty, not a vendor that nobody knows.
    if not values.get("vendor"):
        values.pop("vendor", None)
    return InvoiceInput(**values)


def link_input(parsed: Parsed) -> LinkInput:
    values = _with_orders(parsed)
    rows = [row for row in values.pop("lines", ()) if "id" in row]
    return LinkInput(
        order_lines={row["id"]: row["order_line"] for row in rows if "order_line" in row},
        line_kinds={row["id"]: row["kind"] for row in rows if "kind" in row},
        **values,
    )


@contextmanager
def pointing_at(parsed: Parsed, *, linking: Invoice | None = None) -> Iterator[None]:
    """Point a refusal at the fields that the caller sent, whatever the services call them."""
    try:
        yield
    except Refusal as refusal:
        refusal.problems = tuple(
            replace(problem, path=_as_sent(problem.path, parsed.values, linking))
            for problem in refusal.problems
        )
        raise


def _as_sent(path: FieldPath, values: dict[str, Any], linking: Invoice | None) -> FieldPath:
    match path:
        case ("orders",) if "orders" not in values:
            return ("order",)
        case ("charges", index, "net" | "unit_price"):
            return ("charges", index, "amount")
        case ("lines", int(index), *rest) if linking:
            sent = [row.get("id") for row in values.get("lines", ())]
            line_id = linking.line_list[index].pk
            return ("lines", sent.index(line_id), *rest) if line_id in sent else ("lines",)
    return path


def _with_orders(parsed: Parsed) -> dict[str, Any]:
    """An answer has both `order` and `orders`, so both may come back, as long as they agree."""
    values = dict(parsed.values)
    if "orders" in values:
        # One that could not be read has left an empty text in its place.
        values["orders"] = list(filter(None, values["orders"]))

    if "order" in values:
        order = values.pop("order")
        orders = values.setdefault("orders", [order] if order else [])
        if order and order not in orders:
            message = _("This is not one of `orders`. Give only one of the two fields.")
            parsed.problems.append(Problem(("order",), "conflicting", message))
    return values


def _charge(amount: Any = None, **fields: Any) -> InvoiceLineInput:
    return InvoiceLineInput(kind=LineKind.CHARGE, net=amount, **fields)
