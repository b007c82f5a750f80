"""A credit is for goods or for price, and a new price is for what is not yet invoiced."""

import json
from decimal import Decimal

import pytest

from invoices.models import Invoice
from tests.support.books import billing, codes, counters, current

pytestmark = pytest.mark.usefixtures("verified_afterwards")


@pytest.fixture
def order(books):
    return books.delivered(10, "100.00")


def test_a_price_credit_releases_the_invoice_and_frees_nothing(office, visit, books, order):
    invoice = books.invoice(order, 10, "110.00")
    form = visit(office.clerk).get(f"/invoices/new/?credits={invoice.pk}").form()
    lines = json.dumps([json.loads(form["lines"])[0] | {"net": "100"}])

    asked = form.send(number="C-1", lines=lines)
    assert asked.texts("[role=alert] li") == [
        "Credit for: Say whether the credit is for goods or for the price."
    ]
    asked.form().send(credit_for="price")

    assert (current(invoice).match_status, current(invoice).outstanding) == ("matched", 1000)
    assert counters(order) == (10, 10)


def test_a_credit_for_goods_frees_them(office, visit, books, order):
    invoice = books.invoice(order)
    form = visit(office.clerk).get(f"/invoices/new/?credits={invoice.pk}").form()
    lines = json.dumps([json.loads(form["lines"])[0] | {"net": "100"}])

    form.send(number="C-1", lines=lines, credit_for="goods")
    assert Invoice.objects.count() == 2
    assert counters(order) == (10, 9)


def test_a_program_that_credits_the_overcharge_need_not_say_so(books, order):
    invoice = books.invoice(order, 10, "110.00")
    books.credit(order, against=invoice, lines=[billing(order.line_list[0], net=Decimal(100))])
    assert (current(invoice).match_status, counters(order)) == ("matched", (10, 10))


@pytest.mark.parametrize("price", ["9.00", "11.00"])
def test_an_amended_price_is_for_what_is_not_yet_invoiced(books, price):
    order = books.delivered(100)
    books.invoice(order, 60)
    books.change_line(order, unit_price=price)

    dearer = books.invoice(order, 40, Decimal(price) + Decimal("0.01"))
    assert codes(dearer) == ["price"]
    books.void(dearer)
    assert codes(books.invoice(order, 40, price)) == []


def test_goods_are_credited_at_the_price_that_they_were_billed_at(books):
    order = books.delivered(100)
    invoice = books.invoice(order, 60)
    books.change_line(order, unit_price="9.00")

    row = billing(order.line_list[0], 10, "9.00", is_price_correction=False)
    assert codes(books.credit(order, against=invoice, lines=[row])) == ["price"]
