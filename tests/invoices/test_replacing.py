"""20 were received, and R-1 bills 10 of them at 10.00."""

import json
from datetime import date
from decimal import Decimal

import pytest

from invoices.inputs import InvoiceInput, LinkInput
from invoices.models import Invoice, Payment
from invoices.services.entry import correct_invoice, link_invoice
from invoices.services.payments import reverse_payment
from tests.support.books import codes, counters, current, extra, paid, reasons, withheld
from tests.support.office import refused

pytestmark = pytest.mark.usefixtures("verified_afterwards")


@pytest.fixture
def order(books):
    return books.delivered(20)


@pytest.fixture
def original(books, order):
    return books.invoice(order, 10, number="R-1")


@pytest.mark.parametrize("number", ["R-1-K", "R-1"])
def test_one_action_voids_the_original_and_carries_its_payments(books, order, original, number):
    first = books.pay(original, 60, paid_on=date(2026, 2, 2), reference="Run 7")
    corrected = books.invoice(order, 10, number=number, replaces=original.pk)
    assert reasons(corrected) == [
        ("replacement", "It replaces Invoice R-1. Choose Replace to carry that out.", None)
    ]
    with refused("invoice_held"):
        books.pay(corrected, 1)

    corrected = books.replace(corrected)

    assert current(original).is_void
    assert (corrected.match_status, corrected.outstanding, codes(corrected)) == ("matched", 40, [])
    carried = Payment.objects.get(reversed_at=None)
    assert (carried.carried_from, carried.paid_on, carried.reference) == (
        first,
        date(2026, 2, 2),
        "Run 7",
    )
    assert counters(order) == (20, 10)
    with refused("nothing_to_replace"):
        books.replace(corrected)


def test_it_is_matched_as_if_the_original_were_gone(books, order, original):
    assert codes(books.invoice(order, 20, replaces=original.pk)) == ["replacement"]


def test_what_was_paid_too_much_is_set_against_the_next_invoice(books, order, original):
    books.pay(original, 100)
    corrected = books.replace(books.invoice(order, 8, number="R-2", replaces=original.pk))

    surplus = Invoice.objects.get(is_advance=True)
    assert (surplus.number, surplus.total, surplus.outstanding) == ("R-2 overpaid", 20, 0)
    assert (corrected.outstanding, paid(original, corrected, surplus)) == (0, 100)
    assert books.invoice(order, 12).outstanding == 100


def test_what_was_paid_too_much_is_not_owed_if_the_payment_bounces(office, books, order, original):
    for amount in (90, 10):
        books.pay(original, amount)
    corrected = books.replace(books.invoice(order, 8, replaces=original.pk))

    for payment in Payment.objects.filter(reversed_at=None):
        reverse_payment(payment.pk, actor=office.clerk, reason="Bounced")
        assert Invoice.objects.get(is_advance=True).outstanding == 0
    assert Invoice.objects.get(is_advance=True).is_void
    assert current(corrected).outstanding == 80


def test_without_an_order_a_later_correction_takes_the_surplus_back(office, books):
    def bill(net, **fields):
        return books.accept(
            books.invoice(None, vendor=office.vendor.code, lines=[extra(net)], **fields)
        )

    books.pay(first := bill(100), 100)
    last = bill(100, replaces=bill(80, replaces=first.pk).pk)
    assert (last.outstanding, paid(*Invoice.objects.all())) == (0, 100)


def test_a_payment_that_the_correction_calls_prepaid_counts_once(books, order, original):
    books.pay(original, 60)
    corrected = books.replace(books.invoice(order, 10, replaces=original.pk, prepaid=Decimal(60)))
    assert (corrected.outstanding, corrected.advance_used) == (40, 60)
    assert paid(*Invoice.objects.all()) == 60


def test_payments_are_not_carried_away_from_an_order(books, order):
    both = books.invoice(None, orders=[order.pk, books.delivered().pk])
    books.pay(both, 300)
    with refused("invoice_paid"):
        books.replace(books.invoice(order, 20, replaces=both.pk))


def test_an_original_that_has_become_a_credit_is_not_replaced(office, books, order):
    held = books.invoice(order, 99)
    later = books.invoice(order, 5, replaces=held.pk)
    note = InvoiceInput(
        kind="credit_note",
        number="C",
        issue_date=held.issue_date,
        lines=[extra(5)],
        orders=[order.pk],
    )
    correct_invoice(held.pk, note, actor=office.clerk)

    with refused("wrong_status"):
        books.replace(later)


