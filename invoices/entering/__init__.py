"""Applies an input to an invoice in memory, and names everything wrong with the result.

Nothing here writes, so a preview and a save cannot disagree.
"""

from collections.abc import Sequence

from foundation.errors import Problem
from invoices.entering.header import apply_header, apply_payment_terms
from invoices.entering.lines import apply_lines, unbilled_lines
from invoices.entering.pricing import price_invoice
from invoices.inputs import InvoiceInput
from invoices.models import Invoice
from procurement.models import PurchaseOrder


def apply_input(
    invoice: Invoice, data: InvoiceInput, orders: Sequence[PurchaseOrder]
) -> list[Problem]:
    problems = apply_header(invoice, data, orders)
    inputs = unbilled_lines(invoice, orders) if data.lines is None else data.lines
    problems += apply_lines(invoice, inputs, orders)
    if problems:
        return problems

    problems = price_invoice(invoice, data, inputs, orders)
    if not problems:
        apply_payment_terms(invoice, orders, stated_due_date=data.due_date)
    return problems
