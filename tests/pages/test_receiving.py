import json
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from inventory.models import Warehouse
from inventory.services import save_warehouse
from procurement.models import Receipt
from procurement.services.placing import cancel_order
from tests.support.books import assert_verified, counters
from tests.support.office import SYSTEM, fresh, line


def rows(order, *typed, line=0):
    return json.dumps([{"order_line": str(order.line_list[line].pk), **each} for each in typed])


def state_of(page):
    return json.loads(page.html.get_element_by_id("receipt-state").text)


@pytest.fixture
def dock(office, visit):
    return visit(office.receiver)


def test_part_of_an_order_arrives_in_two_batches_with_its_delivery_note(office, books, dock):
    save_warehouse(Warehouse(code="MAIN", name="Main store"), actor=SYSTEM)
    order = books.order(10)

    form = dock.get(order).follow("Record a receipt").form()
    page = form.send(
        lines=rows(order, {"quantity": "4", "batch": "A1"}, {"quantity": "2", "batch": "B2"}),
        delivery_note="DN-77",
        warehouse="MAIN",
        files=SimpleUploadedFile("note.txt", b"signed"),
    )

    assert counters(order) == (6, 0)
    assert page.texts(".tags") == ["Main store Batch or serial A1", "Main store Batch or serial B2"]
    assert "DN-77" in page.text
    assert page.follow("note.txt").content == b"signed"
    assert_verified()


def test_a_form_that_is_sent_twice_gives_one_receipt(books, dock):
    order = books.order(10)
    form = dock.get(f"/orders/{order.pk}/receive/").form()
    pages = [form.send(lines=rows(order, {"quantity": "3"})) for _ in range(2)]

    assert {page.path for page in pages} == {Receipt.objects.get().get_absolute_url()}


def test_everything_outstanding_is_one_click_however_often_it_is_clicked(books, dock):
    order = books.order(10)
    books.receive(order, 6)
    form = dock.get(order).form_to("receive-everything")

    assert form.send().path == form.send().path
    assert counters(order) == (10, 0)
    assert not dock.get(order).has_form_to("receive-everything")


def test_everything_means_what_the_page_showed(books, dock):
    order = books.order(10)
    form = dock.get(order).form_to("receive-everything")
    books.change_line(order, quantity=20)

    assert form.send().status == 412
    assert counters(order) == (0, 0)


def test_too_many_is_refused_at_its_line_and_what_was_typed_is_kept(office, dock):
    order = office.submitted(line(1), line(10))
    form = dock.get(f"/orders/{order.pk}/receive/").form()
    page = form.send(lines=rows(order, {"quantity": "12"}, line=1), delivery_note="DN-1")

    assert "Line 2 orders 10 and 0 are received, so 12 more is 2 too many" in page.text
    assert page.form()["delivery_note"] == "DN-1"
    assert state_of(page)["rows"][0]["quantity"] == "12"
    assert state_of(page)["problems"][0]["path"] == ["lines", 0, "quantity"]
    assert not Receipt.objects.exists()


def test_every_problem_is_named_at_once_by_the_orders_line(office, dock):
    order = office.submitted(line(1), line(10))
    tomorrow = office.company.today() + timedelta(1)
    form = dock.get(f"/orders/{order.pk}/receive/").form()
    page = form.send(lines=rows(order, {"quantity": "ten"}, line=1), received_on=tomorrow)

    assert page.texts("[role=alert] li") == [
        "Date: This is in the future. Record goods once they have moved.",
        "Line 2: Enter a number.",
    ]


@pytest.mark.parametrize("lines", ["", "[]", '[{"quantity": "1"}]', '[{"quantity": 1}]'])
def test_a_form_without_readable_lines_records_nothing(books, dock, lines):
    page = dock.get(f"/orders/{books.order().pk}/receive/").form().send(lines=lines)
    assert (page.status, Receipt.objects.count()) == (400, 0)


def test_a_zero_means_that_none_came(books, dock):
    order = books.order(10)
    form = dock.get(f"/orders/{order.pk}/receive/").form()
    form.send(lines=rows(order, {"quantity": "0"}, {"quantity": "10"}))
    assert counters(order) == (10, 0)


def test_a_service_is_received_by_amount(office, dock):
    order = office.submitted(line(1, "1000.00", "Audit"), kind="services")
    address = f"/orders/{order.pk}/receive/"
    dock.get(address).form().send(lines=rows(order, {"amount": "250"}))

    assert "Outstanding 0.75 / 1 · USD 750.00" in dock.get(address).texts("[data-by-amount]")[0]


def test_an_order_that_was_cancelled_meanwhile_says_so(office, books, dock):
    order = books.order()
    form = dock.get(f"/orders/{order.pk}/receive/").form()
    cancel_order(order.pk, actor=office.buyer, reason="Not needed")

    assert "Reactivate it first" in form.send(lines=rows(order, {"quantity": "1"})).text


