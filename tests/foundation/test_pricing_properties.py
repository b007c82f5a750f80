"""The pricing module against a second reading of docs/money.md, in exact fractions."""

import math
from collections import defaultdict
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from foundation.money.pricing import Item, Tax, TaxRate, Terms, price_document
from foundation.money.rounding import convert, exact, spread
from foundation.money.splitting import Share, split

UNITS = {"JPY": Fraction(1), "USD": Fraction(1, 100), "TND": Fraction(1, 1000)}


def decimals(low, high, places):
    steps = st.integers(low * 10**places, high * 10**places)
    return steps.map(lambda count: Decimal(f"{count}E-{places}"))


def tax(code, *rates):
    return Tax(code, tuple(TaxRate(f"{code}{n}", Decimal(rate)) for n, rate in enumerate(rates)))


currencies = st.sampled_from(list(UNITS))
taxes = st.sampled_from(
    [None, tax("Z", 0), tax("R", 5), tax("S", 21), tax("G", 9, 9), tax("Q", 5, "9.975")]
)
# Short figures land on halves often; long ones need more digits than Python's default 28.
items = st.builds(
    Item,
    quantity=decimals(0, 20, 0) | decimals(0, 10**14, 10),
    unit_price=decimals(-5, 20, 3) | decimals(-(10**14), 10**14, 10),
    discount_percent=st.just(Decimal(0)) | decimals(0, 100, 0) | decimals(0, 100, 10),
    discount_amount=st.just(Decimal(0)) | decimals(0, 5, 2),
    tax=taxes,
)
documents = st.lists(items, min_size=1, max_size=6)
terms = st.builds(
    Terms,
    currency=currencies,
    prices_include_tax=st.booleans(),
    round_per_document=st.booleans(),
    shipping=decimals(0, 50, 0),
    shipping_tax=taxes,
)


def rounded(value, unit):
    magnitude = math.floor(abs(value) / unit + Fraction(1, 2)) * unit
    return -magnitude if value < 0 else magnitude


def largest_remainder(total, shares, unit):
    if total < 0:
        return [-part for part in largest_remainder(-total, [-share for share in shares], unit)]

    parts = [share // unit * unit for share in shares]
    while sum(parts) < total:
        neediest = max(range(len(parts)), key=lambda index: shares[index] - parts[index])
        parts[neediest] += unit
    return parts


def model(lines, terms):
    """The net amount and the taxes by component of each line, and last of the shipping."""
    unit = UNITS[terms.currency]
    amounts = [
        rounded(
            Fraction(line.quantity)
            * Fraction(line.unit_price)
            * (1 - Fraction(line.discount_percent) / 100)
            - Fraction(line.discount_amount),
            unit,
        )
        for line in lines
    ] + [Fraction(terms.shipping)]
    codes = [line.tax for line in lines] + [terms.shipping_tax]

    charged = defaultdict(list)
    for code in set(codes) - {None}:
        rates = [Fraction(component.rate) / 100 for component in code.components]
        members = [index for index, each in enumerate(codes) if each == code]
        for rate in rates:
            factor = rate / (1 + sum(rates)) if terms.prices_include_tax else rate
            shares = [amounts[index] * factor for index in members]
            if terms.round_per_document:
                parts = largest_remainder(rounded(sum(shares), unit), shares, unit)
            else:
                parts = [rounded(share, unit) for share in shares]
            for index, part in zip(members, parts, strict=True):
                charged[index].append(part)

    return [
        (amount - sum(charged[index]) if terms.prices_include_tax else amount, charged[index])
        for index, amount in enumerate(amounts)
    ]


def exact_sum(values):
    return sum(map(Fraction, values))


@given(documents, terms)
def test_every_figure_is_the_models(lines, terms):
    totals = price_document(lines, terms)
    expected = model(lines, terms)

    assert [
        (Fraction(price.net), [Fraction(each.amount) for each in price.taxes])
        for price in [*totals.lines, totals.shipping]
    ] == expected
    assert totals.subtotal == sum(net for net, _ in expected[:-1])
    assert totals.tax == sum(sum(parts) for _, parts in expected)
    assert totals.total == sum(net + sum(parts) for net, parts in expected)
    assert totals.tax == exact_sum(each.amount for each in totals.taxes)


@given(documents, terms)
def test_the_order_of_lines_does_not_change_the_totals(lines, terms):
    forward, backward = price_document(lines, terms), price_document(lines[::-1], terms)
    assert (forward.tax, forward.total) == (backward.tax, backward.total)


@given(documents, terms)
def test_a_credit_undoes_a_charge(lines, terms):
    terms = replace(terms, shipping=Decimal(0))
    charge = [replace(line, discount_amount=Decimal(0)) for line in lines]
    credit = [replace(line, unit_price=line.unit_price.copy_negate()) for line in charge]
    assert exact_sum(price_document(each, terms).total for each in (charge, credit)) == 0


@given(documents, terms, decimals(-100, 1000, 0))
def test_a_stated_tax_is_kept_and_the_lines_add_up_to_it(lines, terms, stated):
    totals = price_document(lines, replace(terms, stated_tax=stated))
    prices = [*totals.lines, totals.shipping]

    assert totals.tax == stated == exact_sum(price.tax for price in prices)
    for price in prices:
        assert price.tax == exact_sum(each.amount for each in price.taxes)
    if terms.prices_include_tax:
        assert totals.total == price_document(lines, terms).total


@given(decimals(-999, 999, 0), st.lists(decimals(1, 50, 1), min_size=1, max_size=9), currencies)
def test_a_spread_follows_the_largest_remainders(total, weights, currency):
    shares = [Fraction(total) * Fraction(weight) / exact_sum(weights) for weight in weights]
    expected = largest_remainder(Fraction(total), shares, UNITS[currency])
    assert spread(total, weights, currency) == expected


@given(decimals(-(10**14), 10**14, 2), st.lists(decimals(0, 20, 3), max_size=5))
def test_a_split_loses_no_cent_and_favors_nobody_by_more_than_one(whole, percents):
    parts, rest = split(whole, [Share(percent=percent) for percent in percents], "USD")

    assert exact_sum([*parts, rest]) == whole
    for part, percent in zip(parts, percents, strict=True):
        assert abs(Fraction(part) - Fraction(whole) * Fraction(percent) / 100) < UNITS["USD"]
    with exact():
        assert all(part * whole >= 0 for part in [*parts, rest])


@given(decimals(-(10**14), 10**14, 2), decimals(0, 10**6, 10), currencies)
def test_a_conversion_is_rounded_once(amount, rate, currency):
    expected = rounded(Fraction(amount) * Fraction(rate), UNITS[currency])
    assert convert(amount, rate, currency) == expected
