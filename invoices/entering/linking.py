"""Giving a held invoice its vendor, orders and order lines. Its figures stay as they are."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from foundation.errors import Problem
from foundation.records.inputs import KEEP
from foundation.records.validation import field_problems
from invoices.entering.header import (
    credit_problems,
    set_cost_center,
    set_credits,
    set_orders,
    set_vendor,
)
from invoices.entering.lines import link_line
from invoices.entering.pricing import billed_before, corrects_price_only
from invoices.entering.purpose import (
    loosen_advance,
    negative_replacement_problems,
    purpose_problems,
    set_purpose,
)
from invoices.entering.terms import apply_payment_terms
from invoices.inputs import LinkInput
from invoices.models import Invoice
from invoices.reading.types import FOR_PRICE, meaning_of
from invoices.units import convert_lines
from procurement.models import PurchaseOrder


def apply_links(
    invoice: Invoice, data: LinkInput, orders: Sequence[PurchaseOrder]
) -> list[Problem]:
    problems = list(set_orders(invoice, orders))
    if data.vendor is not KEEP:
        problems += set_vendor(invoice, data.vendor)
    elif invoice.vendor is None and orders:
        invoice.vendor = orders[0].vendor
    if data.credits is not KEEP:
        problems += set_credits(invoice, data.credits)
    if data.cost_center is not KEEP:
        problems += set_cost_center(invoice, data.cost_center)

    problems += set_purpose(invoice, data)
    problems += [*credit_problems(invoice), *purpose_problems(invoice)]
    problems += negative_replacement_problems(invoice)
    if invoice.credits and not invoice.is_credit:
        problems.append(Problem(("credits",), "invalid", _("This credits nothing.")))
    if not problems:
        problems += _link_lines(invoice, data, orders)
        loosen_advance(invoice)
        given = invoice.due_date if invoice.is_due_date_given else None
        apply_payment_terms(invoice, orders, stated_due_date=given)
    return problems


def _link_lines(
    invoice: Invoice, data: LinkInput, orders: Sequence[PurchaseOrder]
) -> list[Problem]:
    known = {line.pk: line for order in orders for line in order.line_list}
    billed = billed_before(invoice, orders)
    problems = []
    if {*data.order_lines, *data.line_kinds} - {line.pk for line in invoice.line_list}:
        problems.append(Problem(("lines",), "unknown", _("That is not a line of this invoice.")))

    relinked = []
    for index, line in enumerate(invoice.line_list):
        earlier_id, path = line.order_line_id, ("lines", index)
        # A line whose order has been taken off the invoice comes loose with it.
        wanted = data.order_lines.get(line.pk, earlier_id if earlier_id in known else None)
        line.kind = data.line_kinds.get(line.pk, line.kind)
        problems += [*link_line(line, wanted, known, path), *field_problems(line, path)]

        if line.order_line_id and line.order_line_id != earlier_id:
            relinked.append((line, billed[line.order_line_id]))

    convert_lines(invoice, orders)
    is_for_price = meaning_of(invoice.type_code) in FOR_PRICE
    for line, before in relinked:
        is_small = corrects_price_only(line, line.net, before, invoice.currency)
        line.is_price_correction = is_for_price or is_small
    return problems
