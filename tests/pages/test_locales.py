import json
from datetime import date
from decimal import Decimal

import pytest
from babel import Locale, localedata
from babel.numbers import format_decimal, get_group_symbol
from hypothesis import given
from hypothesis import strategies as st

from foundation import locales
from foundation.money.formats import format_amount, format_number
from foundation.money.typed import read_typed, typed_amount, typed_number, typed_price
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
        *[("tok", "12 34,5", "1234.5"), ("fr_FR", "12 34,5", None), ("nqo", "12\u060c34", None)],
        *[("de_DE", "1\u066b234", "1.234"), ("de_DE", "1\u066c234", "1234")],
        *[("fr_FR", "1\uff0e234", None), ("de_CH", "12345678'901.5", None)],
    ],
)
def test_a_typed_number_is_read_as_its_locale_means_it_or_not_at_all(name, text, number):
    with using(name):
        assert read_typed(text) == (number and Decimal(number))


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("de_CH", "12'345'678'901.5"),
        ("fr_CH", "12'345'678'901,5"),
        ("de_DE", "12.345.678.901,5"),
        ("en_IN", "12,34,56,78,901.5"),
        ("fr_FR", "12\u202f345\u202f678\u202f901,5"),
        ("bgn", "12\u060c345\u060c678\u060c901\u066b5"),
        ("ff_Adlm", "12\u2e41345\u2e41678\u2e41901.5"),
        ("tok", "1\xa023\xa045\xa067\xa089\xa001,5"),
    ],
)
def test_a_large_figure_is_grouped_throughout(name, shown):
    with using(name):
        assert format_number(Decimal("12345678901.5")) == shown
        assert format_amount(Decimal("-12345678901.5"), "CHF") == f"-{shown}0"


def test_a_figure_too_small_to_show_has_no_sign():
    assert format_amount(Decimal("-1e-12"), "USD") == "0.00"


def test_every_locale_shows_every_size_so_that_it_types_back():
    wholes = ["0", *("98765432109876"[:size] for size in range(1, 15))]
    # Three decimals are the ones that could pass for a group.
    figures = [Decimal(whole + decimals) for whole in wholes for decimals in ("", ".125")]
    figures += [Decimal("1e14"), Decimal("99999999999999.9999999999"), Decimal("1e-10")]
    figures += [figure.copy_negate() for figure in figures if figure]
    samples = [Decimal("-98765432109876.125"), Decimal("1000.125")]

    checked = set()
    for locale in map(Locale.parse, localedata.locale_identifiers()):
        with locales.using(locale):
            notation = tuple(map(format_number, samples))
            assert notation == tuple(as_babel_means(each, locale) for each in samples), locale
            assert list(map(read_typed, notation)) == samples, locale

            # Over a thousand locales share about a dozen notations.
            if notation not in checked:
                checked.add(notation)
                for figure in figures:
                    assert_types_back(figure, locale)

    assert len(checked) > 10


def as_babel_means(figure, locale):
    """Babel drops apostrophes from its result, so for those it is asked in English."""
    if get_group_symbol(locale) != "'":
        return format_decimal(figure, locale=locale, decimal_quantization=False)

    english = format_decimal(figure, locale="en", decimal_quantization=False)
    decimal_mark = format_decimal(Decimal("0.5"), locale=locale)[1]
    return english.replace(",", "'").replace(".", decimal_mark)


def assert_types_back(figure, locale):
    assert format_number(figure) == as_babel_means(figure, locale), locale

    texts = [format_number(figure), typed_number(figure)]
    for currency in ("JPY", "CHF", "KWD"):
        texts += [format_amount(figure, currency), typed_price(figure, currency)]
    if figure == round(figure, 3):
        texts.append(typed_amount(figure, "KWD"))

    for text in texts:
        assert read_typed(text) == figure, (locale, text)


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


@pytest.mark.parametrize("text", ["\u066c5", "\u066c234", "5\u066c"])
def test_an_arabic_group_mark_counts_only_between_digits(text):
    assert read_typed(text) is None
