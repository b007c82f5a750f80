"""The pricing rules, on figures that other purchasing systems have got wrong."""

from decimal import Decimal

import pytest

from foundation.money.formats import format_money, format_number, plain_amount, plain_price
from foundation.money.pricing import Item, StatedTaxMismatch, Tax, TaxRate, Terms, price_document
from foundation.money.rounding import round_money
from foundation.money.splitting import OverAllocated, Share, split


def tax(**rates):
    return Tax("T", tuple(TaxRate(name, Decimal(rate)) for name, rate in rates.items()))


def item(quantity, unit_price, tax=None, **figures):
    figures = {name: Decimal(value) for name, value in figures.items()}
    return Item(quantity=Decimal(quantity), unit_price=Decimal(unit_price), tax=tax, **figures)


def price(*items, currency="USD", **terms):
    return price_document(items, Terms(currency=currency, **terms))


def figures(totals):
    return f"{totals.subtotal} + {totals.tax} = {totals.total}"


@pytest.mark.parametrize(
    ("per_document", "expected"), [(False, "16.52 + 3.48 = 20.00"), (True, "16.53 + 3.47 = 20.00")]
)
def test_a_price_with_tax_is_what_gets_paid(per_document, expected):
    lines = [item(1, "10.00", tax(VAT=21))] * 2
    totals = price(*lines, prices_include_tax=True, round_per_document=per_document)
    assert figures(totals) == expected


def test_equal_components_of_an_included_tax_are_equal():
    totals = price(item(1, 100, tax(CGST=9, SGST=9)), currency="INR", prices_include_tax=True)
    assert figures(totals) == "84.74 + 15.26 = 100.00"
    assert [str(each.amount) for each in totals.taxes] == ["7.63", "7.63"]


@pytest.mark.parametrize(("per_document", "expected"), [(False, "10.20"), (True, "10.10")])
def test_twenty_half_cents_of_tax(per_document, expected):
    totals = price(*[item(1, "10.10", tax(VAT=5))] * 20, round_per_document=per_document)
    assert totals.tax == sum(line.tax for line in totals.lines) == Decimal(expected)


@pytest.mark.parametrize(
    ("line", "currency", "expected"),
    [
        (item(200, "4.35", discount_percent=15), "USD", "739.50 + 0.00 = 739.50"),
        (item(7, "1.235", tax(VAT=19)), "TND", "8.645 + 1.643 = 10.288"),
        (item(250_000, "0.0043"), "USD", "1075.00 + 0.00 = 1075.00"),
        (item("0.9999868046", "77489.25"), "USD", "77488.23 + 0.00 = 77488.23"),
        (item(3, 200, discount_amount=100), "USD", "500.00 + 0.00 = 500.00"),
        (item(3, "33.5", tax(VAT=10)), "JPY", "101 + 10 = 111"),
        (item(1, "-0.125"), "USD", "-0.13 + 0.00 = -0.13"),
        (item(1, "-0.004"), "USD", "0.00 + 0.00 = 0.00"),
    ],
)
def test_a_line_is_rounded_once_to_its_currency(line, currency, expected):
    assert figures(price(line, currency=currency)) == expected


def test_shipping_is_taxed_like_a_line():
    totals = price(item(1, 100, tax(VAT=20)), shipping=Decimal(10), shipping_tax=tax(VAT=20))
    assert (totals.subtotal, totals.shipping.net, totals.tax, totals.total) == (100, 10, 22, 132)
    assert [(each.base, each.amount) for each in totals.taxes] == [(110, 22)]


def test_tax_stated_on_a_line_is_kept_and_shared_among_its_components():
    totals = price(item(1, 100, tax(CGST=9, SGST=9), stated_tax="18.01"))
    assert [str(each.amount) for each in totals.taxes] == ["9.01", "9.00"]


def test_tax_stated_for_the_order_goes_to_the_taxed_lines():
    totals = price(item(1, 100, tax(VAT=10)), item(1, 500), stated_tax=Decimal("10.02"))
    assert [str(line.tax) for line in totals.lines] == ["10.02", "0.00"]


def test_tax_stated_without_tax_codes_follows_the_amounts_and_spares_shipping():
    totals = price(item(1, 100), item(1, 200), shipping=Decimal(50), stated_tax=Decimal(10))
    assert [str(line.tax) for line in totals.lines] == ["3.33", "6.67"]


def test_stated_taxes_that_disagree_are_not_reconciled_silently():
    with pytest.raises(StatedTaxMismatch):
        price(item(1, 100, stated_tax=5), stated_tax=Decimal(6))


def test_halves_of_an_odd_amount_lose_no_cent():
    parts, rest = split(Decimal("0.05"), [Share(percent=Decimal(50))] * 2, "USD")
    assert (parts, rest) == ([Decimal("0.03"), Decimal("0.02")], 0)


def test_shares_cannot_claim_more_than_the_whole():
    with pytest.raises(OverAllocated):
        split(Decimal(100), [Share(percent=Decimal(50)), Share(amount=Decimal("50.01"))], "USD")


def test_minor_units_follow_iso_4217_rather_than_cash():
    assert str(round_money(Decimal("1.2345"), "IQD")) == "1.235"


def test_figures_are_written_without_loss_or_padding():
    assert plain_amount(Decimal("1200.5000"), "USD") == "1200.50"
    assert plain_price(Decimal("0.0043000000"), "USD") == "0.0043"
    assert format_number(Decimal("99999999999999.9999999999")) == "99,999,999,999,999.9999999999"
    assert format_money(Decimal("1E+3"), "JPY") == "JPY 1,000"


def test_a_sum_beyond_the_storage_limit_can_still_be_written():
    assert format_money(Decimal(10) ** 21, "USD") == "USD 1,000,000,000,000,000,000,000.00"
