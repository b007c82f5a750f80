"""Figures come back from either database exactly as they went in."""

from decimal import Decimal

import pytest
from django.db import IntegrityError
from django.db.models import F, Sum

from procurement.inputs import AllocationInput, LineInput
from procurement.models import OrderLine, PurchaseOrder
from tests.support.office import fresh, line, refused

LIMIT = Decimal(10) ** 14


def test_a_thousand_dimes_sum_to_a_hundred_in_sql(office):
    office.draft(*[line(1, "0.10")] * 1000)
    total = OrderLine.objects.aggregate(sum=Sum("total"))["sum"]
    assert (type(total), total) == (Decimal, 100)


@pytest.mark.parametrize(
    ("quantity", "unit_price", "total"),
    [
        ("250000", "0.0043", "1075"),
        ("0.9999868046", "77489.25", "77488.23"),
        ("99999999999999.9999999999", "0.0000000001", "10000"),
        ("0.0000000001", "-99999999999999.9999999999", "-10000"),
        ("1", "99999999999999.99", "99999999999999.99"),
        ("100000000000000", "1", "100000000000000"),
    ],
)
def test_every_digit_is_kept(office, quantity, unit_price, total):
    order = fresh(office.draft(line(quantity, unit_price)))
    (stored,) = order.line_list
    assert (f"{stored.quantity:f}", f"{stored.unit_price:f}") == (quantity, unit_price)
    assert order.total == stored.total == Decimal(total)


def test_sql_compares_numbers_as_numbers(office):
    office.draft(*(line(1, price) for price in ["10", "9.5", "-3", "100", "0"]))
    prices = OrderLine.objects.order_by("unit_price").values_list("unit_price", flat=True)
    assert list(prices) == [-3, 0, Decimal("9.5"), 10, 100]
    assert list(prices.filter(unit_price__gt=Decimal("9.50"))) == [10, 100]


def test_a_float_is_never_stored(office):
    with pytest.raises(TypeError, match="float"):
        OrderLine.objects.update(unit_price=0.1)


def test_the_database_itself_refuses_a_total_that_does_not_add_up(office):
    office.draft()
    with pytest.raises(IntegrityError):
        PurchaseOrder.objects.update(total=F("total") + 1)


@pytest.mark.parametrize(
    ("lines", "problems"),
    [
        ([line(LIMIT + 1, 0)], {"/lines/0/quantity": "too_large"}),
        ([line("1E+999999", 1)], {"/lines/0/quantity": "too_large"}),
        ([line(LIMIT, LIMIT)], {"/lines/0/unit_price": "too_large"}),
        ([line(1, LIMIT), line(1, "0.01")], {"/lines": "too_large"}),
        ([line(1, -LIMIT), line(1, "-0.01")], {"/lines": "too_large"}),
        ([line(1, "0.00000000001")], {"/lines/0/unit_price": "too_many_decimals"}),
        (
            [line("NaN", "Infinity")],
            {"/lines/0/quantity": "invalid", "/lines/0/unit_price": "invalid"},
        ),
        (
            [line(LIMIT, LIMIT, allocations=[AllocationInput(percent=Decimal(60))] * 2)],
            {"/lines/0/unit_price": "too_large", "/lines/0/allocations": "over_allocated"},
        ),
    ],
)
def test_what_cannot_be_stored_exactly_is_refused(office, lines, problems):
    with refused(problems=problems):
        office.draft(*lines)


def test_the_total_must_fit_in_the_base_currency_too(office):
    office.exchange_rate("GBP", "1.30")
    with refused(problems={"/lines": "too_large"}):
        office.draft(line(1, LIMIT), currency="GBP")


def test_a_list_price_that_tax_takes_beyond_the_limit_is_refused(office):
    office.price(office.sku("MOON", tax_code=office.tax_code("VAT", VAT=20)), LIMIT)
    with refused(problems={"/lines/0/unit_price": "too_large"}):
        office.draft(LineInput(sku="MOON"), prices_include_tax=True)


def test_an_order_holds_ten_thousand_lines_and_no_more(office):
    with refused(problems={"/lines": "too_many"}):
        office.draft(*[line()] * 10_001)

    order = office.draft(*[line(1, "0.10")] * 10_000)
    assert (order.total, order.lines.count()) == (1000, 10_000)
