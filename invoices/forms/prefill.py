"""The rows that the editor starts with: an order's, or those of an invoice that is corrected."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from django.utils.translation import gettext as _

from foundation.money.formats import (
    format_amount,
    format_number,
)
from foundation.money.pricing import Item, Tax, line_amount, tax_of
from foundation.money.rounding import ZERO
from foundation.money.typed import typed_amount, typed_number, typed_price
from invoices.entering.lines import unbilled_lines
from invoices.entering.pricing import billed_before
from invoices.forms.lines import NO_TAX, TAX_AS_ENTERED, Row, figures_of
from invoices.inputs import InvoiceLineInput
from invoices.models import Invoice, InvoiceLine, LineKind
from invoices.tallies import Tally, billed_part, next_part, quantity_on_order
from procurement.models import OrderLine, PurchaseOrder

_SHOWN_PRICE_PLACES = 4


def order_rows(invoice: Invoice, order: PurchaseOrder) -> list[Row]:
    """Every line, with the quantity that is left to bill or to credit, and then the shipping."""
    unbilled = unbilled_lines(invoice, [order])
    if invoice.is_advance:
        return [_advance_row(each, invoice, order.currency) for each in unbilled]

    quantities = {each.order_line: each.quantity for each in unbilled}
    rows = [_order_row(line, quantities.get(line.pk)) for line in _offered(invoice, order)]

    return rows + [
        {
            "kind": LineKind.CHARGE.value,
            "order": str(order.pk),
            "description": _("Shipping, %s") % order,
            "net": typed_amount(each.net, order.currency),
        }
        for each in unbilled
        if each.net
    ]


def stored_rows(invoice: Invoice, orders: Sequence[PurchaseOrder]) -> list[Row]:
    """Its own lines, and then those of its orders that it does not bill."""
    before = billed_before(invoice, orders)
    includes_tax = bool(orders) and orders[0].prices_include_tax
    shipping_tax = next((tax_of(each.shipping_taxes) for each in orders if each.shipping), None)

    rows = []
    for line in invoice.line_list:
        row = {"id": str(line.pk), "kind": line.kind, "description": line.description}
        row["quantity"] = typed_number(line.quantity)
        usual_tax = shipping_tax if line.kind == LineKind.CHARGE else None
        is_part = False
        if ordered := line.order_line:
            row |= {"order_line": str(ordered.pk), "order": str(ordered.order_id)}
            usual_tax, is_part = tax_of(ordered.taxes), _is_its_part(line, before[ordered.pk])
            before[ordered.pk] += Tally.of(line, invoice.sign)

        if not is_part:
            row |= _stated_price(line, line.total if includes_tax else line.net)
        # A line that came without an amount says nothing of its tax.
        if (tax := tax_of(line.taxes)) != usual_tax and (tax or line.net):
            row["tax_code"] = TAX_AS_ENTERED if tax else NO_TAX
        rows.append(row | {"shown": figures_of(row), "note": _unshown_facts(line)})

    billed = {line.order_line_id for line in invoice.line_list}
    others = (line for order in orders for line in _offered(invoice, order))
    return rows + [_order_row(line, None) for line in others if line.pk not in billed]


def copied_rows(original: Invoice, orders: Sequence[PurchaseOrder]) -> list[Row]:
    """For typing its correction: what it bills, at the prices that it states."""
    rows = stored_rows(original, orders)
    includes_tax = bool(orders) and orders[0].prices_include_tax

    for row, line in zip(rows, original.line_list, strict=False):
        for name in ("id", "shown", "note", "unit_price", "discount_percent", "net"):
            row.pop(name, None)
        if line.order_quantity is None and not line.discount_amount:
            row |= _stated_price(line, line.total if includes_tax else line.net)
        else:
            row["quantity"] = typed_number(quantity_on_order(line))
            row["net"] = typed_amount(line.net, original.currency)
        if row.get("tax_code") == TAX_AS_ENTERED:
            row["taxed_like"] = str(line.pk)
    return rows


def line_facts(invoice: Invoice, orders: Sequence[PurchaseOrder]) -> dict[str, Row]:
    """By order line: what the editor shows beside the boxes."""
    before = billed_before(invoice, orders)
    return {
        str(line.pk): {
            "title": line.description,
            "place": _("%(order)s, line %(line)d") % {"order": order, "line": line.position},
            "ordered": format_number(line.quantity),
            "received": format_number(line.received_quantity),
            "invoiced": format_number(before[line.pk].quantity),
            "price": format_amount(_price_after_discounts(line, order), order.currency),
        }
        for order in orders
        for line in order.line_list
    }


def _offered(invoice: Invoice, order: PurchaseOrder) -> Iterator[OrderLine]:
    """A credit note can take back only what its invoice bills."""
    corrected = invoice.credits
    billed = {line.order_line_id for line in corrected.line_list} if corrected else None
    return (line for line in order.line_list if billed is None or line.pk in billed)


def _order_row(line: OrderLine, quantity: Decimal | None) -> Row:
    text = typed_number(quantity) if quantity else ""
    return {"order": str(line.order_id), "order_line": str(line.pk), "quantity": text}


def _is_its_part(line: InvoiceLine, before: Tally) -> bool:
    """Whether an empty price box gives the same amount."""
    assert line.order_line
    currency = line.invoice.currency
    if line.order_quantity is not None or line.discount_percent or line.discount_amount:
        return False
    if line.invoice.sign * line.quantity < 0 and before.quantity > 0:
        return line.net == billed_part(before, line.quantity, currency)[0]
    return line.net == next_part(line.order_line, before, line.quantity, currency)[0]


def _stated_price(line: InvoiceLine, amount: Decimal) -> Row:
    """The price where that gives the amount, or else the amount itself."""
    currency, discount = line.invoice.currency, line.discount_percent
    item = Item(
        quantity=line.quantity,
        unit_price=line.unit_price,
        discount_percent=discount,
        discount_amount=line.discount_amount,
    )
    if not line.quantity or line_amount(item, currency) != amount:
        return {"net": typed_amount(line.net, currency)}
    return {
        "unit_price": typed_price(line.unit_price, currency),
        "discount_percent": typed_number(discount) if discount else "",
    }


def _unshown_facts(line: InvoiceLine) -> str:
    """What bears on the line's figures, and has no box."""
    facts = []
    if line.order_line and line.unit.casefold() != line.order_line.unit.casefold():
        facts.append(_("Billed unit: %s") % line.unit)
    if line.discount_amount:
        words = _("Less %s") if line.discount_amount > 0 else _("Plus %s")
        facts.append(words % format_amount(abs(line.discount_amount), line.invoice.currency))
    return " · ".join(facts)


def _advance_row(given: InvoiceLineInput, invoice: Invoice, currency: str) -> Row:
    row = {"description": given.description, "net": typed_amount(given.net or ZERO, currency)}
    for line in invoice.credits.line_list if invoice.credits else ():
        if line.taxes and tax_of(line.taxes) == given.tax_code:
            return row | {"tax_code": TAX_AS_ENTERED, "taxed_like": str(line.pk)}
    return row | {"tax_code": f"={given.tax_code.code}" if isinstance(given.tax_code, Tax) else ""}


def _price_after_discounts(line: OrderLine, order: PurchaseOrder) -> Decimal:
    if not line.quantity or not (line.discount_percent or line.discount_amount):
        return line.unit_price
    amount = line.total if order.prices_include_tax else line.net
    return round(amount / line.quantity, _SHOWN_PRICE_PLACES)
