"""What can be paid on an invoice, and why that is less than what is outstanding.

Every page, export and route that offers money asks here.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from uuid import UUID

from django.utils.translation import gettext as _

from foundation.money.formats import format_money
from foundation.money.parts import worth
from foundation.money.rounding import ZERO
from invoices.models import Invoice, Payment
from invoices.queries.payee import Payee, payees_of
from invoices.queries.withholding import RULES, Rule, is_owed

HELD, PAYEE = "held", "payee"


@dataclass(frozen=True, slots=True)
class Reason:
    """Why a part of what is outstanding cannot be paid."""

    code: str
    amount: Decimal
    message: str


@dataclass(slots=True)
class Settled:
    """What has come off an invoice so far."""

    money: Decimal = ZERO
    credits: Decimal = ZERO
    discounts: Decimal = ZERO


@dataclass(frozen=True, slots=True)
class Payable:
    """For one invoice and one day. `amount` and the reasons add up to what is outstanding."""

    invoice: Invoice
    day: date
    # The most that a payment can settle, its discount included.
    amount: Decimal
    reasons: tuple[Reason, ...]
    payee: Payee
    settled: Settled
    # What is left of the early-payment discount, on what is really owed, whatever the day.
    discount_if_in_time: Decimal

    @property
    def withheld(self) -> Decimal:
        return sum((each.amount for each in self.reasons if each.code != HELD), ZERO)

    @property
    def explanation(self) -> str:
        return " ".join(each.message for each in self.reasons)

    @property
    def discount_allowed(self) -> Decimal:
        return self.discount_if_in_time if self.invoice.discount_on(self.day) else ZERO

    @property
    def discount(self) -> Decimal:
        """What a payment that settles `amount` takes off."""
        return self.discount_allowed if self.discount_allowed < self.amount else ZERO

    @property
    def to_transfer(self) -> Decimal:
        return self.amount - self.discount

    def money(self, amount: Decimal) -> str:
        return format_money(amount, self.invoice.currency)


def payable_of(invoice: Invoice, day: date | None = None, *, with_money: bool = True) -> Payable:
    return payables_of([invoice], day, with_money=with_money)[invoice.pk]


def payables_of(
    invoices: Sequence[Invoice], day: date | None = None, *, with_money: bool = True
) -> dict[UUID, Payable]:
    """By invoice, in a fixed number of queries. `day` is that of the payment, or else today.

    Without `with_money`, it is what a credit may settle, which needs no payee.
    """
    owed = [each for each in invoices if is_owed(each)]
    by_rule = [(rule, rule.amounts(owed, with_money)) for rule in RULES] if owed else []
    payees, settled = payees_of(invoices, day), _settled(invoices)

    def payable(invoice: Invoice) -> Payable:
        payee, so_far = payees[invoice.pk], settled[invoice.pk]
        reasons = list(_reasons(invoice, by_rule))
        kept = sum((each.amount for each in reasons), ZERO)
        amount = abs(invoice.outstanding) - kept if is_owed(invoice) else ZERO
        discount = _discount(invoice, amount, so_far)

        if amount and with_money and payee.is_unsettled:
            reasons.append(_withheld(invoice, PAYEE, amount, payee.remark, joined="%s. %s"))
            amount = ZERO
        when = day or invoice.company.today()
        return Payable(invoice, when, amount, tuple(reasons), payee, so_far, discount)

    return {each.pk: payable(each) for each in invoices}


def _reasons(
    invoice: Invoice, by_rule: Sequence[tuple[Rule, Mapping[UUID, Decimal]]]
) -> Iterator[Reason]:
    left = abs(invoice.outstanding)
    if invoice.is_held and left and not invoice.is_credit:
        yield Reason(HELD, left, _("It is held."))

    for rule, amounts in by_rule if is_owed(invoice) else ():
        if amount := min(amounts.get(invoice.pk, ZERO), left):
            yield _withheld(invoice, rule.code, amount, str(rule.explanation), joined="%s: %s")
            left -= amount


def _withheld(invoice: Invoice, code: str, amount: Decimal, why: str, *, joined: str) -> Reason:
    opening = _("%s is withheld") % format_money(amount, invoice.currency)
    return Reason(code, amount, joined % (opening, why))


def _discount(invoice: Invoice, payable: Decimal, settled: Settled) -> Decimal:
    """On what money settles in all: nothing that is credited, advanced or withheld."""
    if not payable or not invoice.early_discount:
        return ZERO

    in_money = payable + settled.money + settled.discounts
    whole = worth(invoice.early_discount, abs(invoice.amount_due), in_money, invoice.currency)
    return max(whole - settled.discounts, ZERO)


def _settled(invoices: Sequence[Invoice]) -> dict[UUID, Settled]:
    ids = [each.pk for each in invoices if each.is_settled_in_part]
    payments = Payment.objects.filter(invoice__in=ids, reversed_at=None).order_by()
    rows = payments.values_list("invoice", "credit_note", "amount", "discount")

    settled: dict[UUID, Settled] = defaultdict(Settled)
    for invoice_id, credit_note_id, amount, discount in rows:
        settled[invoice_id].discounts += discount
        if credit_note_id:
            settled[invoice_id].credits += amount
        else:
            settled[invoice_id].money += amount
    return settled
