"""What an invoice bills besides its order's lines: unordered items, charges and tax."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from django.utils.translation import gettext as _

from foundation.money.formats import plain_amount
from foundation.money.parts import worth
from foundation.money.rounding import ZERO
from invoices.matching.case import Case, Row
from invoices.matching.lines import Comparison
from invoices.models import Code, Discrepancy


def extra_discrepancies(case: Case, comparisons: Sequence[Comparison]) -> Iterator[Discrepancy]:
    # With no order, everything is unordered, and one discrepancy has said so.
    if not case.orders:
        return

    found = list(_unordered_lines(case))
    if case.compares_money:
        found += _unordered_charges(case)
        found += list(_tax(case, comparisons, found))
    yield from found
    yield from _for_third_parties(case)


def shipping_left(case: Case) -> Decimal:
    left = {order.pk: order.shipping - order.invoiced_shipping for order in case.orders}
    for original in case.originals:
        for link in original.link_list if original.is_counted else ():
            if link.order_id in left:
                left[link.order_id] += link.shipping
    return sum((max(each, ZERO) for each in left.values()), ZERO)


def _unordered_lines(case: Case) -> Iterator[Discrepancy]:
    """A credit note can take an unordered line back. An allowance cannot hide one."""
    credited = -sum((row.tally.net for row in case.loose if not row.is_own), ZERO)
    for row in case.loose:
        if not row.is_own or row.tally.net <= 0:
            continue
        taken = min(max(credited, ZERO), row.tally.net)
        credited -= taken
        if net := row.tally.net - taken:
            message = _("%(line)s (%(what)s) is not on the order. %(amount)s too much.")
            what = row.line.description.partition("\n")[0][:80] or _("no description")
            yield Discrepancy(
                Code.UNORDERED_LINE,
                message % {"line": row.line, "what": what, "amount": case.money(net)},
                expected=plain_amount(ZERO, case.invoice.currency),
                actual=plain_amount(net, case.invoice.currency),
                amount=net,
                line=row.line.position,
                unapproved=_with_tax(case, net, [row]),
            )


def _unordered_charges(case: Case) -> Iterator[Discrepancy]:
    charged, allowed = sum((row.tally.net for row in case.charges), ZERO), shipping_left(case)
    excess = charged - allowed
    if excess <= (case.cent * len(case.charges) if allowed else ZERO):
        return
    if allowed and case.tolerances.price.allows(
        excess, of=allowed, in_base_currency=case.in_base_currency(excess)
    ):
        return

    message = _(
        "Charges come to %(charged)s; the order leaves %(allowed)s for shipping. "
        "%(amount)s too much."
    )
    figures = {"charged": charged, "allowed": allowed, "amount": excess}
    yield Discrepancy(
        Code.UNORDERED_CHARGE,
        message % {name: case.money(figure) for name, figure in figures.items()},
        expected=plain_amount(allowed, case.invoice.currency),
        actual=plain_amount(charged, case.invoice.currency),
        amount=excess,
        line=case.charges[0].line.position,
        unapproved=_with_tax(case, excess, case.charges),
    )


def _for_third_parties(case: Case) -> Iterator[Discrepancy]:
    if (amount := case.invoice.sign * case.invoice.third_party_amount) > 0:
        message = _("It also collects %s for third parties, which is not on the order.")
        yield Discrepancy(
            Code.UNORDERED_CHARGE,
            message % case.money(amount),
            expected=plain_amount(ZERO, case.invoice.currency),
            actual=plain_amount(amount, case.invoice.currency),
            amount=amount,
            unapproved=amount,
        )


def _tax(
    case: Case, comparisons: Sequence[Comparison], unordered: Sequence[Discrepancy]
) -> Iterator[Discrepancy]:
    """At the order's rates on what is billed, so a wrong price is not reported twice."""
    invoice = case.invoice
    actual = invoice.sign * invoice.tax - sum((note.tax for note in case.corrections), ZERO)
    expected = _tax_on_shipping(case) + _tax_on_unordered(case, unordered)
    expected += sum((_tax_on_line(case, each) for each in comparisons), ZERO)

    roundings = sum(max(len(row.line.taxes), 1) for row in case.rows if row.tally.net)
    excess = actual - expected
    # A credit note may give back more, to put tax right.
    if (excess if invoice.is_credit else abs(excess)) <= case.cent * roundings:
        return

    if invoice.is_credit:
        actual, expected = -actual, -expected
    message = _("Tax is %(actual)s; the order's rates give %(expected)s. %(amount)s too much.")
    if actual < expected:
        message = _(
            "Tax is %(actual)s; the order's rates give %(expected)s. %(amount)s too little."
        )
    figures = {"actual": actual, "expected": expected, "amount": abs(excess)}
    yield Discrepancy(
        Code.TAX,
        message % {name: case.money(figure) for name, figure in figures.items()},
        expected=plain_amount(expected, invoice.currency),
        actual=plain_amount(actual, invoice.currency),
        amount=excess,
        unapproved=max(excess, ZERO),
    )


def _tax_on_line(case: Case, each: Comparison) -> Decimal:
    line, currency = each.order_line, case.invoice.currency
    at_order_rate = worth(line.tax, line.net, each.net, currency)
    if not case.invoice.is_credit or each.now.quantity > 0:
        return at_order_rate
    if not each.now.quantity:
        return ZERO

    # Goods that are credited can be billed again, so their tax has to come back with them.
    billed = case.creditable[line.pk]
    return max(at_order_rate, worth(billed.tax, billed.net, each.net, currency))


def _tax_on_shipping(case: Case) -> Decimal:
    shipping = sum((order.shipping for order in case.orders), ZERO)
    tax = sum((each.amount for order in case.orders for each in order.shipping_taxes), ZERO)
    charged = sum((row.tally.net for row in case.charges), ZERO)
    return worth(tax, shipping, charged, case.invoice.currency)


def _tax_on_unordered(case: Case, unordered: Sequence[Discrepancy]) -> Decimal:
    """The order has no rate for these. Their tax passes here as far as it is reported with them."""
    has_shipping = any(order.shipping for order in case.orders)
    rows = [*([] if has_shipping else case.charges), *(case.loose if case.unordered > 0 else [])]
    reported = (
        each.unapproved - (each.amount or ZERO)
        for each in unordered
        if each.code == Code.UNORDERED_LINE or not has_shipping
    )
    return min(sum((row.tally.tax for row in rows if row.tally.net), ZERO), sum(reported, ZERO))


def _with_tax(case: Case, net: Decimal, rows: Sequence[Row]) -> Decimal:
    whole, tax = (sum((getattr(row.tally, name) for row in rows), ZERO) for name in ("net", "tax"))
    return net + max(worth(tax, whole, net, case.invoice.currency), ZERO)
