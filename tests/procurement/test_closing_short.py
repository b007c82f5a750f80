"""What was invoiced and never came is to be credited, once nobody expects it any more."""

import pytest

from procurement.services.lines import close_line, reopen_line
from procurement.services.placing import close_order, reactivate_order
from procurement.services.stopping import resume_order, stop_order
from tests.support.api import Api
from tests.support.books import withheld
from tests.support.office import fresh, line

pytestmark = pytest.mark.usefixtures("verified_afterwards")


@pytest.fixture
def short(books):
    """Ten are invoiced on a two-way order, and six came."""
    order = books.order(10, matching="two_way")
    books.receive(order, 6)
    return order, books.invoice(order, 10)


def close(office, order):
    return close_order(order.pk, actor=office.buyer, reason="The rest will not come")


def reactivate(office, order):
    return reactivate_order(order.pk, actor=office.buyer)


def test_it_is_withheld_until_the_order_is_reactivated(office, books, short, visit):
    order, invoice = short
    assert withheld(invoice) == 0

    page = visit(office.buyer).get(order).form_to("close").send(reason="No more")
    assert "USD 40.00" in page.texts("#credit-due")[0]
    assert withheld(invoice) == 40

    reactivate(office, order)
    assert withheld(invoice) == 0

    books.receive(order, 3)
    assert Api(office.key(office.buyer)).act(order, "close", reason="No")["credit_due"] == "10.00"


def test_a_closed_line_is_the_same_and_keeps_its_order_open(office, short):
    order, invoice = short
    line_id = order.line_list[0].pk

    assert close_line(order.pk, line_id, actor=office.buyer, reason="No").status == "ordered"
    close(office, order)
    reactivate(office, order)
    assert withheld(invoice) == 40

    assert reopen_line(order.pk, line_id, actor=office.buyer).closed_itself
    assert withheld(invoice) == 0


def test_stopping_it_from_another_system_is_the_same(office, short):
    order, _invoice = short

    assert stop_order(order.pk, actor=office.buyer, reason="No").credit_due == 40
    assert resume_order(order.pk, actor=office.buyer).credit_due == 0


def test_an_order_that_takes_no_receipts_withholds_nothing(office, books):
    order = books.order(10, matching="two_way")
    books.invoice(order, 5)

    assert close(office, order).credit_due == 0


def test_an_order_with_a_three_way_line_takes_receipts(office, books):
    order = office.submitted(line(10, matching="two_way"), line(1))
    books.invoice(order, 5)

    assert close(office, order).credit_due == 50


def test_a_credit_note_settles_it_and_voiding_that_brings_it_back(office, books, short):
    order, invoice = short
    close(office, order)

    note = books.credit(order, against=invoice)
    assert (note.total, fresh(order).credit_due) == (40, 0)
    books.void(note)
    assert withheld(invoice) == 40

    assert reactivate(office, order).credit_due == 0


def test_reactivating_leaves_what_is_due_for_returns(office, books, short):
    order, _invoice = short
    books.send_back(order, 2)

    assert close(office, order).credit_due == 60
    books.send_back(order, 1)
    assert reactivate(office, order).credit_due == 30


def test_goods_that_were_accepted_as_late_are_withheld_too(office, books):
    order = books.order(10)
    books.receive(order, 6)
    books.accept(books.invoice(order, 10))

    assert close(office, order).credit_due == 40


def test_what_is_accepted_after_closing_is_owed(office, books):
    order = books.order(10)
    books.receive(order, 6)
    close(office, order)

    assert withheld(books.accept(books.invoice(order, 10))) == 0
