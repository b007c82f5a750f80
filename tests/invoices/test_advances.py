"""An order of 10 at 100.00 plus 20% tax, of which 30% may be billed in advance."""

import json
from decimal import Decimal

import pytest

from invoices.models import Invoice
from invoices.queries.advances import advance_remarks
from procurement.services.placing import cancel_order, close_order
from tests.support.books import billing, codes, counters, current, extra, paid, reasons, withheld
from tests.support.budgets import add_budget, figures
from tests.support.office import fresh, line, refused, run_jobs

pytestmark = pytest.mark.usefixtures("verified_afterwards")


@pytest.fixture
def order(office):
    office.tax_code("VAT", VAT=20)
    return office.submitted(line(10, 100, tax_code="VAT"), advance_percent=Decimal(30))


@pytest.fixture
def advance(books, order):
    invoice = books.advance(order)
    books.pay(invoice, 360)
    return invoice


def owed(*invoices):
    return [current(each).outstanding for each in invoices]


def test_an_advance_needs_no_receipt_and_takes_no_quantity(order, advance):
    assert (advance.match_status, advance.subtotal, advance.total) == ("matched", 300, 360)
    assert counters(order) == (0, 0)
    assert (fresh(order).status, fresh(order).billing_status) == ("ordered", "none")


@pytest.mark.parametrize("prepaid", [360, 0, 100])
def test_the_order_is_paid_once_whatever_the_final_invoice_says(books, order, advance, prepaid):
    books.receive(order)
    final = books.invoice(order, prepaid=Decimal(prepaid))

    assert (final.match_status, final.outstanding) == ("matched", 840)
    assert (final.advance_used, final.advance_deducted) == (360, 360 - prepaid)
    with refused("overpayment"):
        books.pay(final, "840.01")
    books.pay(final, 840)
    assert paid(advance, final) == 1200
    assert fresh(order).status == "closed"


def test_an_advance_is_no_spend(office, books):
    office.cost_center("LAB")
    budget = add_budget(office, 5000)
    order = office.submitted(line(10, 100), advance_percent=Decimal(30), cost_center="LAB")

    books.advance(order)
    assert figures(budget) == (0, 1000, 0)

    books.receive(order)
    books.invoice(order)
    assert figures(budget) == (0, 0, 1000)


def test_more_than_is_agreed_is_held(office, books, order, advance):
    assert reasons(books.advance(order, 10)) == [
        ("advance", "It asks for 10.00 in advance; the order leaves 0.00 for an advance.", 10)
    ]
    assert reasons(books.advance(books.order(), 10)) == [
        ("advance", "It asks for 10.00 in advance; the order agrees no advance.", 10)
    ]


def test_an_advance_that_is_not_agreed_goes_to_the_approvers(office, books):
    order = books.order()
    office.rule(20)
    assert books.accept(books.advance(order, 50)).awaits_approval


def test_an_advance_after_the_whole_order_was_billed_is_held(books, order):
    books.receive(order)
    books.invoice(order)
    assert codes(books.advance(order, 300)) == ["advance"]


def test_an_advance_may_arrive_after_the_invoice_that_took_it_off(books, order):
    books.receive(order)
    final = books.invoice(order, prepaid=Decimal(360))
    assert (final.match_status, final.outstanding) == ("matched", 840)
    assert advance_remarks(final) == [
        "It states that USD 360.00 was prepaid, but no advance is on file for that."
    ]

    assert owed(books.advance(order), final) == [360, 840]
    assert advance_remarks(current(final)) == []


def test_an_advance_that_is_spread_over_the_invoices_is_followed(books, order, advance):
    books.receive(order)
    halves = [books.invoice(order, 5, prepaid=Decimal(180)) for _half in range(2)]
    assert owed(*halves) == [420, 420]


def test_what_the_last_invoice_takes_off_is_not_deducted_from_the_first_too(books, order, advance):
    books.receive(order)
    first = books.invoice(order, 5)
    books.pay(first, 240)

    last = books.invoice(order, 5, prepaid=Decimal(360))
    assert owed(first, last) == [360, 240]


def test_an_advance_among_the_lines_is_not_deducted_twice(books, order, advance):
    books.receive(order)
    lines = [billing(order.line_list[0], 10), extra(-300, tax_code="VAT")]
    assert codes(books.invoice(order, lines=lines)) == ["advance"]


def test_voiding_either_side_gives_the_advance_back(books, order):
    advance = books.advance(order)
    books.receive(order)
    assert books.void(books.invoice(order)).advance_used == 0

    again = books.invoice(order)
    assert owed(advance, again) == [360, 840]
    books.void(advance)
    assert owed(again) == [1200]


def test_an_unused_advance_is_refunded_after_the_order_is_cancelled(office, books, order, advance):
    cancel_order(order.pk, actor=office.buyer, reason="Not needed")

    note = books.credit(order, against=advance)
    assert (note.is_advance, note.match_status, note.total) == (True, "matched", 360)
    books.pay(note, 360)
    assert paid(advance, note) == 0
    assert codes(books.credit(order, against=advance, lines=[extra(1)])) == ["over_credit"]


def test_an_unpaid_advance_is_withheld_once_the_order_is_cancelled(office, books, order):
    advance = books.advance(order)
    cancel_order(order.pk, actor=office.buyer, reason="Not needed")

    assert withheld(advance) == 360
    with refused("payment_withheld"):
        books.pay(advance, 1)


def test_the_rest_of_an_advance_is_withheld_once_the_order_is_closed(office, books, order, advance):
    books.receive(order, 5)
    half = books.invoice(order, 5, prepaid=Decimal(180))
    assert withheld(half) == 0

    close_order(order.pk, actor=office.buyer, reason="No more will come")
    assert withheld(half) == 180


@pytest.mark.parametrize("came_first", [True, False])
def test_no_more_than_the_order_is_ever_offered(books, order, came_first):
    early = books.invoice(order, 9) if came_first else None
    books.advance(order)
    books.receive(order, 9)
    run_jobs()
    most = early or books.invoice(order, 9, prepaid=Decimal("0.01"))

    assert owed(most) == [840]
    books.receive(order, 1)
    assert owed(books.invoice(order, 1)) == [0]


def test_an_advance_is_withheld_as_far_as_the_order_is_lowered(books, order):
    advance = books.advance(order)
    books.change_line(order, quantity=1)
    assert withheld(advance) == 240


def test_a_prepayment_above_the_total_uses_the_advance_once(books, order, advance):
    books.receive(order)
    first = books.invoice(order, 2, prepaid=Decimal(360))
    assert owed(first, books.invoice(order, 8)) == [-120, 960]


def test_a_credit_stays_while_its_advance_is_billed_again(books, order):
    note = books.credit(order, against=books.advance(order))
    again = books.advance(order)
    with refused("billed_again"):
        books.void(note)

    books.void(again)
    books.void(note)


def test_an_advance_is_for_one_order(books, order):
    with refused("invalid"):
        books.advance(None, 10, orders=[order.pk, books.order().pk])


def test_a_clerk_types_an_advance(office, visit, order):
    page = visit(office.clerk).get(order).follow("Enter invoice")
    form = page.follow("Enter the advance").form()
    assert [(row["net"], row["tax_code"]) for row in json.loads(form["lines"])] == [
        ("300.00", "=VAT")
    ]

    assert "Advance A-1 is saved, and matches." in form.send(number="A-1").text
    assert Invoice.objects.get().total == 360
