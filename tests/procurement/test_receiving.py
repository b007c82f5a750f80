"""What arrives, what goes back, and when an order is done."""

from datetime import timedelta
from decimal import Decimal

import pytest

from inventory.models import Warehouse
from inventory.queries import on_hand
from inventory.services import save_warehouse
from procurement.models import PurchaseOrder, Receipt
from procurement.queries.receipts import expected
from procurement.receiving.inputs import ReceiptLineInput
from procurement.services.lines import close_line, reopen_line
from procurement.services.placing import cancel_order, close_order, reactivate_order
from tests.support.books import codes, counters
from tests.support.office import SYSTEM, events, fresh, line, refused, run_jobs

pytestmark = pytest.mark.usefixtures("verified_afterwards")


def row(order_line, quantity, **fields):
    return ReceiptLineInput(order_line=order_line.pk, quantity=Decimal(quantity), **fields)


def test_everything_outstanding_is_received_once(books):
    order = books.order()
    books.receive(order, 6)
    assert fresh(order).receipt_status == "partial"

    assert books.receive(order).line_list[0].quantity == 4
    with refused("nothing_outstanding"):
        books.receive(order)


def test_too_much_names_the_line_and_the_excess_and_stores_nothing(office, books):
    order = office.submitted(line(10), line(10))
    first, second = order.line_list

    with refused("over_receipt") as caught:
        books.receive(order, lines=[row(first, 1), row(second, 6), row(second, 6)])
    assert caught.value.problems[0].message == (
        "Line 2 orders 10 and 0 are received, so 12 more is 2 too many. "
        "Receive less, or have a buyer amend the order."
    )
    assert (Receipt.objects.count(), counters(order)) == (0, (0, 0))


def test_a_tolerated_surplus_is_received_and_billed(office, books):
    office.configure(over_receipt_percent=Decimal(10))
    order = books.order()
    books.receive(order, 11)

    with refused("over_receipt"):
        books.receive(order, "0.1")
    assert codes(books.invoice(order, 11)) == []


def test_no_more_goes_back_than_came(books):
    order = books.order()
    books.receive(order, 3)
    with refused("over_return"):
        books.send_back(order, 4)


def test_every_slip_is_named_at_once(office, books):
    order, other = books.order(), books.order()
    lines = [row(other.line_list[0], 1), row(order.line_list[0], -1)]

    with refused() as caught:
        books.receive(order, lines=lines, received_on=office.company.today() + timedelta(1))
    pointers = {each.pointer for each in caught.value.problems}
    assert pointers == {"/received_on", "/lines/0/order_line", "/lines/1/quantity"}


def test_only_a_receiver_receives_and_only_against_an_open_order(office, books):
    order = books.order()
    with refused("missing_role"):
        books.receive(order, 1, by=office.clerk)

    cancel_order(order.pk, actor=office.buyer, reason="Not needed")
    for each in (order, office.draft()):
        with refused("wrong_status"):
            books.receive(each, 1)


def test_a_return_leaves_the_warehouses_that_the_goods_went_to(office, books):
    east, west = (save_warehouse(Warehouse(code=c, name=c), actor=SYSTEM) for c in "EW")
    sku = office.sku("TAPE")
    order = books.order(sku="TAPE", unit="box", pack_size=Decimal(24))
    books.receive(order, 3, warehouse="E"), books.receive(order, 1, warehouse="W")
    assert on_hand(sku, SYSTEM) == {east.pk: 72, west.pk: 24}

    with refused("not_there"):
        books.send_back(order, 2, warehouse="W")
    books.send_back(order, 2)
    assert {key: held for key, held in on_hand(sku, SYSTEM).items() if held} == {east.pk: 48}


def test_a_closed_line_takes_nothing_more_and_the_supplier_is_told(office, books, smtp):
    order = books.order()
    run_jobs()
    books.receive(order, 6), books.invoice(order, 6)
    first = order.line_list[0].pk

    assert close_line(order.pk, first, actor=office.buyer, reason="Enough").status == "closed"
    run_jobs()
    assert "Line 1 (Widget) is closed at 6 of 10." in smtp.inbox("orders@acme.example")[-1].text

    reactivate_order(order.pk, actor=office.buyer)
    with refused("line_closed"):
        books.receive(order, 1)
    reopen_line(order.pk, first, actor=office.buyer)
    books.receive(order, 4)


@pytest.mark.parametrize("undoing", ["return", "void", "credit"])
def test_an_order_closes_itself_and_reopens(books, undoing):
    order = books.delivered()
    invoice = books.invoice(order, 10)
    assert fresh(order).status == "closed"

    {
        "return": lambda: books.send_back(order, 1),
        "void": lambda: books.void(invoice),
        "credit": lambda: books.credit(order, 1),
    }[undoing]()
    assert (fresh(order).status, events(order)[-1]) == ("ordered", "reopened")


def test_an_order_that_a_buyer_closed_stays_closed(office, books):
    order = books.delivered()
    close_order(order.pk, actor=office.buyer, reason="Done")
    books.send_back(order, 1)
    assert fresh(order).status == "closed"


def test_a_two_way_order_closes_once_invoiced_and_still_takes_its_goods(books):
    order = books.order(matching="two_way")
    books.invoice(order, 10)
    assert fresh(order).status == "closed"

    books.receive(order)
    assert (fresh(order).status, counters(order)) == ("closed", (10, 10))


def test_no_delivery_is_expected_once_every_line_of_goods_is_closed(office):
    order = office.submitted(line(10), line(1, "0.00"), line(0), line(1, "-5.00", "Rebate"))
    goods, sample = order.line_list[:2]

    close_line(order.pk, goods.pk, actor=office.buyer, reason="Discontinued")
    assert list(expected(PurchaseOrder.objects.all())) == [order]
    close_line(order.pk, sample.pk, actor=office.buyer, reason="Discontinued")
    assert not expected(PurchaseOrder.objects.all())

    reopen_line(order.pk, goods.pk, actor=office.buyer)
    assert list(expected(PurchaseOrder.objects.all())) == [order]
