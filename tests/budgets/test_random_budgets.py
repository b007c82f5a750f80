"""The random days at the office again, with a budget that blocks and has little to spare."""

from copy import deepcopy

from hypothesis import strategies as st
from hypothesis.stateful import invariant, rule

from tests.invoices.test_random_sequences import Purchasing, few_and_more, run_sequences
from tests.support import model
from tests.support.budgets import add_budget, figures, set_amount
from tests.support.office import refused

CHECKED = {"amend", "reactivate", "set_line_closed", "accept", "decide_invoice"}


def figures_of(order):
    """Pending, committed and spent, from the plain model alone."""
    if order.state == "cancelled":
        return 0, 0, 0

    def to_bill(line, quantity, price):
        expected = line.received if order.is_short(line) else quantity
        return max(expected - order.invoiced(line), 0) * price

    pending = 0
    if order.pending:
        line, quantity, price = order.pending
        amended = to_bill(line, max(quantity, line.received), price)
        pending = max(amended - to_bill(line, line.quantity, line.price), 0)

    committed = sum(to_bill(line, line.quantity, line.price) for line in order.lines)
    return pending, committed, sum(map(order.invoiced_amount, order.lines))


def used(order):
    return sum(figures_of(order))


class Budgeting(Purchasing):
    cost_center = "LAB"

    def __init__(self, office):
        super().__init__(office)
        self.budget, self.amount = add_budget(office, 1000), None

    def both(self, in_model, in_product):
        if self.amount is None:
            self.leave(spare=5)
        if not self.is_blocked(in_model):
            return super().both(in_model, in_product)

        with refused("over_budget"):
            in_product()
        return None

    def is_blocked(self, in_model):
        """Tried on a copy of the model."""
        name = getattr(in_model, "func", in_model).__name__
        if name not in CHECKED:
            return False

        order, step = deepcopy((self.order, in_model))
        try:
            step()
        except model.No:
            return False

        is_rehearsal = name == "accept" and step.args[0].state == "waiting"
        if is_rehearsal:
            order.decide_invoice(step.args[0], True)
        asks_for_more = used(order) > used(self.order)
        if name in ("accept", "decide_invoice") and not is_rehearsal:
            order.match_held()
        return asks_for_more and used(order) > self.amount

    @rule(spare=st.sampled_from([-5, 0, 10, 30]))
    def leave(self, spare):
        self.amount = max(used(self.order) + spare, 0)
        set_amount(self.budget, self.amount)

    @invariant()
    def the_budget_agrees(self):
        assert figures(self.budget) == figures_of(self.order)


@few_and_more
def test_the_budget_agrees_with_a_plain_model(office, count):
    run_sequences(Budgeting, office, count)
