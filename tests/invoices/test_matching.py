"""Each way in which an invoice can differ from its order, and how much of that is tolerated."""

from datetime import date
from decimal import Decimal

import pytest

from invoices.inputs import LinkInput
from invoices.services.entry import link_invoice
from procurement.receiving.inputs import ReceiptLineInput
from procurement.services.placing import cancel_order
from tests.support.books import billing, charge, codes, counters, current, extra, reasons
from tests.support.office import SYSTEM, fresh, line, refused, run_jobs
from vendors.services import save_vendor

pytestmark = pytest.mark.usefixtures("verified_afterwards")

OURS, THEIRS = "GB82WEST12345698765432", "DE89370400440532013000"

DIFFERENCES = {
    "price": (
        {"unit_price": "10.50"},
        ("price", "Line 1 bills 10.50 each; the order allows 10.00. 5.00 too much.", 5),
    ),
    "quantity": (
        {"quantity": 12},
        ("quantity", "Line 1 bills 12; 10 were received. 20.00 too much.", 20),
    ),
    "tax": (
        {"tax": Decimal(7)},
        ("tax", "Tax is 7.00; the order's rates give 0.00. 7.00 too much.", 7),
    ),
    "currency": (
        {"currency": "EUR"},
        ("currency", "It is in EUR; order PO-00001 is in USD.", 100),
    ),
    "addressee": (
        {"buyer_name": "Other Inc"},
        ("wrong_company", "It is addressed to Other Inc, not to Example Ltd.", 100),
    ),
    "subtotal": (
        {"subtotal": Decimal(110)},
        ("totals", "The total without tax is 110.00; the lines add up to 100.00.", 10),
    ),
    "total": (
        {"total": Decimal(130)},
        ("totals", "The total is 130.00; with tax, it should be 100.00.", 30),
    ),
    "amount due": (
        {"prepaid": Decimal(40), "amount_due": Decimal(100)},
        ("totals", "The amount due is 100.00; the total less prepayments is 60.00.", 40),
    ),
    "rounding": (
        {"rounding": Decimal(9)},
        ("totals", "The amount due is 109.00; the total less prepayments is 101.00.", 8),
    ),
}


@pytest.mark.parametrize(("stated", "reason"), DIFFERENCES.values(), ids=DIFFERENCES)
def test_a_difference_holds_the_invoice_with_a_sentence_and_a_size(books, stated, reason):
    order = books.delivered()
    invoice = books.invoice(order, **{"quantity": 10, **stated})

    assert (invoice.match_status, reasons(invoice)) == ("held", [reason])
    assert counters(order) == (10, 0)


def test_all_rows_and_earlier_invoices_count_together(books):
    order = books.order()
    books.receive(order, 7)
    books.invoice(order, 4)
    invoice = books.invoice(order, lines=[billing(order.line_list[0], 2)] * 2)

    sentence = "Line 1 bills 4; 7 were received and 4 already invoiced. 10.00 too much."
    assert reasons(invoice) == [("missing_receipt", sentence, 10)]


def test_a_two_way_line_is_billed_up_to_what_was_ordered(books):
    order = books.order(matching="two_way")
    sentence = "Line 1 bills 11; 10 were ordered. 10.00 too much."

    assert reasons(books.invoice(order, 11)) == [("quantity", sentence, 10)]
    assert books.invoice(order, 10).match_status == "matched"


def test_lines_and_charges_that_were_not_ordered(books):
    order = books.delivered()
    invoice = books.invoice(order, lines=[billing(order.line_list[0], 10), extra(4), charge(9)])

    freight = "Charges come to 9.00; the order leaves 0.00 for shipping. 9.00 too much."
    assert reasons(invoice) == [
        ("unordered_line", "Line 2 (Gift wrap) is not on the order. 4.00 too much.", 4),
        ("unordered_charge", freight, 9),
    ]


def test_an_invoice_from_another_vendor(office, books):
    order = books.delivered()
    invoice = books.invoice(order, 10, vendor=office.add_vendor("Bolt").code)

    sentence = f"It is from {invoice.vendor}; order PO-00001 went to {office.vendor}."
    assert reasons(invoice) == [("vendor", sentence, 100)]


