"""Random days with advances, corrections, other units, changing accounts and merged vendors.

There is no model of each step, so a step may be refused. What must hold after every one is checked
from the documents alone. `SEQUENCES=300` looks further.
"""

import os
from contextlib import suppress
from decimal import Decimal
from itertools import count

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

from foundation.errors import Refusal
from invoices.models import Invoice, Payment
from invoices.queries.payable import payable_of, payables_of
from invoices.services.payments import reverse_payment
from procurement.services.placing import cancel_order, close_order
from tests.invoices.test_random_sequences import pick, picks
from tests.support.books import Books, assert_verified, billing, extra, paid
from tests.support.office import fresh, line, run_jobs
from vendors.models import BankAccount
from vendors.services.banking import confirm_bank_account, propose_bank_account, retire_bank_account
from vendors.services.merging import merge_vendor

BOXES, PACK, PRICE, ADVANCE = 6, 4, 20, 50
IBANS = ["DE89370400440532013000", "GB82WEST12345698765432", "NL91ABNA0417164300"]

bills = st.fixed_dictionaries(
    {
        "pieces": st.sampled_from([2, 4, 8, 12, 20]),
        "unit": st.sampled_from(["box", "piece", "each", "kg"]),
        "dearer": st.sampled_from([0, 0, 0, 4]),
        "prepaid": st.sampled_from([0, 0, 1, 10, 60]),
        "accounts": st.lists(st.sampled_from(IBANS), max_size=1),
    }
)


def given_some(things):
    return precondition(lambda self: getattr(self, things)())


