"""An invoice's lines, before they are priced."""

from collections.abc import Iterator, Mapping, Sequence
from uuid import UUID

from django.utils.translation import gettext as _

from foundation.errors import FieldPath, Problem
from foundation.money.rounding import ZERO
from foundation.records.validation import field_problems
from invoices.entering.purpose import advance_lines
from invoices.inputs import InvoiceLineInput
from invoices.models import Invoice, InvoiceKind, InvoiceLine, LineKind, Source
from procurement.models import OrderLine, PurchaseOrder
from procurement.progress import to_invoice

_AS_GIVEN = (
    *("kind", "description", "line_reference", "item_code", "part_number", "unit"),
    *("discount_percent", "discount_amount"),
)
_IF_GIVEN = ("quantity", "unit_price", "net", "tax", "is_price_correction")


def unbilled_lines(invoice: Invoice, orders: Sequence[PurchaseOrder]) -> list[InvoiceLineInput]:
    """What is received and not yet invoiced, with shipping. For a credit note, what is due."""
    if invoice.is_advance:
        return advance_lines(invoice, orders)

    is_credit = invoice.kind == InvoiceKind.CREDIT_NOTE
    inputs = [
        InvoiceLineInput(order_line=line.pk, quantity=quantity)
        for order in orders
        for line in order.line_list
        if (quantity := line.credit_due_quantity if is_credit else to_invoice(line, order))
    ]

    shipping = sum((max(order.shipping - order.invoiced_shipping, ZERO) for order in orders), ZERO)
    if shipping and inputs and not is_credit:
        inputs.append(
            InvoiceLineInput(kind=LineKind.CHARGE, description=_("Shipping"), net=shipping)
        )
    return inputs


def apply_lines(
    invoice: Invoice, inputs: Sequence[InvoiceLineInput], orders: Sequence[PurchaseOrder]
) -> list[Problem]:
    order_lines = {line.pk: line for order in orders for line in order.line_list}
    problems = []
    if not inputs and invoice.source in (Source.ENTERED, Source.WITH_ORDER):
        message = _("Give at least one line. Nothing on the order is waiting to be billed.")
        problems.append(Problem(("lines",), "required", message if orders else _("Give a line.")))

    stored, invoice.line_list = {line.pk: line for line in invoice.line_list}, []
    for index, data in enumerate(inputs):
        path = ("lines", index)
        earlier = stored.pop(data.id, None) if data.id else None
        if data.id and earlier is None:
            problems.append(Problem(path, "unknown", _("That is not a line of this invoice.")))

        line = _line_from(data, earlier)
        line.invoice, line.position = invoice, index + 1
        problems += link_line(line, data.order_line, order_lines, path)
        problems += [*field_problems(line, path), *_line_problems(line, data, path)]
        invoice.line_list.append(line)
    return problems


def _line_from(data: InvoiceLineInput, earlier: InvoiceLine | None) -> InvoiceLine:
    if earlier and data.keeps_figures:
        earlier.description = data.description
        if data.is_price_correction is not None:
            earlier.is_price_correction = data.is_price_correction
        return earlier

    line = InvoiceLine(id=earlier.pk) if earlier else InvoiceLine()
    for name in (*_AS_GIVEN, *(name for name in _IF_GIVEN if getattr(data, name) is not None)):
        setattr(line, name, getattr(data, name))
    return line


def link_line(
    line: InvoiceLine, order_line_id: UUID | None, known: Mapping[UUID, OrderLine], path: FieldPath
) -> Iterator[Problem]:
    line.order_line = known.get(order_line_id) if order_line_id else None
    if order_line_id and line.order_line is None:
        message = _("This is not a line of the invoice's orders. Add its order, or leave it out.")
        yield Problem((*path, "order_line"), "unknown", message)
    elif line.order_line and line.kind == LineKind.CHARGE:
        message = _("A charge counts against shipping, so it names no order line.")
        yield Problem((*path, "order_line"), "invalid", message)
    elif line.order_line:
        line.description = line.description or line.order_line.description
        line.unit = line.unit or line.order_line.unit


def _line_problems(line: InvoiceLine, data: InvoiceLineInput, path: FieldPath) -> Iterator[Problem]:
    if data.keeps_figures:
        return

    has_price = data.unit_price is not None or data.net is not None
    if not data.order_line and not has_price:
        yield Problem((*path, "unit_price"), "required", _("Give a price, or an order line."))
    if data.order_line and data.quantity is None and data.net is None:
        yield Problem((*path, "quantity"), "required", _("Give a quantity or an amount."))

    # Suppliers' files do have zero and negative quantities. A person who types one has slipped.
    is_typed = line.invoice.source == Source.ENTERED
    if is_typed and (line.quantity.is_signed() or (not line.quantity and data.net is None)):
        message = _("Enter a number above zero. To take something back, enter a credit note.")
        yield Problem((*path, "quantity"), "not_positive", message)