def test_an_order_that_is_not_open_refuses_a_clerk_and_holds_a_file(office, books):
    draft, cancelled = office.draft(line(matching="two_way")), books.order(matching="two_way")
    cancel_order(cancelled.pk, actor=office.buyer, reason="Not needed")

    for order, reason in [
        (draft, ("order_not_approved", "Order PO-00001 has not been approved.", 10)),
        (cancelled, ("order_cancelled", "Order PO-00002 is cancelled.", 10)),
    ]:
        with refused("wrong_status"):
            books.invoice(order, 1)
        arrived = books.invoice(order, 1, source="file")
        assert reasons(arrived) == [reason]
        with refused("invoice_not_ready"):
            books.accept(arrived)


def test_a_file_waits_in_the_inbox_until_it_is_given_its_order(office, books):
    order = books.delivered()
    lines = [billing(None, 10, 10)]
    invoice = books.invoice(None, vendor=None, lines=lines, order_reference="X9", source="file")
    assert reasons(invoice) == [
        ("unknown_vendor", "The vendor is not known. Choose it, or add it.", None),
        ("no_order", "It names order X9, which was not found.", 100),
    ]

    links = LinkInput(order_lines={invoice.line_list[0].pk: order.line_list[0].pk})
    assert link_invoice(invoice.pk, links, actor=office.clerk).match_status == "matched"


def test_a_bare_file_is_incomplete(books):
    invoice = books.invoice(books.order(), number="", lines=[], source="file")
    assert reasons(invoice) == [
        ("incomplete", "Its number and lines have not been entered yet.", None)
    ]


def test_a_duplicate_is_refused_and_a_lookalike_is_held(books):
    order, day = books.delivered(), date(2026, 5, 4)
    books.invoice(order, 5, number="AB-17", issue_date=day)

    with refused("duplicate_invoice"):
        books.invoice(order, 1, number="ab 1/7")
    assert reasons(books.invoice(order, 5, issue_date=day)) == [
        ("possible_duplicate", "Invoice AB-17 has the same order, date and total.", 50)
    ]


def test_another_orders_line_is_refused(books):
    order, other = books.delivered(), books.delivered()
    with refused(problems={"/lines/0/order_line": "unknown"}):
        books.invoice(order, lines=[billing(other.line_list[0], 1)])


def test_a_credit_for_more_than_was_billed(books):
    order = books.delivered()
    books.invoice(order, 3)
    note = books.credit(order, 5)

    assert reasons(note) == [("over_credit", "Line 1 credits 5; only 3 are invoiced.", 20)]
    with refused("invoice_not_ready"):
        books.accept(note)


def test_every_bank_account_must_be_confirmed_once_the_vendor_has_one(books):
    order = books.delivered()
    assert codes(books.invoice(order, 1, bank_accounts=[THEIRS])) == []

    books.bank_account(OURS)
    assert codes(books.invoice(order, 1, bank_accounts=["gb82 west 1234 5698 7654 32"])) == []
    invoice = books.invoice(order, 1, bank_accounts=[THEIRS, OURS])
    sentence = (
        "It asks for payment to DE89 3704 0044 0532 0130 00, "
        "which is not a confirmed account of the vendor."
    )
    assert reasons(invoice) == [("bank_account", sentence, 10)]

    books.bank_account(THEIRS)
    run_jobs()
    assert current(invoice).match_status == "matched"


@pytest.mark.parametrize(
    ("percent", "amount", "most"),
    [(None, None, "100.01"), (2, None, 102), (None, 3, 103), (2, 3, 102), (5, 3, 103)],
)
def test_a_price_passes_within_every_tolerance_that_is_set(office, books, percent, amount, most):
    office.configure(
        price_tolerance_percent=percent and Decimal(percent),
        price_tolerance_amount=amount and Decimal(amount),
    )
    order = books.delivered(1, 100)

    assert codes(books.invoice(order, 1, Decimal(most) + Decimal("0.01"))) == ["price"]
    assert codes(books.invoice(order, 1, most)) == []


