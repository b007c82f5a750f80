"""Finding what was delivered, and sending it back from the right place on a possible day."""

import json
from datetime import timedelta

import pytest

from inventory.models import Warehouse
from inventory.services import save_warehouse
from procurement.models import Receipt
from tests.support.api import Api, problems
from tests.support.books import assert_verified, counters
from tests.support.office import SYSTEM, refused


def rows(order, quantity):
    return [{"order_line": str(order.line_list[0].pk), "quantity": str(quantity)}]


def taken_by_latest():
    lines = Receipt.objects.first().line_list
    return [(each.warehouse and each.warehouse.code, each.quantity) for each in lines]


@pytest.fixture
def warehouses(office):
    for code in ("NORTH", "SOUTH"):
        save_warehouse(Warehouse(code=code, name=code), actor=SYSTEM)


def test_goods_cannot_go_back_before_they_came(office, books):
    def ago(days):
        return office.company.today() - timedelta(days)

    order = books.order(10)
    books.receive(order, 5, received_on=ago(10))
    books.receive(order, 5, received_on=ago(2))

    for quantity, days in [(1, 11), (6, 3)]:
        with refused(problems={"/received_on": "before_receipt"}):
            books.send_back(order, quantity, received_on=ago(days))

    books.send_back(order, 5, received_on=ago(5))
    with refused(problems={"/received_on": "before_receipt"}):
        books.send_back(order, 1, received_on=ago(7))

    books.send_back(order, 5, received_on=ago(2))
    assert counters(order) == (0, 0)


@pytest.mark.parametrize("first", ["NORTH", None])
def test_return_or_correct_takes_from_that_receipts_warehouse(
    office, books, visit, warehouses, first
):
    order = books.order(10, sku=office.sku("BOLT").code)
    receipt = books.receive(order, 4, warehouse=first)
    books.receive(order, 6, warehouse="SOUTH")

    page = visit(office.receiver).get(receipt).follow("Return or correct")
    assert page.html.cssselect("[data-line]")[0].get("data-rest") == "4"
    page.form().send(lines=json.dumps(rows(order, 3)))

    assert taken_by_latest() == [(first, 3)]
    assert_verified()


def test_a_return_names_its_receipt_in_the_api(office, books, warehouses):
    order, api = books.order(10), Api(office.key(office.receiver))
    receipt = books.receive(order, 4, warehouse="NORTH")
    books.receive(order, 6, warehouse="SOUTH")
    body = {"order": str(order.pk), "kind": "return", "lines": rows(order, 5)}

    api.create("receipts/", {**body, "receipt": str(receipt.pk)})
    assert taken_by_latest() == [("NORTH", 4), ("SOUTH", 1)]

    other = books.receive(books.order())
    assert problems(api.post("receipts/", {**body, "receipt": str(other.pk)})) == {
        "/receipt": "unknown"
    }


def test_a_repeated_delivery_note_gets_a_warning(office, books, visit):
    order = books.order(10)
    first = books.receive(order, 2, delivery_note="DN-77")
    page = visit(office.receiver).get(f"/orders/{order.pk}/receive/")
    assert "DN-77" in page.texts("#earlier-receipts")[0]

    lines = json.dumps(rows(order, 2))
    page = page.form().send(delivery_note="dn 77", lines=lines)
    assert first.number in page.texts("[role=alert]")[0]
    assert counters(order) == (2, 0)

    page.form().send(lines=lines)
    assert counters(order) == (4, 0)

    body = {"order": str(order.pk), "delivery_note": "DN-77", "lines": rows(order, 1)}
    api = Api(office.key(office.receiver))
    assert first.number in api.create("receipts/", body)["warnings"][0]
    assert api.create("receipts/", {**body, "kind": "return"})["warnings"] == []


def test_find_a_delivery_finds_what_has_arrived_after_what_is_expected(office, books, visit):
    arrived, settled, awaited = books.delivered(), books.delivered(), books.order()
    books.invoice(settled)
    office.draft()
    dock = visit(office.receiver)

    found = dock.get("/receipts/expected/", q="Widget")

    assert found.texts("tbody a") == [awaited.number, settled.number, arrived.number]
    assert found.follow(awaited.number).path.endswith("/receive/")
    assert "What is going back?" in found.follow(arrived.number).follow("Return goods").text
    assert dock.get("/receipts/expected/").texts("tbody a") == [awaited.number]
