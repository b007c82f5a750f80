"""Pages ask before they store a date or a rate that is probably a slip. The API does not."""

import json
from datetime import date

import pytest

from organization.models import ExchangeRate
from procurement.models import PurchaseOrder, Receipt
from tests.support.api import Api
from tests.support.office import fresh

BOLTS = {"description": "Bolts", "quantity": "1", "unit_price": "5"}


def is_asking(page):
    return page.status == 400 and "If that is right, save again." in page.text


def shown_rows(page):
    return json.loads(page.html.get_element_by_id("editor-state").text)["rows"]


@pytest.mark.parametrize(
    ("header", "row"), [({"order_date": "2062-03-01"}, {}), ({}, {"delivery_date": "2062-03-01"})]
)
def test_an_orders_date_in_2062_is_asked_about_once(office, visit, header, row):
    buyer, lines = visit(office.buyer), json.dumps([BOLTS | row])

    page = buyer.get("/orders/new/").form().send(header, lines=lines)
    assert is_asking(page) and not PurchaseOrder.objects.exists()

    page = page.form().send(lines=lines).follow("Edit")
    assert page.form().send(title="Later", lines=json.dumps(shown_rows(page))).status == 200


def test_an_amendment_asks_too(office, books, visit):
    order = books.order()
    page = visit(office.buyer).get(order).follow("Amend")
    lines = json.dumps(shown_rows(page))

    page = page.form().send(reason="Later", delivery_date="2062-03-01", lines=lines)
    assert is_asking(page)

    page.form().send(lines=lines)
    assert fresh(order).delivery_date == date(2062, 3, 1)


def test_a_receipt_long_before_its_order_is_asked_about(office, books, visit):
    order = books.order()
    lines = json.dumps([{"order_line": str(order.line_list[0].pk), "quantity": "1"}])
    form = visit(office.receiver).get(f"/orders/{order.pk}/receive/").form()

    page = form.send(received_on=f"{order.order_date.year - 2}-06-01", lines=lines)
    assert is_asking(page) and not Receipt.objects.exists()

    page.form().send(lines=lines)
    assert Receipt.objects.exists()


@pytest.mark.parametrize(
    ("known", "pair", "rate", "asks"),
    [
        ("1.165", "EUR USD", "1165", True),
        ("1.165", "EUR USD", "0.1165", True),
        ("1.165", "EUR USD", "1.2", False),
        ("1.165", "USD EUR", "8.58", True),
        ("1.165", "USD EUR", "0.858", False),
        (None, "EUR USD", "1165", True),
        (None, "EUR USD", "1.165", False),
    ],
)
def test_a_rate_far_from_the_known_one_is_asked_about(office, visit, known, pair, rate, asks):
    if known:
        office.exchange_rate("EUR", known)
    currency, base = pair.split()
    form = visit(office.admin).get("/settings/exchange-rates/new/").form()

    today = office.company.today()
    page = form.send(currency=currency, base_currency=base, rate=rate, valid_from=today)

    assert is_asking(page) == asks
    if asks:
        page.form().send()
    assert ExchangeRate.objects.filter(valid_from=today).count() == 1


def test_the_api_does_not_ask(office):
    api = Api(office.key(office.admin))
    rate = {"currency": "EUR", "base_currency": "USD", "rate": "1165", "valid_from": "2062-01-01"}

    assert api.create("exchange-rates/", rate)
    assert api.create("purchase-orders/", {"order_date": "2062-03-01"})