def test_a_vendors_tolerance_replaces_the_companys_and_releases_what_waits(office, books):
    office.configure(quantity_tolerance_percent=Decimal(1))
    order = books.delivered(100)
    too_many, invoice = books.invoice(order, 106), books.invoice(order, 105)
    assert codes(invoice) == ["quantity"]

    office.vendor.quantity_tolerance_percent = Decimal(5)
    with refused():
        save_vendor(office.vendor, actor=office.buyer)
    office.vendor.refresh_from_db()
    office.vendor.quantity_tolerance_percent = Decimal(5)
    save_vendor(office.vendor, actor=SYSTEM)
    run_jobs()

    assert (codes(too_many), codes(invoice)) == (["quantity"], [])
    assert codes(books.invoice(order, "0.1")) == ["quantity"]


def test_a_lower_price_passes_and_is_no_license_for_a_higher_one(books):
    order = books.delivered()
    assert codes(books.invoice(order, 5, 8)) == []
    assert codes(books.invoice(order, 5, 12)) == ["price"]


def test_prices_are_compared_net_of_discounts_wherever_they_stand(books):
    order = books.delivered(10, 10, discount_percent=Decimal(10))
    lines = [billing(order.line_list[0], 5, 10), charge(-5)]

    assert codes(books.invoice(order, lines=lines)) == []
    assert books.invoice(order, 5).total == 45


def test_one_invoice_covers_two_orders_and_their_shipping(office, books):
    orders = [office.submitted(line(2, 10), shipping_cost=Decimal(cost)) for cost in (5, 7)]
    for order in orders:
        books.receive(order)
    ids = [order.pk for order in orders]
    invoice = books.invoice(None, orders=ids)

    assert (invoice.match_status, invoice.total) == ("matched", 52)
    assert [(each.invoiced_shipping, each.status) for each in map(fresh, orders)] == [
        (5, "closed"),
        (7, "closed"),
    ]
    assert codes(books.invoice(None, orders=ids, lines=[charge(1)])) == ["unordered_charge"]


def test_orders_of_two_vendors_need_two_invoices(office, books):
    orders = [books.delivered(), office.submitted(vendor=office.add_vendor("BOLT").code)]
    with refused(problems={"/orders": "mixed"}):
        books.invoice(None, orders=[order.pk for order in orders])


def test_a_service_is_received_and_billed_by_amount(office, books):
    order = office.submitted(line(1, 900), kind="services")
    fee = order.line_list[0]

    for _ in range(3):
        invoice = books.invoice(order, lines=[billing(fee, net=Decimal(300))])
        assert codes(invoice) == ["missing_receipt"]
        books.receive(order, lines=[ReceiptLineInput(order_line=fee.pk, amount=Decimal(300))])
        run_jobs()
        assert codes(invoice) == []
    assert (counters(order), fresh(order).status) == ((1, 1), "closed")


@pytest.mark.parametrize("worker_is_behind", [False, True])
def test_goods_go_to_the_invoice_that_has_waited_longest(books, worker_is_behind):
    order = books.order(30)
    first, second = books.invoice(order, 10), books.invoice(order, 10)
    books.receive(order, 10)
    if not worker_is_behind:
        run_jobs()
    third = books.invoice(order, 10)

    statuses = [current(each).match_status for each in (first, second, third)]
    assert statuses == ["matched", "held", "held"]


def test_an_amendment_releases_an_invoice_at_the_new_price(books):
    order = books.delivered()
    invoice = books.invoice(order, 10, 11)
    books.change_line(order, unit_price=11)
    run_jobs()
    assert current(invoice).match_status == "matched"


def test_a_credit_for_two_orders_releases_what_waits_on_either(books):
    late, full = books.order(), books.delivered()
    books.invoice(late, 10), books.invoice(full, 10)
    waiting = books.invoice(full, 2)
    note = books.credit(None, lines=[billing(each.line_list[0], 2) for each in (late, full)])
    assert codes(note) == ["over_credit"]

    books.receive(late)
    run_jobs()
    assert current(waiting).match_status == "matched"
