"""An advance is compared with what its order agrees, and takes no quantity."""

from collections.abc import Iterator
from decimal import Decimal

from django.utils.translation import gettext as _

from foundation.money.formats import plain_amount
from foundation.money.rounding import ZERO
from invoices.matching.case import Case
from invoices.models import Code, Discrepancy
from invoices.queries.advances import advances_on, room_for_advance
from invoices.queries.invoices import corrections_of


def advance_discrepancies(case: Case) -> Iterator[Discrepancy]:
    if not case.invoice.is_advance:
        yield from _advance_among_the_lines(case)
    elif case.invoice.is_credit:
        yield from _over_credit(case)
    elif case.orders and case.compares_money:
        yield from _beyond_the_agreed(case)


def _beyond_the_agreed(case: Case) -> Iterator[Discrepancy]:
    asked = case.invoice.amount_due - case.credited
    allowed = room_for_advance(case.orders[0], without=case.originals)
    if asked - allowed <= (case.cent * len(case.rows) if allowed else ZERO):
        return

    message = _("It asks for %(actual)s in advance; the order leaves %(expected)s for an advance.")
    if not case.orders[0].agreed_advance:
        message = _("It asks for %(actual)s in advance; the order agrees no advance.")
    yield _excess(case, Code.ADVANCE, message, allowed, asked, unapproved=asked - allowed)


def _over_credit(case: Case) -> Iterator[Discrepancy]:
    note, limits = case.invoice, []
    if advance := note.credits:
        others = corrections_of(advance).exclude(pk=note.pk)
        limits.append(advance.amount_due - sum((each.amount_due for each in others), ZERO))
    if case.orders and (advance is None or advance.is_counted):
        order_id = case.orders[0].pk
        limits.append(advances_on([order_id])[order_id, note.currency].billed)

    if limits and abs(note.amount_due) > min(limits):
        message = _("It credits %(actual)s; only %(expected)s is billed in advance.")
        yield _excess(case, Code.OVER_CREDIT, message, min(limits), abs(note.amount_due))


def _advance_among_the_lines(case: Case) -> Iterator[Discrepancy]:
    """Taken for a discount, it would be deducted a second time."""
    invoice = case.invoice
    negative = [row for row in case.loose if row.is_own and row.tally.net < 0]
    if not negative or invoice.is_credit or invoice.prepaid:
        return

    advances = advances_on([order.pk for order in case.orders], without=case.originals)
    if any(each.unused for each in advances.values()):
        row = negative[0]
        amount = -(row.tally.net + row.tally.tax)
        message = _(
            "%(line)s takes off %(amount)s. If that is the advance, remove the line and enter "
            "it as prepaid. If it is a discount, accept the invoice."
        ) % {"line": row.line, "amount": case.money(amount)}
        yield Discrepancy(Code.ADVANCE, message, amount=amount, line=row.line.position)


def _excess(
    case: Case,
    code: Code,
    message: str,
    expected: Decimal,
    actual: Decimal,
    unapproved: Decimal = ZERO,
) -> Discrepancy:
    return Discrepancy(
        code,
        message % {"expected": case.money(expected), "actual": case.money(actual)},
        expected=plain_amount(expected, case.invoice.currency),
        actual=plain_amount(actual, case.invoice.currency),
        amount=actual - expected,
        unapproved=unapproved,
    )
