from tests.support.admin import errors, url
from tests.support.books import codes


def test_a_held_invoice_shows_its_order_and_why_it_is_held(admin, books):
    order = books.order(10)
    books.receive(order, 6)

    page = admin.get(url(books.invoice(order, 10)))

    assert order.number in page.text
    assert "Line 1 bills 10; 6 were received. 40.00 too much." in page.text


def test_an_amendment_shows_its_difference(admin, books):
    order = books.change_line(books.order(10), quantity=8)

    assert "Line 1: quantity: 8, was 10" in admin.get(url(order.amendments.get())).text


def test_tolerances_are_set_on_the_company_and_overridden_on_a_vendor(admin, office, books):
    order = books.order(10, "10.00")
    books.receive(order)

    admin.get(url(office.company)).form().send(price_tolerance_percent="5")
    assert codes(books.invoice(order, 1, "10.40")) == []

    refused = admin.get(url(office.vendor)).form().send(price_tolerance_percent="101")
    assert errors(refused).keys() == {"price_tolerance_percent"}
    admin.get(url(office.vendor)).form().send(price_tolerance_percent="1")
    assert codes(books.invoice(order, 1, "10.40")) == ["price"]
