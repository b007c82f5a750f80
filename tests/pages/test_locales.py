import json
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from foundation import locales
from foundation.money.formats import format_number
from foundation.money.typed import read_typed, typed_number
from invoices.models import Invoice, Payment
from procurement.models import PurchaseOrder
from tests.support.api import Api
from tests.support.office import line


def using(name):
    return locales.using(locales.locale_named(name))


@pytest.fixture
def abroad(visit):
    def visit_from(language, actor):
        visitor = visit(actor)
        visitor.client.defaults["HTTP_ACCEPT_LANGUAGE"] = language
        return visitor

    return visit_from


@pytest.mark.parametrize(
    ("language", "total", "day"),
    [
        ("en-IN,en;q=0.9", "USD 1,00,000.00", "2 Mar 2026"),
        ("de-DE", "USD 100.000,00", "02.03.2026"),
        ("en-US", "USD 100,000.00", "Mar 2, 2026"),
        ("xx-YY,de;q=0.5", "USD 100.000,00", "02.03.2026"),
        ("*", "USD 100,000.00", "2 Mar 2026"),
    ],
)
def test_a_page_follows_the_browser(abroad, office, language, total, day):
    order = office.draft(line(1, "100000"), order_date=date(2026, 3, 2))

    for target in (order, "/orders/"):
        text = abroad(language, office.buyer).get(target).text
        assert total in text
        assert day in text


def test_a_users_own_choice_beats_the_browser(abroad, office):
    order, buyer = office.draft(line(1, "100000")), abroad("de-DE", office.buyer)

    buyer.get("/accounts/display/").form().send(locale="en_IN", theme="dark")

    page = buyer.get(order)
    assert "1,00,000.00" in page.text
    assert page.html.get("data-theme") == "dark"


@pytest.mark.parametrize(
    ("name", "text", "number"),
    [
        *[("de_DE", "100.000,50", "100000.5"), ("de_DE", "1.125", "1125")],
        *[("de_DE", "1,125", "1.125"), ("de_DE", "12.50", None), ("de_DE", "0.500", None)],
        *[("de_DE", "1,234.56", None), ("de_DE", "-0,5", "-0.5"), ("de_CH", "1’234.5", "1234.5")],
        *[("fr_FR", "1 234,5", "1234.5"), ("fr_FR", "1.234", None), ("de_CH", "1,234", None)],
        *[("en_IN", "1,00,000.00", "100000"), ("en_US", "1,50", None), ("en_US", "€5", None)],
    ],
)
def test_a_typed_number_is_read_as_its_locale_means_it_or_not_at_all(name, text, number):
    with using(name):
        assert read_typed(text) == (number and Decimal(number))


@given(
    st.sampled_from(locales.OFFERED),
    st.integers(-(10**24) + 1, 10**24 - 1).map(lambda whole: Decimal(f"{whole}e-10")),
)
def test_whatever_is_shown_can_be_typed_back(name, number):
    with using(name):
        assert read_typed(typed_number(number)) == number
        assert read_typed(format_number(number)) == number


def test_a_form_is_read_in_the_locale_that_drew_it(abroad, office):
    buyer = abroad("en-GB", office.buyer)
    form = buyer.get("/orders/new/").form()
    buyer.get("/accounts/display/").form().send(locale="de_DE")

    form.send(lines=json.dumps([{"description": "Wire", "quantity": "1.125"}]))

    assert PurchaseOrder.objects.get().line_list[0].quantity == Decimal("1.125")


def test_a_prefilled_payment_is_the_same_amount_in_german(abroad, books, office):
    invoice = books.invoice(books.delivered(1, "1234.56"))
    form = abroad("de-DE", office.clerk).get(invoice).form_to("pay")

    assert form["amount"] == "1234,56"
    assert "such as 1.234,56" in form.send(amount="1234.56").text
    form.send()
    assert Payment.objects.get().amount == Decimal("1234.56")


def test_what_is_kept_or_sent_does_not_depend_on_who_caused_it(abroad, books, office):
    order = books.delivered(1, "1000.00")
    with using("de_DE"):
        books.invoice(order, 1, "1200.50")

    assert "1,200.50" in Invoice.objects.get().discrepancies[0].message
    for path in (f"/orders/{order.pk}/pdf/", "/orders/?export=csv"):
        german, english = (abroad(each, office.buyer).get(path).content for each in ("de", "en"))
        assert german == english


def test_the_api_has_no_locale(books, office):
    invoice = books.invoice(books.delivered(1, "1000.00"))
    payment = {"invoice": str(invoice.pk), "amount": "2000.50", "paid_on": "2026-03-02"}

    answer = Api(office.key(office.clerk)).post("payments/", payment, accept_language="de-DE")

    assert "USD 1,000.50 too much" in answer.json()["detail"]
