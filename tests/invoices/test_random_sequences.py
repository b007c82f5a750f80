"""Random days at the office, each step taken both by the product and by `tests/support/model.py`.

`SEQUENCES=500 scripts/test --seed random tests/invoices/test_random_sequences.py` looks further. To
cover another subject, subclass `Purchasing` as `tests/budgets/test_random_budgets.py` does.
"""

import os
from decimal import Decimal
from functools import partial

import pytest
from django.db import transaction
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from invoices.models import Invoice
from invoices.services.acceptance import approve_invoice, reject_invoice
from invoices.services.payments import reverse_payment
from procurement.inputs import LineInput
from procurement.receiving.inputs import ReceiptLineInput
from procurement.services.lines import close_line, reopen_line
from procurement.services.placing import cancel_order, close_order, reactivate_order
from procurement.services.submission import approve_order, reject_order
from tests.support import model
from tests.support.books import Books, assert_verified, billing
from tests.support.office import fresh, line, refused, run_jobs

quantities, prices, picks = st.integers(1, 4), st.integers(9, 11), st.integers(0, 11)
STATUSES = {"open": "ordered", "done": "closed", "closed": "closed", "cancelled": "cancelled"}


def pick(things, index):
    return things[index % len(things)]


def given_some(things):
    return precondition(lambda self: getattr(self, things)())