class Paying(RuleBasedStateMachine):
    def __init__(self, office):
        super().__init__()
        self.office, self.books = office, Books(office)
        self.savepoint, self.serial = transaction.savepoint(), count()
        self.highest_price = PRICE

    def teardown(self):
        transaction.savepoint_rollback(self.savepoint)

    def attempt(self, step, *arguments, **options):
        with suppress(Refusal):
            step(*arguments, **options)
        run_jobs()

    def invoices(self):
        return list(Invoice.objects.filter(voided_at=None).order_by("created_at"))

    def debts(self):
        return [each for each in self.invoices() if not each.is_credit]

    def held(self):
        return [each for each in self.invoices() if each.is_held]

    def corrections(self):
        return [each for each in self.held() if each.replaces_id]

    def payments(self):
        return list(Payment.objects.filter(reversed_at=None).order_by("created_at"))

    def accounts(self):
        return list(BankAccount.objects.filter(state__in=["proposed", "active"]))

    @initialize(received=st.integers(1, BOXES), advance=st.booleans(), first=bills)
    def place(self, received, advance, first):
        """With a head start, since most steps need a paid invoice to work on."""
        self.books.bank_account(IBANS[0])
        boxes = line(BOXES, PRICE, unit="box", pack_size=Decimal(PACK))
        self.order = self.office.submitted(
            boxes, send_email=False, advance_percent=Decimal(ADVANCE)
        )

        if advance:
            self.advance(40)
        self.receive(received)
        self.invoice(first)
        self.pay(0, 0)

    # Goods and the order

    @rule(boxes=st.integers(1, 3))
    def receive(self, boxes):
        self.attempt(self.books.receive, self.order, boxes)

    @rule()
    def send_back(self):
        self.attempt(self.books.send_back, self.order, 1)

    @rule(price=st.sampled_from([16, 24]))
    def amend(self, price):
        self.attempt(self.books.change_line, self.order, unit_price=price)
        self.highest_price = max(self.highest_price, fresh(self.order).line_list[0].unit_price)

    @rule(service=st.sampled_from([close_order, cancel_order]))
    def end(self, service):
        self.attempt(service, self.order.pk, actor=self.office.buyer, reason="So")

    # Documents

    @rule(bill=bills)
    def invoice(self, bill, **fields):
        ordered = fresh(self.order).line_list[0]
        quantity, price = Decimal(bill["pieces"]), (ordered.unit_price + bill["dearer"]) / PACK
        if bill["unit"] == "box":
            quantity, price = quantity / PACK, price * PACK

        fields |= {
            "bank_accounts": bill["accounts"],
            "lines": [billing(ordered, quantity, price, unit=bill["unit"])],
        }
        fields["prepaid"] = Decimal(min(bill["prepaid"], quantity * price))
        self.attempt(self.books.invoice, self.order, **fields)

    @rule(net=st.sampled_from([20, 40, 70]))
    def advance(self, net):
        self.attempt(self.books.advance, self.order, net)

    @given_some("debts")
    @rule(index=picks, bill=bills, same_number=st.booleans(), at_once=st.booleans())
    def correct(self, index, bill, same_number, at_once):
        original = pick(self.debts(), index)
        number = {"number": original.number} if same_number else {}
        self.invoice(bill, replaces=original.pk, **number)
        if at_once and self.corrections():
            self.replace(-1)

    @given_some("corrections")
    @rule(index=picks)
    def replace(self, index):
        self.attempt(self.books.replace, pick(self.corrections(), index))

    @given_some("debts")
    @rule(index=picks, for_price=st.booleans())
    def credit(self, index, for_price):
        invoice, ordered = pick(self.debts(), index), self.order.line_list[0]
        if invoice.is_advance:
            row = extra(20)
        elif for_price:
            row = billing(ordered, net=Decimal(4), is_price_correction=True)
        else:
            row = billing(ordered, 2, unit="piece", is_price_correction=False)
        self.attempt(self.books.credit, self.order, against=invoice, lines=[row])

    @given_some("held")
    @rule(index=picks)
    def accept(self, index):
        self.attempt(self.books.accept, pick(self.held(), index))

    @given_some("invoices")
    @rule(index=picks)
    def void(self, index):
        self.attempt(self.books.void, pick(self.invoices(), index))

    # Money

    @given_some("invoices")
    @rule(index=picks, less=st.sampled_from([0, 0, 5]))
    def pay(self, index, less):
        owed = [each for each in self.invoices() if each.is_counted and each.outstanding]
        if not owed:
            return

        invoice = pick(owed, index)
        amount = abs(invoice.outstanding) if invoice.is_credit else payable_of(invoice).amount
        if amount > less:
            # What is offered can be paid.
            account = self.books.pay(invoice, amount - less).bank_account
            assert account is None or account.state == "active"

    @given_some("payments")
    @rule(index=picks)
    def reverse(self, index):
        payment = pick(self.payments(), index)
        self.attempt(reverse_payment, payment.pk, actor=self.office.clerk, reason="Oops")

    # Accounts and vendors

    @rule(number=st.sampled_from(IBANS))
    def propose(self, number):
        account = BankAccount(vendor=fresh(self.order).vendor, number=number)
        self.attempt(propose_bank_account, account, actor=self.office.clerk)

    @given_some("accounts")
    @rule(index=picks)
    def confirm_or_retire(self, index):
        account = pick(self.accounts(), index)
        if account.state == "proposed":
            self.attempt(confirm_bank_account, account.pk, actor=self.office.second_clerk)
        else:
            self.attempt(retire_bank_account, account.pk, actor=self.office.clerk, reason="Closed")

    @rule(number=st.sampled_from(IBANS))
    def merge(self, number):
        twin = self.office.add_vendor(f"TWIN{next(self.serial)}")
        account = BankAccount(vendor=twin, number=number)
        propose_bank_account(account, actor=self.office.clerk)
        confirm_bank_account(account.pk, actor=self.office.second_clerk)
        merge_vendor(fresh(self.order).vendor_id, into=twin.pk, actor=self.office.buyer)
        run_jobs()

    # What always holds

    @invariant()
    def nothing_is_offered_beyond_what_was_received_or_accepted(self):
        order, documents = fresh(self.order), self.invoices()
        earned = order.line_list[0].received_quantity * self.highest_price
        if order.status == "ordered":
            whole = BOXES * self.highest_price
            earned = min(earned + whole * ADVANCE // 100, whole)
        earned += sum(
            abs(each.amount or 0)
            for invoice in documents
            if invoice.match_status == "accepted"
            for each in invoice.discrepancies
            if each.code in ("price", "quantity", "missing_receipt", "advance")
        )

        offers = sum(each.amount for each in payables_of(documents).values())
        assert offers <= max(earned - paid(*Invoice.objects.all()), 0)

    @invariant()
    def every_debt_is_owed_exactly_once(self):
        counted = [each for each in self.invoices() if each.is_counted]
        asked = sum(each.sign * each.amount_due for each in counted)
        deducted = sum(each.advance_deducted for each in counted)
        outstanding = sum(each.sign * each.outstanding for each in counted)
        assert paid(*Invoice.objects.all()) + outstanding == asked - deducted

        advances = sum(each.sign * each.amount_due for each in counted if each.is_advance)
        assert deducted <= sum(each.advance_used for each in counted) <= advances

    @invariant()
    def only_a_confirmed_account_is_the_payee(self):
        vendor_id = fresh(self.order).vendor_id
        for offer in payables_of(self.invoices()).values():
            accounts = [offer.payee.account] if offer.payee.account else offer.payee.choices
            assert accounts or not offer.amount
            for account in accounts if offer.amount else ():
                assert (account.state, account.vendor_id) == ("active", vendor_id)
                assert account.confirmed_by_id != account.proposed_by_id

    @invariant()
    def verify_passes(self):
        assert_verified()


def test_nothing_is_paid_twice_or_to_an_unconfirmed_account(office):
    # These have to outlast the rollback that ends each sequence.
    people = [office.buyer, office.receiver, office.clerk, office.second_clerk]
    assert all([office.vendor, *people])

    run_state_machine_as_test(
        lambda: Paying(office),
        settings=settings(
            max_examples=int(os.environ.get("SEQUENCES", "4")),
            stateful_step_count=12,
            suppress_health_check=list(HealthCheck),
            phases=[Phase.generate],
        ),
    )
