"""Changing an order that has been issued."""

from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from pypdf import PdfReader

from foundation.parties.values import Address
from procurement.inputs import LineInput
from procurement.queries.documents import order_pdf
from procurement.services.submission import approve_order, reject_order, withdraw_order
from tests.support.books import codes
from tests.support.office import fresh, line, refused, run_jobs

pytestmark = pytest.mark.usefixtures("verified_afterwards")

AT_ONCE = {
    "fewer": ({"quantity": Decimal(9)}, {}),
    "cheaper": ({"unit_price": Decimal(9)}, {}),
    "a discount": ({"discount_percent": Decimal(5)}, {}),
    "dates": ({"delivery_date": date(2030, 1, 2)}, {"delivery_date": date(2030, 1, 3)}),
}
APPROVED_AGAIN = {
    "more": ({"quantity": Decimal(11)}, {}),
    "dearer": ({"unit_price": Decimal("10.01")}, {}),
    "other goods": ({"description": "Gadget"}, {}),
    "a line's matching": ({"matching": "two_way"}, {}),
    "matching": ({}, {"matching": "two_way"}),
    "terms": ({}, {"payment_days": 1}),
    "ship-to": ({}, {"ship_to": Address(line1="1 Home St", city="Leeds", country="GB")}),
    "shipping": ({}, {"shipping_cost": Decimal(1)}),
}


@pytest.fixture
def order(office, books):
    """From now on, everything needs approval."""
    order = books.order()
    office.rule(0)
    return order


def amend(books, order, on_line, on_order):
    return books.amend(order, LineInput(id=order.line_list[0].pk, **on_line), **on_order)


@pytest.mark.parametrize("change", AT_ONCE.values(), ids=AT_ONCE)
def test_less_or_later_applies_at_once(books, order, change):
    amended = amend(books, order, *change)
    assert (amended.revision, amended.pending_revision) == (2, None)


@pytest.mark.parametrize("change", APPROVED_AGAIN.values(), ids=APPROVED_AGAIN)
def test_anything_else_is_approved_again(office, books, order, change):
    amended = amend(books, order, *change)
    assert (amended.revision, amended.pending_revision) == (1, 2)
    assert approve_order(order.pk, actor=office.approver).revision == 2


def test_a_smaller_rebate_is_approved_again(office, books):
    order = office.submitted(line(1, 100), line(2, -10))
    office.rule(0)
    fewer = LineInput(id=order.line_list[1].pk, quantity=Decimal(1))
    assert books.amend(order, fewer).pending_revision == 2


def test_the_earlier_revision_stays_in_force_while_one_waits(office, books, order):
    books.change_line(order, quantity=20, unit_price=12)
    with refused("amendment_pending"):
        books.change_line(order, quantity=5)
    with refused("over_receipt"):
        books.receive(order, 11)

    books.receive(order, 10)
    invoice = books.invoice(order, 10, 12)
    assert codes(invoice) == ["price"]

    approve_order(order.pk, actor=office.approver)
    run_jobs()
    assert (codes(invoice), fresh(order).total) == ([], 240)


def test_one_that_fails_leaves_the_order_and_the_number(office, books, order):
    books.change_line(order, quantity=20)
    reject_order(order.pk, actor=office.approver, reason="Too many")
    books.change_line(order, quantity=15)
    withdraw_order(order.pk, actor=office.buyer)

    assert (fresh(order).status, fresh(order).total) == ("ordered", 100)
    assert books.change_line(order, quantity=5).revision == 2


def test_whoever_amends_cannot_approve(office, books):
    order, both = books.order(), office.user("both", "buyer", "approver")
    office.rule(0, both, office.approver)
    books.change_line(order, quantity=11, by=both)

    with refused("own_document"):
        approve_order(order.pk, actor=both)


def test_vendor_and_currency_are_fixed(office, books, order):
    with refused(problems={"/vendor": "fixed", "/currency": "fixed"}):
        books.amend(order, vendor=office.add_vendor("BOLT").code, currency="EUR")


@pytest.mark.parametrize(
    "change",
    [
        ({"quantity": Decimal(5), "unit_price": Decimal(11)}, {}),
        ({"unit": "box", "pack_size": Decimal(24)}, {}),
        ({}, {"kind": "services"}),
    ],
    ids=["quantity", "unit", "kind"],
)
def test_goods_that_arrive_while_it_waits_can_rule_it_out(office, books, order, change):
    amend(books, order, *change)
    books.receive(order, 6)

    with refused("below_fulfilled"):
        approve_order(order.pk, actor=office.approver)
    assert (fresh(order).revision, fresh(order).pending_revision) == (1, 2)


def test_goods_that_came_and_went_stay_goods(office, books):
    order = books.delivered(sku=office.sku("BOLT").code)
    books.send_back(order, 10)
    with refused(problems={"/kind": "fixed"}):
        books.amend(order, kind="services")


def test_the_supplier_gets_the_revision_and_its_difference_with_nothing_internal(
    office, books, smtp, order
):
    run_jobs()
    office.cost_center("SECRET"), office.tax_code("VAT20", VAT=20)
    books.amend(
        order,
        LineInput(id=order.line_list[0].pk, quantity=Decimal(12), account_code="SECRET"),
        line(2, "7.50", "Gasket", tax_code="VAT20", expense_type="SECRET"),
        delivery_date=date(2030, 1, 3),
        cost_center="SECRET",
        title="SECRET",
    )
    run_jobs()
    assert len(smtp.inbox("orders@acme.example")) == 1
    assert "SECRET" in smtp.inbox("approver@example.com")[0].text

    approve_order(order.pk, actor=office.approver)
    run_jobs()
    mail = smtp.inbox("orders@acme.example")[1]
    with order_pdf(fresh(order)) as file:
        pdf = file.read()
    printed = " ".join(PdfReader(BytesIO(pdf)).pages[0].extract_text().split())

    assert mail.message["Subject"].startswith("Revised:")
    assert [each.get_content() for each in mail.message.iter_attachments()] == [pdf]
    for text in (mail.text, printed):
        assert all(words in text for words in ("As agreed", "12, was 10", "Gasket"))
        assert "unit price 7.50" in text
        assert "Total: 138.00, was 100.00" in text
        assert "secret" not in text.lower()
