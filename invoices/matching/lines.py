"""Quantity and price, for each order line that an invoice bills."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from uuid import UUID

from django.utils.translation import gettext as _

from foundation.money.formats import format_number, plain_amount, plain_number, plain_price
from foundation.money.parts import worth
from foundation.money.rounding import ZERO, spread
from invoices.matching.case import Case, Row
from invoices.models import Code, Discrepancy, InvoiceLine
from invoices.tallies import Tally, billed_part, next_part
from invoices.units import in_words
from procurement.models import OrderLine, PurchaseOrder
from procurement.progress import invoiceable, is_closed_short, needs_receipt

_SHOWN_PRICE_PLACES = 6


@dataclass(slots=True)
class Comparison:
    """All rows for one order line, together."""

    order: PurchaseOrder
    order_line: OrderLine
    rows: list[Row]
    before: Tally
    now: Tally
    # `now.net`, less its share of allowances on the whole invoice.
    net: Decimal
    expected: Decimal = ZERO
    discrepancies: list[Discrepancy] = field(default_factory=list)

    @property
    def line(self) -> InvoiceLine:
        return self.rows[0].line

    @property
    def roundings(self) -> int:
        """Only a quantity times a price is rounded."""
        return sum(1 for row in self.rows if row.tally.quantity)

    @property
    def stated_quantity(self) -> Decimal | None:
        """In the supplier's unit, if that is another than the order's and all rows share it."""
        rows = [row for row in self.rows if row.tally.quantity]
        units = {row.line.unit if row.line.order_quantity else None for row in rows}
        if len(units) != 1 or None in units:
            return None
        return sum((abs(row.line.quantity).copy_sign(row.tally.quantity) for row in rows), ZERO)

    def in_words(self, quantity: Decimal) -> str:
        """With the order's unit, where there are two to tell apart."""
        if self.now.rounded_off is None and self.before.rounded_off is None:
            return format_number(quantity)
        return in_words(quantity, self.order_line.unit)

    def as_billed(self) -> str:
        converted = self.in_words(abs(self.now.quantity))
        if not self.stated_quantity:
            return converted

        line = next(row.line for row in self.rows if row.tally.quantity)
        words = {"stated": in_words(abs(self.stated_quantity), line.unit), "converted": converted}
        if line.is_unit_unclear:
            return _("%(stated)s, worth %(converted)s") % words
        return _("%(stated)s, which is %(converted)s") % words

    def with_tax(self, net: Decimal, currency: str) -> Decimal:
        """At the rate that the invoice bills."""
        return max(net + max(worth(self.now.tax, self.now.net, net, currency), ZERO), ZERO)


def compare_lines(case: Case) -> list[Comparison]:
    groups: dict[UUID, list[Row]] = defaultdict(list)
    for row in case.rows:
        if row.line.order_line_id:
            groups[row.line.order_line_id].append(row)

    comparisons = []
    for order in case.orders:
        for line in order.line_list:
            if rows := groups.get(line.pk):
                now = _on_top(case, line, sum((row.tally for row in rows), Tally()))
                comparisons.append(
                    Comparison(order, line, rows, case.billed[line.pk], now, now.net)
                )
    comparisons.sort(key=lambda each: each.line.position)

    _spread_allowances(case, comparisons)
    for each in comparisons:
        each.expected = _expected(case, each)
        each.discrepancies += _unit_discrepancies(each)
        each.discrepancies += _quantity_discrepancies(case, each)
        if case.compares_money:
            each.discrepancies += _price_discrepancies(case, each)
    return comparisons


def _on_top(case: Case, line: OrderLine, now: Tally) -> Tally:
    """With the quantity by which the running total moves, so that converted parts add up."""
    before = (case.creditable if now.quantity < 0 else case.billed)[line.pk]
    return replace(now, quantity=(before + now).quantity - before.quantity)


def _spread_allowances(case: Case, comparisons: list[Comparison]) -> None:
    """Prices are compared net of every discount, wherever the supplier chose to show it."""
    if case.unordered < 0 and comparisons:
        weights = [abs(each.net) for each in comparisons]
        shares = spread(case.unordered, weights, case.invoice.currency)
        for each, share in zip(comparisons, shares, strict=True):
            each.net += share


def _expected(case: Case, each: Comparison) -> Decimal:
    line, quantity, currency = each.order_line, each.now.quantity, each.order.currency
    if quantity >= 0:
        return next_part(line, each.before, quantity, currency)[0]

    # A credit gives back the order's price, or a lower one if that is what was billed.
    billed = case.creditable[line.pk]
    at_order_price = worth(line.net, line.quantity, quantity, currency)
    # The order's price may have been higher when it was billed.
    at_earlier_price = worth(
        billed.net - billed.price_variance, billed.quantity, quantity, currency
    )
    return max(min(at_order_price, at_earlier_price), billed_part(billed, quantity, currency)[0])


def _unit_discrepancies(each: Comparison) -> Iterator[Discrepancy]:
    ordered = each.order_line
    for line in (row.line for row in each.rows if row.is_own and row.tally.quantity):
        if line.is_unit_unclear:
            message = _(
                "%(line)s bills %(billed)s; the order is for %(ordered)s. "
                "The units cannot be converted."
            )
            words = {
                "line": line,
                "billed": in_words(line.quantity, line.unit),
                "ordered": in_words(ordered.quantity, ordered.unit),
            }
            yield Discrepancy(
                Code.UNIT, message % words, ordered.unit, line.unit, line.net, line.position
            )


