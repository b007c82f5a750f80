"""Applies an input to an invoice in memory, and names everything wrong with the result.

Nothing here writes, so a preview and a save cannot disagree.
"""

from collections.abc import Sequence
from dataclasses import replace

from foundation.errors import Problem
from invoices.entering.header import apply_header
from invoices.entering.lines import apply_lines, unbilled_lines
from invoices.entering.pricing import StoredFigures, price_invoice
from invoices.entering.purpose import loosen_advance, negative_replacement_problems
from invoices.entering.terms import apply_payment_terms
from invoices.inputs import InvoiceInput
from invoices.models import Invoice, LineKind
from procurement.models import PurchaseOrder


def apply_input(
    invoice: Invoice, data: InvoiceInput, orders: Sequence[PurchaseOrder]
) -> list[Problem]:
    stored = StoredFigures.of(invoice)
    problems = apply_header(invoice, data, orders)
    lines = unbilled_lines(invoice, orders) if data.lines is None else data.lines
    if data.lines is None and data.charges:
        lines = [line for line in lines if line.kind != LineKind.CHARGE]

    inputs = [*lines, *data.charges]
    problems += apply_lines(invoice, inputs, orders)
    problems = problems or price_invoice(invoice, data, inputs, orders)
    problems = problems or list(negative_replacement_problems(invoice))
    if not problems:
        stored.keep_tax_split(invoice, inputs)
        loosen_advance(invoice)
        apply_payment_terms(invoice, orders, stated_due_date=data.due_date)
    return [_as_given(problem, first_charge=len(lines)) for problem in problems]


def _as_given(problem: Problem, *, first_charge: int) -> Problem:
    match problem.path:
        case ("lines", int(index), *rest) if index >= first_charge:
            return replace(problem, path=("charges", index - first_charge, *rest))
    return problem
