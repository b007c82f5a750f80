"""Invoices in another unit than their order's."""

from decimal import Decimal

import pytest

from tests.support.books import billing, codes, counters, current, reasons
from tests.support.office import fresh, run_jobs

pytestmark = pytest.mark.usefixtures("verified_afterwards")


@pytest.fixture
def boxes(books):
    """10 boxes of 12 at 30.00."""
    return books.delivered(10, "30.00", unit="box", pack_size=Decimal(12))


def bill(books, order, quantity, unit, price, **fields):
    lines = [billing(order.line_list[0], quantity, price, unit=unit)]
    return books.invoice(order, lines=lines, **fields)


def test_pieces_are_counted_into_boxes(books, boxes):
    assert codes(bill(books, boxes, 10, "piece", "2.50")) == []
    assert codes(bill(books, boxes, 111, "piece", "2.50")) == ["quantity"]
    assert codes(bill(books, boxes, 110, "piece", "2.50")) == []
    assert (counters(boxes), fresh(boxes).status) == ((10, 10), "closed")


def test_pieces_at_the_price_of_a_box_are_held(books, boxes):
    assert reasons(bill(books, boxes, 10, "piece", "30.00")) == [
        ("price", "Line 1 bills 30.00 each; the order allows 2.50. 275.00 too much.", 275)
    ]


@pytest.mark.parametrize("pieces", [4, 8])
def test_parts_of_a_box_add_up_exactly(books, pieces):
    order = books.delivered(pieces // 4, "30.00", unit="box", pack_size=Decimal(12))
    invoices = [bill(books, order, pieces, "piece", "2.50") for _each in range(3)]
    assert (codes(invoices[-1]), fresh(order).status) == ([], "closed")

    for invoice in invoices:
        lines = [billing(order.line_list[0], pieces, "2.50", unit="piece")]
        assert codes(books.credit(order, against=invoice, lines=lines)) == []
    assert counters(order)[1] == 0


@pytest.mark.parametrize(
    ("quantity", "price", "found", "invoiced"),
    [
        (120, "2.50", [], 10),
        (10, "30.00", [], 10),
        (10, "10.00", ["unit"], 0),
        (10, "45.00", ["price"], 0),
    ],
)
def test_a_generic_one_is_settled_by_the_price(books, boxes, quantity, price, found, invoiced):
    assert codes(bill(books, boxes, quantity, "each", price)) == found
    assert counters(boxes)[1] == invoiced


@pytest.mark.parametrize(
    ("ordered", "unit", "price", "invoiced"),
    [
        ("kg", "t", 1000, 2000),
        ("kg", "g", "0.001", "0.002"),
        ("m", "km", 1000, 2000),
        ("litre", "m³", 1000, 2000),
        ("minutes", "hour", 60, 120),
        ("hours", "day", 24, 48),
        ("pcs", "dozen", 12, 24),
        ("", "hour", 1, 2),
        ("KG", "kilogram", 1, 2),
    ],
)
def test_standard_units_are_converted(books, ordered, unit, price, invoiced):
    order = books.delivered(5000, "1.00", unit=ordered)
    assert codes(bill(books, order, 2, unit, price)) == []
    assert counters(order)[1] == Decimal(invoiced)


def test_a_pack_is_counted_in_what_it_holds(office, books):
    flour = office.sku("FLOUR", unit="kg")
    order = books.delivered(40, "25.00", sku=flour.code, unit="bag", pack_size=Decimal(25))
    assert codes(bill(books, order, 1, "t", "1000.00")) == []
    assert counters(order) == (40, 40)


def test_the_hold_says_what_was_compared(books):
    order = books.order(2000, "1.00", unit="kg")
    books.receive(order, 1500)
    invoice = bill(books, order, 2, "t", "1000.00")

    sentence = "Line 1 bills 2 tonnes, which is 2,000 kg; 1,500 kg were received. 500.00 too much."
    assert reasons(invoice) == [("missing_receipt", sentence, 500)]
    books.receive(order, 500)
    run_jobs()
    assert current(invoice).match_status == "matched"


@pytest.mark.parametrize(("ordered", "unit"), [("kg", "l"), ("box", "piece"), ("hours", "day")])
def test_units_that_cannot_be_converted_are_held_and_count_by_value(books, ordered, unit):
    order = books.delivered(100, "10.00", unit=ordered)
    invoice = bill(books, order, 5, unit, "80.00")
    assert codes(invoice) == ["unit"]

    books.accept(invoice)
    assert counters(order) == (100, 40)


def test_a_line_without_a_price_is_priced_in_the_orders_unit(books, boxes):
    assert bill(books, boxes, 24, "piece", None).total == 60
