"""Documents whose figures, taken on trust, would pay twice or get round the approvers."""

from decimal import Decimal

import pytest

from invoices.inputs import InvoiceInput, LinkInput
from invoices.services.entry import correct_invoice, link_invoice
from procurement.services.placing import cancel_order
from tests.support.books import billing, charge, codes, counters, current, extra, reasons, withheld
from tests.support.office import fresh, line, refused

pytestmark = pytest.mark.usefixtures("verified_afterwards")


@pytest.mark.parametrize(("kind", "sign"), [("credit_note", 1), ("invoice", -1)])
def test_a_prepayment_does_not_turn_a_credit_into_a_debt(books, kind, sign):
    order = books.delivered()
    books.invoice(order, 10)
    lines = [billing(order.line_list[0], sign)]
    note = books.invoice(order, kind=kind, lines=lines, prepaid=Decimal(sign * 1000), source="file")

    assert "totals" in codes(note)
    with refused("invoice_held"):
        books.pay(note, 990)


def test_a_credit_note_with_nothing_due_releases_nothing(office, books):
    office.rule(500)
    order = books.delivered()
    invoice = books.invoice(order, lines=[billing(order.line_list[0], 10), extra(1000)])
    note = books.credit(order, against=invoice, lines=[extra(1000)], prepaid=Decimal(1000))

    assert books.accept(note).awaits_approval
    assert codes(invoice) == ["unordered_line"]


def test_goods_credited_for_a_penny_are_not_freed_without_approval(office, books):
    order = books.delivered()
    books.invoice(order, 10)
    office.rule(50)
    penny = billing(order.line_list[0], 10, "0.01", is_price_correction=False)
    note = books.credit(order, lines=[penny])

    assert reasons(note) == [
        ("price", "Line 1 credits 0.01 each, not 10.00. 99.90 too little.", Decimal("99.90"))
    ]
    assert books.accept(note).awaits_approval
    assert counters(order) == (10, 10)


def test_credited_goods_bring_their_tax_back(office, books):
    office.tax_code("VAT", VAT=20)
    order = books.delivered(tax_code="VAT")
    books.invoice(order, 10)
    note = books.credit(order, lines=[billing(order.line_list[0], 10, tax=Decimal(0))])

    sentence = "Tax is 0.00; the order's rates give 20.00. 20.00 too little."
    assert reasons(note) == [("tax", sentence, 20)]
    assert codes(books.credit(order, 10)) == []


@pytest.mark.parametrize("differs", ["vendor", "currency"])
def test_a_strangers_credit_frees_nothing(office, books, differs):
    order = books.delivered()
    books.invoice(order, 10)
    other = {"vendor": office.add_vendor("BOLT").code, "currency": "JPY"}

    with refused("invoice_not_ready"):
        books.accept(books.credit(order, 10, **{differs: other[differs]}))


def test_tax_stays_held_when_only_its_charge_is_credited(books):
    order = books.delivered()
    lines = [billing(order.line_list[0], 10), charge(100, tax=Decimal(20))]
    invoice = books.invoice(order, lines=lines)

    books.credit(order, against=invoice, lines=[charge(100)])
    assert [(code, size) for code, _, size in reasons(invoice)] == [("tax", 20)]


def test_tax_on_an_allowance_counts_for_approval(office, books):
    order = books.delivered()
    office.rule(500)
    lines = [billing(order.line_list[0], 10), extra(2), extra(-1, tax=Decimal(1000))]
    assert books.accept(books.invoice(order, lines=lines)).awaits_approval


def test_a_tolerated_amount_is_granted_once_for_an_orders_line(office, books):
    office.configure(price_tolerance_amount=Decimal(5))
    order = books.delivered()
    found = [codes(books.invoice(order, 1, price)) for price in (13, 12, 11, 10)]
    assert found == [[], [], ["price"], []]


def test_rows_that_bill_no_quantity_have_nothing_to_round(books):
    order = books.delivered()
    pennies = [billing(order.line_list[0], 0, net=Decimal("0.01"))] * 50
    assert codes(books.invoice(order, lines=pennies)) == ["price"]

    padded = [billing(order.line_list[0], 10), *[extra(0)] * 50]
    assert codes(books.invoice(order, lines=padded, subtotal=Decimal("100.50"))) == ["totals"]


def test_returned_goods_are_withheld_at_the_price_that_was_billed(books):
    order = books.delivered()
    invoice = books.accept(books.invoice(order, 10, 12))
    books.send_back(order, 10)
    assert withheld(invoice) == 120


def test_another_credit_is_not_spent_on_returned_goods(books):
    order, other = books.delivered(), books.delivered()
    invoice = books.invoice(order, 10)
    books.invoice(other, 10)
    note = books.credit(other, 10)
    books.send_back(order, 2)

    with refused("payment_withheld"):
        books.pay(invoice, 81, credit_note=note.pk)
    books.pay(invoice, 80, credit_note=note.pk)


def test_an_invoice_in_another_currency_counts_at_the_orders_price(books):
    order = books.delivered()
    invoice = books.accept(books.invoice(order, 5, 1500, currency="JPY"))
    assert fresh(order).line_list[0].invoiced_net == 50
    assert books.invoice(order, 5).total == 50

    books.send_back(order, 1)
    assert withheld(invoice) == 7500


def test_voiding_a_credit_does_not_pay_for_goods_twice(books):
    order = books.delivered()
    first = books.invoice(order, 10)
    note = books.credit(order, 10, against=first)
    books.pay(books.invoice(order, 10), 100)

    books.void(note)
    assert (current(first).outstanding, withheld(first)) == (100, 100)


def test_voiding_a_credit_does_not_pay_for_shipping_twice(office, books):
    order = office.submitted(line(), shipping_cost=Decimal(30))
    note = books.credit(order, against=books.invoice(order, lines=[charge(30)]), lines=[charge(30)])
    books.invoice(order, lines=[charge(30)])

    with refused("shipping_billed_again"):
        books.void(note)


def test_voiding_a_credit_does_not_pay_for_a_cancelled_order(office, books):
    order = books.order(matching="two_way")
    note = books.credit(order, 10, against=books.invoice(order, 10))
    cancel_order(order.pk, actor=office.buyer, reason="Not needed")

    with refused("wrong_status"):
        books.void(note)


def test_a_credit_note_keeps_to_the_orders_of_its_invoice(office, books):
    order, other = books.delivered(), books.delivered()
    invoice = books.invoice(order, 12)
    with refused(problems={"/credits": "invalid"}):
        books.credit(other, 1, 1, against=invoice)

    note = books.credit(order, 13, against=invoice)
    note = link_invoice(note.pk, LinkInput(orders=[]), actor=office.clerk)
    assert [link.order_id for link in note.link_list] == [order.pk]


def test_an_invoice_is_not_made_its_own_credit_note(office, books):
    order = books.order()
    invoice = books.invoice(order, 10)
    data = InvoiceInput(
        kind="credit_note",
        credits=invoice.pk,
        number=invoice.number,
        issue_date=invoice.issue_date,
        lines=[billing(order.line_list[0], 1)],
    )
    with refused(problems={"/credits": "invalid"}):
        correct_invoice(invoice.pk, data, actor=office.clerk)
