"""What matching looks at: an invoice net of its credit notes, its orders, and what came before."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from foundation.money.currencies import minor_unit
from foundation.money.formats import format_amount
from foundation.money.rounding import ZERO, convert
from foundation.parties.tolerances import Tolerances, tolerances_of
from invoices.models import Invoice, InvoiceLine, LineKind
from invoices.queries.invoices import billed_without, corrections_of, left_to_credit
from invoices.queries.replacements import to_be_replaced
from invoices.tallies import Tallies, Tally
from procurement.models import PurchaseOrder


@dataclass(frozen=True, slots=True)
class Row:
    """A line of the invoice or of one of its credit notes, signed so that owing is positive."""

    line: InvoiceLine
    tally: Tally
    is_own: bool


@dataclass(frozen=True)
class Case:
    invoice: Invoice
    orders: Sequence[PurchaseOrder]
    corrections: Sequence[Invoice]
    rows: Sequence[Row]
    # By order line: what counts already, and what a credit note can take back.
    billed: Tallies
    creditable: Tallies
    # What it would replace. `billed` leaves them out.
    originals: Sequence[Invoice] = ()

    @property
    def cent(self) -> Decimal:
        return minor_unit(self.invoice.currency)

    @property
    def compares_money(self) -> bool:
        return all(order.currency == self.invoice.currency for order in self.orders)

    @cached_property
    def tolerances(self) -> Tolerances:
        return tolerances_of(self.invoice.company, self.invoice.vendor)

    @cached_property
    def charges(self) -> list[Row]:
        """Freight and the like, with whatever takes it back. Allowances are not among them."""
        rows = (row for row in self.rows if row.line.kind == LineKind.CHARGE)
        return [row for row in rows if row.line.net > 0 or self.invoice.is_credit]

    @cached_property
    def loose(self) -> list[Row]:
        """Rows that name no order line and are no charge: unordered items, and allowances."""
        charges = {id(row) for row in self.charges}
        return [row for row in self.rows if not row.line.order_line_id and id(row) not in charges]

    @property
    def unordered(self) -> Decimal:
        """The loose rows' net amount. Below zero, it is an allowance on the ordered lines."""
        return sum((row.tally.net for row in self.loose), ZERO)

    @property
    def credited(self) -> Decimal:
        return sum((note.total for note in self.corrections), ZERO)

    @property
    def gross(self) -> Decimal:
        """All positive amounts of the invoice itself, less its credit notes."""
        own = (row.tally for row in self.rows if row.is_own)
        return sum((max(each.net, ZERO) + max(each.tax, ZERO) for each in own), -self.credited)

    def money(self, amount: Decimal) -> str:
        return format_amount(amount, self.invoice.currency)

    def in_base_currency(self, amount: Decimal) -> Decimal | None:
        rate = self.invoice.exchange_rate
        return None if rate is None else convert(amount, rate, self.invoice.company.currency)


def case_of(invoice: Invoice, orders: Sequence[PurchaseOrder]) -> Case:
    corrections = [] if invoice._state.adding else list(corrections_of(invoice))
    rows = [Row(line, Tally.of(line, invoice.sign), True) for line in invoice.line_list]
    for line in InvoiceLine.objects.filter(invoice__in=corrections):
        rows.append(Row(line, Tally.of(line, -1), False))

    originals = to_be_replaced(invoice)
    billed = creditable = billed_without(orders, originals)
    if corrected := invoice.credits:
        creditable = left_to_credit(corrected, besides=invoice)
        if corrected.is_counted:
            # A credit note that names no invoice may have taken some of it back already.
            smaller = {pk: min(each, billed[pk], key=_quantity) for pk, each in creditable.items()}
            creditable = defaultdict(Tally, smaller)
    return Case(invoice, orders, corrections, rows, billed, creditable, originals)


def _quantity(tally: Tally) -> Decimal:
    return tally.quantity