def test_only_a_receiver_records_receipts(office, books, visit):
    order, buyer = books.order(), visit(office.buyer)

    assert "Record a receipt" not in buyer.get(order).text
    assert buyer.get(f"/orders/{order.pk}/receive/").status == 403


def test_a_return_after_invoicing_shows_a_credit_note_due(office, books, dock, visit):
    order = books.order(10)
    books.receive(order, 10), books.invoice(order, 10)
    dock.get(order).follow("Return goods").form().send(lines=rows(order, {"quantity": "3"}))

    clerk = visit(office.clerk)
    assert "Credit note due: USD 30.00" in clerk.get(order).text
    assert "Credit note due 1" in clerk.get("/").texts("h2")
    assert order.number in clerk.get("/orders/", show="credit_due").text


def test_the_timeline_links_to_documents_for_those_who_may_see_them(office, books, dock, visit):
    order = books.order(10)
    receipt, invoice = books.receive(order, 4), books.invoice(order, 4)

    assert visit(office.clerk).get(order).texts(".timeline p > a") == [str(invoice), str(receipt)]
    assert dock.get(order).texts(".timeline p > a") == [str(receipt)]


def test_each_role_has_its_own_next_action(office, books, visit):
    def highlighted():
        people = (office.receiver, office.clerk, office.auditor)
        return [visit(actor).get(order).texts(".page-head .primary") for actor in people]

    order = books.order(10)
    assert highlighted() == [["Record a receipt"], [], []]
    books.receive(order)
    assert highlighted() == [[], ["Enter invoice"], []]
    books.invoice(order, 10), books.send_back(order, 1)
    assert highlighted() == [["Record a receipt"], ["Enter credit note"], []]


def test_a_partly_received_order_says_why_it_cannot_be_cancelled(office, books, visit):
    order = books.order(10)
    books.receive(order, 4)
    page = visit(office.buyer).get(order)

    assert page.texts("#progress div") == ["ReceivedPartial", "InvoicedNone"]
    assert "Close it instead" in page.texts(".blocked")[0]


def test_a_buyer_closes_a_line_short_and_reopens_it(office, books, visit):
    order = office.submitted(line(10), line(5))
    books.receive(order, 4)

    page = visit(office.buyer).get(order).follow("Close line").form().send(reason="Discontinued")
    assert [each.is_closed for each in fresh(order).line_list] == [True, False]
    assert "closed line 1" in page.text

    page.follow("Reopen line").form().send()
    assert not fresh(order).line_list[0].is_closed


def test_a_receiver_finds_a_delivery_by_sku_and_goes_straight_to_its_form(office, books, dock):
    office.sku("TAPE-50")
    order = books.order(sku="TAPE-50")
    _other, arrived = books.order(), books.delivered(sku="TAPE-50")

    found = dock.get("/receipts/expected/", q="tape")
    assert found.texts("tbody .tick + td") == [order.number, arrived.number]
    assert found.follow(order.number).path == f"/orders/{order.pk}/receive/"
    assert "Expected deliveries 2" in dock.get("/").texts("h2")


def test_receipts_are_searched_filtered_and_exported(books, dock):
    order = books.order(10)
    came, went = books.receive(order, 4, delivery_note="DN-9"), books.send_back(order, 1)

    def numbers(**query):
        return dock.get("/receipts/", **query).texts("tbody .tick + td")

    assert (numbers(q="dn-9"), numbers(kind="return")) == ([came.number], [went.number])
    assert numbers(sort="order", vendor="ACME") and not numbers(until="2000-01-01")
    assert b"DN-9" in dock.get("/receipts/", export="csv").content
    assert order.number.encode() in dock.get("/receipts/expected/", export="csv").content


def test_a_requester_sees_only_the_receipts_of_their_own_orders(office, books, visit):
    receipt, requester = books.receive(books.order()), visit(office.requester)

    assert requester.get(receipt).status == 404
    assert receipt.number not in requester.get("/receipts/").text


def test_a_note_is_added_to_a_receipt(books, dock):
    receipt = books.receive(books.order())
    assert "One box was wet" in dock.get(receipt).form_to("notes").send(body="One box was wet").text


def test_the_pages_take_no_query_for_each_line_or_receipt(office, books, dock):
    def count(size):
        order = office.submitted(*[line(20, sku="BOLT")] * size)
        for _ in range(size):
            receipt = books.receive(order, 1)

        pages = [order, receipt, sku, f"/orders/{order.pk}/receive/"]
        with CaptureQueriesContext(connection) as queries:
            for page in [*pages, "/receipts/", "/receipts/expected/"]:
                assert dock.get(page).status == 200
        return len(queries)

    sku = office.sku("BOLT")
    assert count(1) == count(5)
