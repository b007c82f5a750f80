"""Figures that a message states beside those that they follow from. The two must agree."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from django.utils.translation import gettext as _

from compat.concur.names import external_id
from compat.concur.serializers import Values
from foundation.errors import FieldPath, Problem
from foundation.money.currencies import minor_unit
from foundation.money.formats import format_money, format_number
from foundation.money.parts import worth
from foundation.money.rounding import HUNDRED, ZERO, exact, round_money
from procurement.models import OrderLine, PurchaseOrder

# Thirds are commonly written as 33.33, 33.33 and 33.34.
_PERCENT_TOLERANCE = Decimal("0.01")


def percentage_of(amount: Decimal, line: OrderLine) -> Decimal:
    with exact():
        return round(amount * HUNDRED / line.net, 8) if line.net else ZERO


def gross_of(amount: Decimal, line: OrderLine, currency: str) -> Decimal:
    return amount + worth(line.tax, line.net, amount, currency)


def is_percentage_of(stated: Decimal, amount: Decimal, line: OrderLine, currency: str) -> bool:
    with exact():
        tolerance = max(minor_unit(currency), abs(line.net) * _PERCENT_TOLERANCE / HUNDRED)
        return abs(line.net * stated / HUNDRED - amount) <= tolerance


def is_gross_of(stated: Decimal, amount: Decimal, line: OrderLine, currency: str) -> bool:
    difference = abs(stated - gross_of(amount, line, currency))
    return stated == amount or (bool(line.tax) and difference <= minor_unit(currency))


def disagreements(sent: Values, order: PurchaseOrder) -> Iterator[Problem]:
    """Between what was sent and the priced order that it makes. Paths follow the order's lines."""
    currency, amount = order.currency, sent.get("AmountWithoutVat")
    sums = (order.subtotal, order.subtotal + order.shipping)
    if amount is not None and round_money(amount, currency) not in sums:
        yield _amount_problem((), amount, order.subtotal, currency)

    rows = {row["ExternalID"]: row for row in sent["LineItem"]}
    for index, line in enumerate(order.line_list):
        if row := rows.get(external_id(line)):
            yield from _line_problems(row, line, currency, ("LineItem", index))

    # What the order's tax lacks of its lines' own is taken from the other lines, or from shipping.
    lines_tax = sum((line.stated_tax or ZERO for line in order.line_list), ZERO)
    takers = [line.net for line in order.line_list if line.stated_tax is None]
    if (
        order.stated_tax is not None
        and order.stated_tax < lines_tax
        and min(takers, default=0) >= 0
    ):
        message = _("This is less than the lines' own tax, %s. Make the two agree.")
        yield Problem(("Tax",), "mismatch", message % format_money(lines_tax, currency))


def _line_problems(row: Values, line: OrderLine, currency: str, path: FieldPath) -> list[Problem]:
    problems = list(_allocation_problems(row.get("Allocation", ()), line, currency, path))
    amount = row.get("AmountWithoutVat")
    if amount is not None and round_money(amount, currency) != line.net:
        problems.insert(0, _amount_problem(path, amount, line.net, currency))
    return problems


def _amount_problem(path: FieldPath, stated: Decimal, real: Decimal, currency: str) -> Problem:
    message = _("This is %(stated)s, but quantity and price come to %(real)s. Make them agree.")
    words = {"stated": format_money(stated, currency), "real": format_money(real, currency)}
    return Problem((*path, "AmountWithoutVat"), "mismatch", message % words)


def _allocation_problems(
    rows: Sequence[Values], line: OrderLine, currency: str, path: FieldPath
) -> Iterator[Problem]:
    for index, row in enumerate(rows):
        place = (*path, "Allocation", index)
        amount, percentage, gross = row["Amount"], row.get("Percentage"), row.get("GrossAmount")

        if percentage is not None and not is_percentage_of(percentage, amount, line, currency):
            message = _("This is %(stated)s, but Amount is %(real)s%% of the line.")
            real = format_number(percentage_of(amount, line))
            words = {"stated": format_number(percentage), "real": real}
            yield Problem((*place, "Percentage"), "mismatch", message % words)

        if gross is not None and not is_gross_of(gross, amount, line, currency):
            message = _("This is %(stated)s, but Amount is %(net)s, or %(gross)s with its tax.")
            figures = {"stated": gross, "net": amount, "gross": gross_of(amount, line, currency)}
            words = {name: format_money(figure, currency) for name, figure in figures.items()}
            yield Problem((*place, "GrossAmount"), "mismatch", message % words)