class Purchasing(RuleBasedStateMachine):
    cost_center = None

    def __init__(self, office):
        super().__init__()
        self.office, self.books = office, Books(office)
        # The product's record for each of the model's.
        self.real = {}
        self.savepoint = transaction.savepoint()

    def teardown(self):
        try:
            assert_verified()
        finally:
            transaction.savepoint_rollback(self.savepoint)

    def both(self, in_model, in_product):
        """Both take the step or both refuse it. Returns what the product made."""
        try:
            in_model()
        except model.No:
            with refused():
                in_product()
            return None

        result = in_product()
        run_jobs()
        self.order.match_held()
        return result

    def invoices(self):
        return [bill for bill in self.order.bills if not bill.corrects]

    def creditable(self):
        return [bill for bill in self.invoices() if bill.net_quantity and bill.state != "void"]

    def held(self):
        return [bill for bill in self.invoices() if bill.is_held]

    def waiting(self):
        return [bill for bill in self.invoices() if bill.state == "waiting"]

    def payments(self):
        return [payment for payment in self.order.payments if not payment.note]

    @initialize(
        rows=st.lists(st.tuples(st.integers(2, 6), st.booleans()), min_size=1, max_size=2),
        delivered=quantities,
        billed=st.lists(quantities, max_size=3),
    )
    def place(self, rows, delivered, billed):
        """With a head start, since most rules need an invoice to work on."""
        self.order = model.Order([model.Line(count, 10, not two_way) for count, two_way in rows])
        lines = [line(count, 10, matching="two_way" if two_way else "") for count, two_way in rows]

        self.placed = self.office.submitted(*lines, send_email=False, cost_center=self.cost_center)
        if self.placed.status == "pending_approval":
            approve_order(self.placed.pk, actor=self.office.approver)
        self.real.update(zip(self.order.lines, self.placed.line_list, strict=True))

        self.receive(0, delivered)
        for quantity in billed:
            self.invoice(0, quantity, None)

    @rule(index=picks, quantity=quantities)
    def receive(self, index, quantity):
        self._move(self.order.receive, "receipt", index, quantity)

    @precondition(lambda self: any(each.received for each in self.order.lines))
    @rule(index=picks, quantity=st.integers(1, 2))
    def send_back(self, index, quantity):
        self._move(self.order.send_back, "return", index, quantity)

    def _move(self, in_model, kind, index, quantity):
        chosen = pick(self.order.lines, index)
        row = ReceiptLineInput(order_line=self.real[chosen].pk, quantity=Decimal(quantity))
        self.both(
            partial(in_model, chosen, quantity),
            partial(self.books.receive, self.placed, kind=kind, lines=[row]),
        )

    @rule(index=picks, quantity=st.integers(1, 6), dearer=st.integers(0, 1))
    def amend(self, index, quantity, dearer):
        """A price is not lowered, since what that does to earlier invoices is not modeled."""
        chosen = pick(self.order.lines, index)
        price = chosen.price + dearer
        figures = {"quantity": Decimal(quantity), "unit_price": Decimal(price)}
        self.both(
            partial(self.order.amend, chosen, quantity, price),
            partial(self.books.amend, self.placed, LineInput(id=self.real[chosen].pk, **figures)),
        )

    @precondition(lambda self: self.order.pending)
    @rule(approving=st.booleans())
    def decide_amendment(self, approving):
        decide = approve_order if approving else partial(reject_order, reason="No")
        self.both(
            partial(self.order.decide_amendment, approving),
            partial(decide, self.placed.pk, actor=self.office.approver),
        )

    @rule(index=picks, action=st.sampled_from(["line", "close", "cancel"]))
    def end_or_resume(self, index, action):
        chosen, arguments = pick(self.order.lines, index), [self.placed.pk]
        if self.order.state != "open" and (self.order.state, action) != ("done", "close"):
            in_model, service = self.order.reactivate, reactivate_order
        elif action == "line":
            in_model = partial(self.order.set_line_closed, chosen, not chosen.is_closed)
            service = reopen_line if chosen.is_closed else close_line
            arguments.append(self.real[chosen].pk)
        else:
            in_model = getattr(self.order, action)
            service = close_order if action == "close" else cancel_order
        self.both(in_model, partial(service, *arguments, actor=self.office.buyer, reason="So"))

    @rule(index=picks, quantity=quantities, price=st.none() | prices)
    def invoice(self, index, quantity, price):
        chosen = pick(self.order.lines, index)
        lines = [billing(self.real[chosen], quantity, price)]
        if made := self.both(
            partial(self.order.invoice, chosen, quantity, price or chosen.price),
            partial(self.books.invoice, self.placed, lines=lines),
        ):
            self.real[self.order.bills[-1]] = made

    @given_some("creditable")
    @rule(index=picks, quantity=quantities)
    def credit(self, index, quantity):
        bill = pick(self.creditable(), index)
        quantity = min(quantity, bill.net_quantity)
        lines = [billing(self.real[bill.line], quantity)]
        if made := self.both(
            partial(self.order.credit, bill, quantity),
            partial(self.books.credit, self.placed, against=self.real[bill], lines=lines),
        ):
            self.real[self.order.bills[-1]] = made

    @given_some("held")
    @rule(index=picks)
    def accept(self, index):
        bill = pick(self.held(), index)
        self.both(partial(self.order.accept, bill), partial(self.books.accept, self.real[bill]))

    @given_some("waiting")
    @rule(index=picks, approving=st.booleans())
    def decide_invoice(self, index, approving):
        bill = pick(self.waiting(), index)
        decide = approve_invoice if approving else partial(reject_invoice, reason="No")
        self.both(
            partial(self.order.decide_invoice, bill, approving),
            partial(decide, self.real[bill].pk, actor=self.office.approver),
        )

    @given_some("invoices")
    @rule(index=picks)
    def void(self, index):
        bill = pick(self.order.bills, index)
        self.both(partial(self.order.void, bill), partial(self.books.void, self.real[bill]))

    @given_some("invoices")
    @rule(index=picks, less=st.sampled_from([0, 5, 10, -1]))
    def pay(self, index, less):
        owed = [bill for bill in self.order.bills if bill.counts and bill.outstanding]
        bill = pick([*owed, *owed, *self.order.bills], index)
        amount = max(bill.outstanding - less, 1)
        if made := self.both(
            partial(self.order.pay, bill, amount), partial(self.books.pay, self.real[bill], amount)
        ):
            self.real[self.order.payments[-1]] = made

    @given_some("payments")
    @rule(index=picks)
    def reverse(self, index):
        payment = pick(self.payments(), index)
        self.both(
            partial(self.order.reverse, payment),
            partial(reverse_payment, self.real[payment].pk, actor=self.office.clerk, reason="Oops"),
        )

    @invariant()
    def the_order_agrees(self):
        order, stored = self.order, fresh(self.placed)
        assert (stored.status, stored.revision) == (STATUSES[order.state], order.revision)
        assert bool(stored.pending_revision) == bool(order.pending)

        for ours, theirs in zip(order.lines, stored.line_list, strict=True):
            assert (theirs.quantity, theirs.unit_price) == (ours.quantity, ours.price)
            assert theirs.received_quantity == ours.received
            assert theirs.invoiced_quantity == order.invoiced(ours)
            assert theirs.invoiced_net == order.invoiced_amount(ours)
            assert theirs.credit_due_quantity == ours.credit_due

    @invariant()
    def the_invoices_agree(self):
        stored = Invoice.objects.in_bulk()
        assert len(stored) == len(self.order.bills)

        for bill in self.order.bills:
            invoice = stored[self.real[bill].pk]
            state = "waiting" if invoice.awaits_approval else invoice.match_status
            assert ("void" if invoice.is_void else state) == bill.state
            assert (invoice.is_counted, invoice.outstanding) == (bill.counts, bill.outstanding)
            if bill.is_held:
                found = {each.code: each.unapproved for each in invoice.discrepancies}
                assert found == self.order.faults(bill)


few_and_more = pytest.mark.parametrize("count", [6, pytest.param(20, marks=pytest.mark.slow)])


def run_sequences(kind, office, count):
    office.rule(model.APPROVAL_FROM)
    # These have to outlast the rollback that ends each sequence.
    assert all([office.vendor, office.buyer, office.receiver, office.clerk, office.second_clerk])

    run_state_machine_as_test(
        lambda: kind(office),
        settings=settings(
            max_examples=int(os.environ.get("SEQUENCES", count)),
            stateful_step_count=30,
            suppress_health_check=list(HealthCheck),
            phases=[Phase.generate],
        ),
    )


@few_and_more
def test_the_product_agrees_with_a_plain_model(office, count):
    run_sequences(Purchasing, office, count)
