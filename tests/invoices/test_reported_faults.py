"""Faults that users of other purchasing systems have reported, with the right results."""

from datetime import date
from decimal import Decimal

import pytest

from inventory.queries import on_hand
from invoices.inputs import LinkInput
from invoices.services.entry import link_invoice
from procurement.inputs import LineInput
from procurement.services.placing import close_order
from procurement.services.submission import approve_order
from tests.support.books import billing, codes, counters, current
from tests.support.office import SYSTEM, fresh, line, refused, run_jobs

pytestmark = pytest.mark.usefixtures("verified_afterwards")


def test_a_line_invoiced_one_at_a_time_adds_up_exactly(books):
    order = books.order(3, "200.00", discount_amount=Decimal(100))
    books.receive(order, 3)
    invoices = [books.invoice(order, 1) for _ in range(3)]

    assert [each.match_status for each in invoices] == ["matched"] * 3
    assert [str(each.total) for each in invoices] == ["166.67", "166.66", "166.67"]


@pytest.mark.parametrize(
    ("ours", "theirs", "tax"), [("line", "document", "10.10"), ("document", "line", "10.20")]
)
def test_an_invoice_rounded_the_other_way_still_matches(office, books, ours, theirs, tax):
    office.tax_code("T5", VAT=5)
    order = office.submitted(*[line(1, "10.10", tax_code="T5")] * 20, tax_rounding=ours)
    books.receive(order)
    invoice = books.invoice(order, tax_rounding=theirs)

    assert (invoice.tax, invoice.match_status) == (Decimal(tax), "matched")


def test_tenths_add_up_to_a_full_receipt(books):
    order = books.order("0.3")
    books.receive(order, "0.1"), books.receive(order, "0.2")
    assert fresh(order).receipt_status == "full"


def test_goods_sent_back_and_replaced_count_once(books):
    order = books.order(8)
    books.receive(order, 8), books.send_back(order, 3), books.receive(order, 3)
    assert counters(order) == (8, 0)


@pytest.mark.parametrize("credit_first", [True, False])
@pytest.mark.parametrize("names_invoice", [True, False])
def test_a_return_and_its_credit_note_agree_in_either_order(books, credit_first, names_invoice):
    order = books.order(12)
    books.receive(order, 12)
    invoice = books.invoice(order, 12)

    steps = [
        lambda: books.send_back(order, 2),
        lambda: books.credit(order, 2, against=invoice if names_invoice else None),
    ]
    for step in reversed(steps) if credit_first else steps:
        step()

    assert counters(order) == (10, 10)
    assert (fresh(order).credit_due, fresh(order).status) == (0, "ordered")


def test_a_quantity_is_not_amended_below_what_was_received(books):
    order = books.order(20)
    books.receive(order, 14)

    with refused("below_fulfilled"):
        books.change_line(order, quantity=9)
    assert books.change_line(order, quantity=14).receipt_status == "full"


def test_a_closed_order_is_invoiced_for_what_was_kept(office, books):
    order = books.order(30)
    books.receive(order, 18), books.send_back(order, 3)
    close_order(order.pk, actor=office.buyer, reason="Enough")

    with refused("wrong_status"):
        books.receive(order, 1)
    assert codes(books.invoice(order, 16)) == ["quantity"]
    assert books.invoice(order, 15).match_status == "matched"


def test_boxes_go_into_stock_as_units(office, books):
    sku = office.sku("TAPE")
    office.price(sku, "18.00", "box", 24)
    order = office.submitted(LineInput(sku="TAPE", needed_quantity=Decimal(60)))
    books.receive(order)

    assert (order.total, on_hand(sku, SYSTEM)) == (Decimal("54.00"), {None: 72})


def test_the_same_number_a_year_later_is_held_and_can_be_accepted(books):
    order = books.order(2)
    books.receive(order, 2)
    books.invoice(order, 1, number="17", issue_date=date(2026, 3, 2))
    second = books.invoice(order, 1, number="17", issue_date=date(2027, 3, 2))

    assert codes(second) == ["possible_duplicate"]
    assert books.accept(second).match_status == "accepted"


def test_giving_an_invoice_another_vendor_checks_for_duplicates_again(office, books):
    books.invoice(books.order(), 1, number="A/17")
    lines = [billing(None, 1, "5", description="Thing")]
    arrived = books.invoice(None, number="a 17", vendor=None, lines=lines, source="file")

    with refused("duplicate_invoice"):
        link_invoice(arrived.pk, LinkInput(vendor=office.vendor.code), actor=office.clerk)
    assert current(arrived).vendor is None


def test_a_new_line_is_approved_again_on_the_whole_order(office, books):
    office.rule(5_200)
    order = books.order(1, "400.00")

    waiting = books.amend(order, line(1, "5000.00"))
    assert (waiting.revision, waiting.pending_revision, fresh(order).total) == (1, 2, 400)

    approve_order(order.pk, actor=office.approver)
    assert (fresh(order).revision, fresh(order).total) == (2, 5400)


def test_fewer_at_a_higher_price_is_approved_again(office, books):
    order = books.order(10, "100.00")
    office.rule(500)
    assert books.change_line(order, quantity=1, unit_price=1000).pending_revision == 2


def test_a_held_invoice_is_released_when_the_goods_arrive_and_is_then_paid(books):
    order = books.order(10, "25.00")
    books.receive(order, 8)
    invoice = books.invoice(order, 10)
    assert invoice.discrepancies[0].message == "Line 1 bills 10; 8 were received. 50.00 too much."
    with refused("invoice_held"):
        books.pay(invoice, 1)

    books.receive(order, 2)
    run_jobs()
    books.pay(invoice, 250)

    assert (current(invoice).outstanding, fresh(order).status) == (0, "closed")


@pytest.mark.parametrize(("billed", "credited"), [((12, 10), (2, 10)), ((10, 11), (10, 1))])
def test_a_held_invoice_is_matched_net_of_its_credit_note(books, billed, credited):
    order = books.order(10, "10.00")
    books.receive(order, 10)
    invoice = books.invoice(order, *billed)

    note = books.credit(order, *credited, against=invoice)
    assert (current(invoice).match_status, current(invoice).outstanding) == ("matched", 100)
    assert counters(order) == (10, 10)

    books.void(note)
    assert (current(invoice).match_status, counters(order)) == ("held", (10, 0))


def test_the_value_of_returned_goods_is_withheld(books):
    order = books.order(10, "10.00")
    books.receive(order, 10)
    invoice = books.invoice(order, 10)
    books.send_back(order, 2)

    with refused("payment_withheld"):
        books.pay(invoice, "80.01")
    books.pay(invoice, 80)