def _quantity_discrepancies(case: Case, each: Comparison) -> Iterator[Discrepancy]:
    line, quantity = each.order_line, each.now.quantity
    if quantity < 0:
        yield from _over_credit(case, each)
        return

    allowed = max(invoiceable(line, each.order) - each.before.quantity, ZERO)
    excess = quantity - allowed
    if excess <= 0:
        return

    currency = case.invoice.currency
    priced = each.expected if case.compares_money else each.net
    amount = priced - worth(priced, quantity, allowed, currency)
    in_base = case.in_base_currency(abs(amount))
    if allowed and case.tolerances.quantity.allows(
        each.before.quantity + quantity - invoiceable(line, each.order),
        of=invoiceable(line, each.order),
        in_base_currency=in_base,
    ):
        return

    # The order's approval covers goods that are merely late. It no longer covers a closed line's.
    is_closed = is_closed_short(line, each.order)
    approved = line.received_quantity if is_closed else max(line.quantity, line.received_quantity)
    beyond = min(max(each.before.quantity + quantity - approved, ZERO), quantity)
    is_awaited = needs_receipt(line, each.order) and not beyond

    yield Discrepancy(
        Code.MISSING_RECEIPT if is_awaited else Code.QUANTITY,
        _quantity_sentence(case, each, abs(amount)),
        expected=plain_number(allowed),
        actual=plain_number(quantity),
        amount=amount,
        line=each.line.position,
        unapproved=each.with_tax(worth(priced, quantity, beyond, currency), currency),
    )


def _quantity_sentence(case: Case, each: Comparison, amount: Decimal) -> str:
    line = each.order_line
    limit = invoiceable(line, each.order)
    words = {
        "line": each.line,
        "billed": each.as_billed(),
        "limit": each.in_words(limit),
        "before": each.in_words(each.before.quantity),
        "amount": case.money(amount),
    }

    if needs_receipt(line, each.order) or is_closed_short(line, each.order):
        fact = _("%(limit)s were received") if limit else _("none were received")
    elif limit < line.quantity:
        fact = _("%(limit)s were ordered and not returned")
    else:
        fact = _("%(limit)s were ordered")
    words["fact"] = fact % words

    if each.before.quantity:
        return (
            _(
                "%(line)s bills %(billed)s; %(fact)s and %(before)s already invoiced. "
                "%(amount)s too much."
            )
            % words
        )
    return _("%(line)s bills %(billed)s; %(fact)s. %(amount)s too much.") % words


def _over_credit(case: Case, each: Comparison) -> Iterator[Discrepancy]:
    credited, billed = -each.now.quantity, case.creditable[each.order_line.pk].quantity
    if credited > billed:
        words = {
            "line": each.line,
            "credited": each.as_billed(),
            "billed": each.in_words(billed),
        }
        yield Discrepancy(
            Code.OVER_CREDIT,
            _("%(line)s credits %(credited)s; only %(billed)s are invoiced.") % words,
            expected=plain_number(billed),
            actual=plain_number(credited),
            amount=worth(-each.net, credited, credited - billed, case.invoice.currency),
            line=each.line.position,
        )


def _price_discrepancies(case: Case, each: Comparison) -> Iterator[Discrepancy]:
    """A lower price passes. So does one minor unit a row, which is rounding."""
    excess, quantity = each.net - each.expected, each.now.quantity
    if excess <= case.cent * each.roundings:
        return
    # The amount is for the order's line, or a supplier could have it again with every invoice.
    in_base = case.in_base_currency(excess + _earlier_excess(each))
    if case.tolerances.price.allows(excess, of=each.expected, in_base_currency=in_base):
        return

    currency = case.invoice.currency
    if quantity:
        count = each.stated_quantity or quantity
        billed, ordered = (_each(amount, count) for amount in (each.net, each.expected))
        expected, actual = plain_price(ordered, currency), plain_price(billed, currency)
        message = _(
            "%(line)s bills %(billed)s each; the order allows %(ordered)s. %(amount)s too much."
        )
        if quantity < 0:
            message = _("%(line)s credits %(billed)s each, not %(ordered)s. %(amount)s too little.")
    else:
        billed, ordered = each.net, ZERO
        expected, actual = plain_amount(ordered, currency), plain_amount(billed, currency)
        message = _("%(line)s bills %(amount)s on top of the order's price.")

    words = {
        "line": each.line,
        "billed": case.money(billed),
        "ordered": case.money(ordered),
        "amount": case.money(excess),
    }
    yield Discrepancy(
        Code.PRICE,
        message % words,
        expected=expected,
        actual=actual,
        amount=excess,
        line=each.line.position,
        unapproved=each.with_tax(excess, currency),
    )


def _earlier_excess(each: Comparison) -> Decimal:
    """What was let through above the order's price, and has not been credited since."""
    line, before = each.order_line, each.before
    above = before.net - worth(line.net, line.quantity, before.quantity, each.order.currency)
    return max(min(before.price_variance, above), ZERO)


def _each(amount: Decimal, quantity: Decimal) -> Decimal:
    return round(amount / quantity, _SHOWN_PRICE_PLACES)
