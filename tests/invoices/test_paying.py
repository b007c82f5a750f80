"""Payments, credits and voids."""

from datetime import date
from decimal import Decimal

import pytest

from invoices.services.payments import reverse_payment
from tests.support.books import billing, codes, counters, current, withheld
from tests.support.office import fresh, line, refused

pytestmark = pytest.mark.usefixtures("verified_afterwards")


@pytest.fixture
def order(books):
    return books.delivered()


@pytest.fixture
def invoice(books, order):
    return books.invoice(order, 10)


def reverse(office, payment):
    return reverse_payment(payment.pk, actor=office.clerk, reason="Wrong invoice")


def test_payments_go_up_to_what_is_outstanding(books, invoice):
    books.pay(invoice, 60)
    with refused("overpayment") as caught:
        books.pay(invoice, "40.01")
    assert "0.01 too much" in caught.value.problems[0].message

    books.pay(invoice, 40)
    assert current(invoice).outstanding == 0


def test_an_amount_is_above_zero_and_in_whole_cents(books, invoice):
    for amount in ("0", "-5", "0.001"):
        with refused() as caught:
            books.pay(invoice, amount)
        assert [each.pointer for each in caught.value.problems] == ["/amount"]


def test_a_prepayment_is_not_paid_again(books, order):
    invoice = books.invoice(order, 10, prepaid=Decimal(30))
    assert (invoice.match_status, invoice.outstanding) == ("matched", 70)


def test_a_payment_is_reversed_once(office, books, invoice):
    payment = books.pay(invoice, 100)
    reverse(office, payment)
    with refused("already_reversed"):
        reverse(office, payment)
    assert current(invoice).outstanding == 100


def test_the_discount_is_taken_once_and_in_time(office, books):
    terms = {"payment_days": 30, "early_discount_percent": Decimal(2), "early_discount_days": 10}
    order = office.submitted(line(10, 10), matching="two_way", **terms)
    invoice = books.invoice(order, issue_date=date(2026, 3, 1))
    last_day, too_large = date(2026, 3, 11), {"/discount": "too_large"}
    assert (invoice.due_date, invoice.discount_until) == (date(2026, 3, 31), last_day)

    with refused(problems=too_large):
        books.pay(invoice, 98, discount=Decimal(2), paid_on=date(2026, 3, 12))
    first = books.pay(invoice, 50, paid_on=last_day)
    last = books.pay(invoice, 48, discount=Decimal(2), paid_on=last_day)

    reverse(office, first)
    with refused(problems=too_large):
        books.pay(invoice, 49, discount=Decimal(1), paid_on=last_day)
    assert current(invoice).outstanding == 50

    reverse(office, last)
    assert current(invoice).outstanding == 100


def test_money_goes_to_a_confirmed_account(books, invoice):
    old = books.bank_account("GB82WEST12345698765432")
    new = books.bank_account("DE89370400440532013000", replaces=old)

    with refused(problems={"/bank_account": "unknown"}):
        books.pay(invoice, 1, bank_account=old.pk)
    assert books.pay(invoice, 1).bank_account == new


def test_a_credit_note_stays_applied_to_the_invoice_that_it_names(office, books, order, invoice):
    note = books.credit(order, 2, against=invoice)
    assert (current(invoice).outstanding, current(note).outstanding) == (80, 0)

    with refused("credit_corrects_invoice"):
        reverse(office, note.applications.get())
    books.void(note)
    assert (current(invoice).outstanding, counters(order)) == (100, (10, 10))


def test_an_unapplied_credit_is_withheld_from_its_orders_invoices(books, order, invoice):
    note = books.credit(order, 3)
    with refused("payment_withheld"):
        books.pay(invoice, 71)
    with refused("overpayment"):
        books.pay(invoice, 31, credit_note=note.pk)

    books.pay(invoice, 30, credit_note=note.pk)
    assert (current(invoice).outstanding, withheld(invoice)) == (70, 0)


def test_a_credit_for_a_paid_invoice_is_refunded_or_used_elsewhere(office, books, order, invoice):
    books.pay(invoice, 100)
    note = books.credit(order, 5, against=invoice)
    later = books.invoice(books.delivered(), 10)

    application = books.pay(later, 30, credit_note=note.pk)
    books.pay(note, 20)
    assert (current(later).outstanding, current(note).outstanding) == (70, 0)

    reverse(office, application)
    assert (current(later).outstanding, current(note).outstanding) == (100, 30)


def test_a_credit_does_not_settle_another_vendors_invoice(office, books, order, invoice):
    other = office.submitted(vendor=office.add_vendor("BOLT").code, matching="two_way")
    with refused(problems={"/credit_note": "unknown"}):
        books.pay(books.invoice(other), 1, credit_note=books.credit(order, 1).pk)


def test_a_small_credit_corrects_the_price_and_frees_no_goods(books, order, invoice):
    books.credit(order, 10, 1, against=invoice)
    assert (counters(order), current(invoice).outstanding) == ((10, 10), 90)
    assert codes(books.invoice(order, 1)) == ["quantity"]


def test_a_credit_can_say_that_it_corrects_the_price(books, order, invoice):
    books.credit(order, lines=[billing(order.line_list[0], 1, 10, is_price_correction=True)])
    assert counters(order) == (10, 10)


def test_the_newest_invoices_bear_a_return_until_it_is_replaced(books, order):
    older, newer = books.invoice(order, 9), books.invoice(order, 1)
    books.send_back(order, 3)
    assert (withheld(older), withheld(newer), fresh(order).credit_due) == (20, 10, 30)

    books.receive(order, 3)
    assert (withheld(older), withheld(newer), fresh(order).credit_due) == (0, 0, 0)


def test_a_void_frees_the_number_and_the_goods(books, order, invoice):
    waiting = books.invoice(order, 10)
    books.void(invoice)

    assert current(waiting).match_status == "matched"
    assert books.invoice(order, 1, number=invoice.number).is_held
    with refused("invoice_void"):
        books.pay(invoice, 1)


def test_payments_and_credits_are_undone_before_a_void(office, books, order, invoice):
    payment = books.pay(invoice, 10)
    with refused("invoice_paid"):
        books.void(invoice)
    reverse(office, payment)

    for against in (invoice, None):
        note = books.credit(order, 1, against=against)
        with refused("invoice_has_credit_notes"):
            books.void(invoice)
        books.void(note)
    assert books.void(invoice).is_void
