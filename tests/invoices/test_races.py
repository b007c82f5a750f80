from functools import partial

import pytest

from invoices.models import Invoice
from procurement.services.placing import cancel_order
from tests.support.books import counters, current
from tests.support.office import fresh, run_jobs
from tests.support.races import committed, race

pytestmark = [committed, pytest.mark.usefixtures("verified_afterwards")]


@pytest.fixture(autouse=True)
def staff(office):
    return office.buyer, office.receiver, office.clerk


def test_two_people_record_the_same_delivery(books):
    order = books.order(40)
    outcome = race(*[partial(books.receive, order, 40)] * 2)
    assert (outcome.refusal_codes, counters(order)) == (["over_receipt"], (40, 0))


def test_two_invoices_want_the_same_goods(books):
    order = books.delivered()
    outcome = race(*[partial(books.invoice, order, 10)] * 2)

    assert sorted(each.match_status for each in outcome.results) == ["held", "matched"]
    assert counters(order) == (10, 10)


def test_one_invoice_is_entered_twice(books):
    order = books.delivered()
    outcome = race(*[partial(books.invoice, order, 5, number="17")] * 2)
    assert (outcome.refusal_codes, counters(order)) == (["duplicate_invoice"], (10, 5))


def test_an_amendment_meets_a_receipt(books):
    order = books.order(20)
    outcome = race(partial(books.change_line, order, quantity=9), partial(books.receive, order, 14))

    line = fresh(order).line_list[0]
    assert (outcome.refusal_codes, line.quantity, line.received_quantity) in [
        (["over_receipt"], 9, 0),
        (["below_fulfilled"], 20, 14),
    ]


def test_a_cancel_meets_an_invoice(office, books):
    order = books.order(matching="two_way")
    outcome = race(
        partial(cancel_order, order.pk, actor=office.buyer, reason="Not needed"),
        partial(books.invoice, order, 5),
    )

    assert (outcome.refusal_codes, fresh(order).status, Invoice.objects.count()) in [
        (["wrong_status"], "cancelled", 0),
        (["order_partly_fulfilled"], "ordered", 1),
    ]


def test_a_receipt_meets_the_invoice_that_needs_it(books):
    order = books.order()
    race(partial(books.receive, order, 10), partial(books.invoice, order, 10))
    run_jobs()
    assert counters(order) == (10, 10)


def test_two_people_pay_one_invoice(books):
    invoice = books.invoice(books.delivered(), 10)
    outcome = race(*[partial(books.pay, invoice, 100)] * 2)
    assert (outcome.refusal_codes, current(invoice).outstanding) == (["overpayment"], 0)


def test_one_credit_is_applied_to_two_invoices(books):
    order = books.delivered()
    invoices = [books.invoice(order, 5), books.invoice(order, 5)]
    note = books.credit(order, 3)

    outcome = race(*(partial(books.pay, each, 30, credit_note=note.pk) for each in invoices))
    assert outcome.refusal_codes == ["overpayment"]