def test_an_earned_discount_is_kept_at_its_rate(office, books):
    office.vendor = office.add_vendor("EARLY", payment_terms="2/10 net 30")
    order = books.delivered(10, 120)
    original = books.invoice(order)
    books.pay(original, 1176, discount=Decimal(24), paid_on=original.issue_date)

    corrected = books.replace(books.invoice(order, 6, replaces=original.pk))
    carried = corrected.payments.get()
    assert (carried.amount, carried.discount) == (Decimal("705.60"), Decimal("14.40"))
    assert Invoice.objects.get(is_advance=True).total == Decimal("470.40")


def test_what_a_waiting_correction_no_longer_asks_for_is_withheld(books, order, original):
    corrected = books.invoice(order, 6, replaces=original.pk)
    assert withheld(original) == 40
    books.void(corrected)
    assert withheld(original) == 0


def test_an_applied_credit_is_carried_over_too(books, order, original):
    other = books.delivered()
    books.pay(bill := books.invoice(other), 100)
    note = books.credit(other, 5, against=bill)
    books.pay(original, 50, credit_note=note.pk)

    corrected = books.replace(books.invoice(order, 3, replaces=original.pk))
    assert (corrected.outstanding, current(note).outstanding) == (0, 20)


def test_a_dearer_correction_of_a_paid_invoice_has_to_be_accepted(books, order, original):
    books.pay(original, 100)
    corrected = books.invoice(order, 10, "11.00", replaces=original.pk)
    with refused("invoice_not_ready"):
        books.replace(corrected)
    assert not current(original).is_void

    corrected = books.accept(corrected)
    assert (corrected.outstanding, codes(corrected)) == (10, ["price"])
    assert current(original).is_void


def test_a_dearer_correction_of_an_unpaid_invoice_stays_held(books, order, original):
    corrected = books.replace(books.invoice(order, 10, "11.00", replaces=original.pk))
    assert (corrected.is_held, codes(corrected), counters(order)) == (True, ["price"], (20, 0))


def test_two_corrections_of_one_invoice_are_not_both_paid(books, order, original):
    first, second = (books.invoice(order, 10, replaces=original.pk) for _each in range(2))
    books.pay(books.replace(first), 100)
    assert codes(second) == ["replacement"]

    assert books.replace(second).outstanding == 0
    assert current(first).is_void


def test_a_correction_of_a_waiting_correction_replaces_both(books, order, original):
    first = books.invoice(order, 10, replaces=original.pk)
    books.replace(books.invoice(order, 9, replaces=first.pk))
    assert (current(original).is_void, current(first).is_void) == (True, True)
    assert counters(order) == (20, 9)


def test_the_original_is_held_if_it_comes_again(books, order, original):
    books.replace(books.invoice(order, 10, replaces=original.pk))
    assert codes(books.invoice(order, 10, number="R-1")) == ["possible_duplicate"]


def test_voiding_the_original_by_hand_releases_its_correction(books, order, original):
    corrected = books.invoice(order, 10, number="R-1", replaces=original.pk)
    books.void(original)
    assert current(corrected).match_status == "matched"


def test_an_original_that_is_credited_in_full_needs_no_replacing(books, order, original):
    corrected = books.invoice(order, 10, replaces=original.pk)
    books.credit(order, 4, against=original)
    with refused("invoice_has_credit_notes"):
        books.replace(corrected)

    rest = books.credit(order, 6, against=original)
    assert (current(corrected).match_status, counters(order)) == ("matched", (20, 10))
    with refused("billed_again"):
        books.void(rest)


def test_goods_that_went_back_are_not_paid_through_a_correction(books):
    order = books.delivered()
    original = books.invoice(order)
    books.send_back(order, 3)

    corrected = books.invoice(order, 10, replaces=original.pk)
    assert codes(corrected) == ["replacement", "missing_receipt"]
    with refused("payment_withheld"):
        books.pay(books.accept(corrected), 71)


def test_only_an_invoice_of_the_same_vendor_is_replaced(office, books, order, original):
    other = office.add_vendor("OTHER")
    for fields in ({"vendor": other.code}, {"kind": "credit_note"}):
        with refused("invalid"):
            books.invoice(order, 1, replaces=original.pk, **fields)

    held = books.invoice(order, 99)
    later = books.invoice(order, 98, replaces=held.pk)
    for target in (held, later):
        with refused("invalid"):
            link_invoice(held.pk, LinkInput(replaces=target.pk), actor=office.clerk)


def test_a_clerk_types_a_correction_from_the_original(office, visit, original):
    page = visit(office.clerk).get(original).follow("Enter corrected invoice")
    form = page.form()
    (row,) = json.loads(form["lines"])
    assert (row["quantity"], row["unit_price"]) == ("10", "10.00")

    form.send(number="R-1", issue_date="2026-03-01", lines=json.dumps([row | {"quantity": "9"}]))
    corrected = Invoice.objects.get(replaces=original)
    assert (corrected.total, codes(corrected)) == (Decimal(90), ["replacement"])
