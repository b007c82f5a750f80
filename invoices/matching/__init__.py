"""Compares an invoice with its orders and their receipts. Nothing here writes.

docs/matching.md states the rules in words.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from foundation.locales import for_anyone
from foundation.money.rounding import ZERO, exact
from invoices.matching.advances import advance_discrepancies
from invoices.matching.case import Case, case_of
from invoices.matching.document import document_discrepancies
from invoices.matching.extras import extra_discrepancies
from invoices.matching.lines import Comparison, compare_lines
from invoices.models import Code, Discrepancy, Invoice
from procurement.models import PurchaseOrder

# With one of these, no order stands behind any of the invoice.
_WHOLLY_UNAPPROVED = (Code.NO_ORDER, Code.VENDOR, Code.CURRENCY)


@dataclass(frozen=True, slots=True)
class Match:
    case: Case
    comparisons: Sequence[Comparison]
    discrepancies: tuple[Discrepancy, ...]

    @property
    def unapproved(self) -> Decimal:
        """What it bills beyond its orders, with tax. Rebates do not count, so they hide nothing."""
        invoice = self.case.invoice
        # A credit that gives back too little has an excess too: its goods can be billed again.
        is_unbacked = any(each.code in _WHOLLY_UNAPPROVED for each in self.discrepancies)
        if is_unbacked and not invoice.is_credit:
            return max(self.case.gross, abs(invoice.amount_due) - self.case.credited)
        return sum((each.unapproved for each in self.discrepancies), ZERO)


@for_anyone()
def match(invoice: Invoice, orders: Sequence[PurchaseOrder]) -> Match:
    """As things stand now. The invoice itself must not be counted yet."""
    case = case_of(invoice, orders)
    with exact():
        comparisons = compare_lines(case)
        found = [
            *document_discrepancies(case),
            *(each for comparison in comparisons for each in comparison.discrepancies),
            *(() if invoice.is_advance else extra_discrepancies(case, comparisons)),
            *advance_discrepancies(case),
        ]
    return Match(case, comparisons, tuple(found))
