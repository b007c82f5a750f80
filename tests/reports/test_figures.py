from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from unittest.mock import patch

import pytest

from procurement.services.placing import cancel_order
from tests.support.books import billing, charge, extra
from tests.support.budgets import add_budget
from tests.support.office import line
from tests.support.reports import YEAR, shared

ACCRUAL = "received-not-invoiced"
JAN_10, JAN_31, FEB_1 = date(2025, 1, 10), date(2025, 1, 31), date(2025, 2, 1)


def amounts(**values):
    return {code: Decimal(value) for code, value in values.items()}


def bill(books, net, **fields):
    """An invoice without an order, accepted."""
    fields = {"vendor": books.office.vendor.code, "issue_date": JAN_10, **fields}
    return books.accept(books.invoice(None, lines=[extra(net)], **fields))


def test_a_receipt_just_after_the_companys_midnight_falls_on_the_new_day(office, books, reports):
    office.configure(timezone="Pacific/Auckland")
    order = books.order(10, "10.00")

    # In Auckland, two minutes either side of midnight. In UTC, both are on 31 January.
    for quantity, moment in [(3, (10, 58)), (4, (11, 2))]:
        now = datetime(2025, 1, 31, *moment, tzinfo=UTC)
        with patch("django.utils.timezone.now", return_value=now):
            books.receive(order, quantity)
            default = reports.read(ACCRUAL)["as_of"]

    assert default == "2025-02-01"
    assert reports.total(ACCRUAL, "accrual", as_of=JAN_31) == 30
    assert reports.total(ACCRUAL, "accrual", as_of=FEB_1) == 70


def test_januarys_accrual_stays_after_februarys_invoice_has_closed_the_order(books, reports):
    order = books.order()
    books.receive(order, received_on=JAN_10)
    books.invoice(order, 10, issue_date=FEB_1)

    assert reports.figure(f"{ACCRUAL}/documents", "accrual", as_of=JAN_31) == {order.number: 100}
    assert reports.read(ACCRUAL, as_of=FEB_1)["results"] == []


def test_januarys_accrual_stays_after_a_return_and_a_cancellation(office, books, reports):
    order = books.order()
    books.receive(order, received_on=JAN_10)
    books.send_back(order, 10, received_on=FEB_1)
    cancel_order(order.pk, actor=office.buyer, reason="They were the wrong ones")

    assert reports.total(ACCRUAL, "accrual", as_of=JAN_31) == 100
    assert reports.total(ACCRUAL, "accrual", as_of=FEB_1) == 0


def test_a_held_invoice_leaves_the_accrual_and_an_early_one_does_not_lessen_it(books, reports):
    disputed, early = books.order(), books.order(2)
    books.receive(disputed, received_on=JAN_10)
    books.invoice(disputed, 6, "12.00", issue_date=JAN_10)
    books.receive(early, received_on=FEB_1)
    books.invoice(early, 2, issue_date=JAN_10)

    total = reports.read(ACCRUAL, as_of=JAN_31)["total"]
    assert (total["accrual"], total["held"], total["invoiced_ahead"]) == (
        "100.00",
        "60.00",
        "20.00",
    )


def test_each_invoice_is_converted_before_any_are_added(office, books, reports):
    office.exchange_rate("EUR", "1.005")
    for _each in range(3):
        bill(books, "1.00", currency="EUR")

    assert reports.total("spend", "spend", **YEAR) == Decimal("3.03")


def test_an_invoice_is_converted_whole_and_then_split(office, books, reports):
    office.exchange_rate("EUR", "1.005")
    for code in "ABC":
        office.sku(code), office.cost_center(code)
    lines = [line(1, "1.00", sku=code, allocations=shared(A=50, B=25)) for code in "ABC"]
    order = office.submitted(*lines, currency="EUR", cost_center="C", matching="two_way")
    books.invoice(order, issue_date=JAN_10)

    by_sku = reports.figure("spend", "spend", by="sku", **YEAR)
    by_cost_center = reports.figure("spend", "spend", by="cost_center", **YEAR)
    assert by_sku == amounts(A="1.01", B="1.01", C="1.00")
    assert by_cost_center == amounts(A="1.52", B="0.75", C="0.75")


def test_a_credit_undoes_its_invoice_although_the_rate_has_moved(office, books, reports):
    office.exchange_rate("EUR", "1.1")
    office.exchange_rate("EUR", "1.3", FEB_1)
    office.cost_center("LAB")
    invoice = bill(books, 100, currency="EUR", cost_center="LAB")
    books.credit(None, against=invoice, lines=[extra(40)], issue_date=FEB_1)

    assert reports.figure("spend", "spend", by="month", **YEAR) == {"2025-01": 110, "2025-02": -44}
    assert reports.figure("spend", "spend", by="cost_center", **YEAR) == {"LAB": 66}


def test_freight_falls_to_the_orders_cost_center_and_extras_to_the_invoices(office, books, reports):
    for code in ("LAB", "OPS"):
        office.cost_center(code)
    order = office.submitted(cost_center="LAB", matching="two_way", shipping_cost=Decimal(5))
    lines = [billing(order.line_list[0], 1), charge(5), extra(2)]
    books.accept(books.invoice(order, lines=lines, cost_center="OPS", issue_date=JAN_10))

    assert reports.figure("spend", "spend", by="cost_center", **YEAR) == {"LAB": 15, "OPS": 2}


def test_what_lacks_a_rate_is_apart_in_its_own_currency(books, reports):
    bill(books, 10)
    bill(books, 500, currency="JPY", number="J-1")

    answer = reports.read("spend", **YEAR)
    (apart,) = answer["without_rate"]
    assert (answer["total"]["spend"], apart["currency"], apart["spend"]) == ("10.00", "JPY", "500")
    assert [row["number"] for row in reports.api.rows(apart["documents"])] == ["J-1"]


def test_the_largest_amounts_add_up_exactly(books, reports):
    for _each in range(11):
        lines = [extra("99999999999999.99")]
        books.invoice(None, vendor=books.office.vendor.code, lines=lines, issue_date=JAN_10)

    assert reports.total("spend", "held", **YEAR) == Decimal("1099999999999999.89")


def test_an_invoice_moves_to_the_next_age_on_the_day_after_each_limit(books, reports):
    bill(books, 10, due_date=JAN_31)

    def age(days):
        total = reports.read("payables", as_of=JAN_31 + timedelta(days))["total"]
        return next(name for name, value in total.items() if value == "10.00")

    assert [age(days) for days in (0, 1, 30, 31, 60, 61, 90, 91)] == [
        *("not_due", "days_1_to_30", "days_1_to_30", "days_31_to_60", "days_31_to_60"),
        *("days_61_to_90", "days_61_to_90", "over_90_days"),
    ]


def test_an_invoice_paid_and_credited_in_february_was_owed_in_january(books, reports):
    invoice = bill(books, 100)
    books.credit(None, against=invoice, lines=[extra(40)], issue_date=FEB_1)
    books.pay(invoice, 60, paid_on=FEB_1)

    assert reports.total("payables", "owed", as_of=JAN_31) == 100
    assert reports.read("payables", as_of=FEB_1)["results"] == []


@pytest.mark.parametrize(("days_ago", "lines"), [(0, 0), (1, 1)])
def test_a_delivery_is_late_from_the_day_after_its_date(office, reports, days_ago, lines):
    due = office.company.today() - timedelta(days_ago)
    office.submitted(order_date=JAN_10, delivery_date=due)
    office.submitted(order_date=JAN_10, delivery_date=JAN_31, matching="two_way")

    assert reports.total("late-deliveries", "lines") == lines


def test_a_vendors_record_counts_late_parts_and_both_ways_of_missing_a_price(
    office, books, reports
):
    first, second, third = (
        office.submitted(line(10), order_date=JAN_10, delivery_date=JAN_31) for _each in range(3)
    )
    books.receive(first, received_on=JAN_31)
    books.receive(second, 9, received_on=JAN_10)
    books.receive(second, 1, received_on=FEB_1)
    books.receive(third, received_on=JAN_10)
    dear = books.accept(books.invoice(first, 10, "12.00", issue_date=FEB_1))
    books.credit(first, 10, "0.50", against=dear, issue_date=FEB_1)
    books.invoice(second, 10, "9.50", issue_date=FEB_1)
    lines = [billing(third.line_list[0], 10, "11.00"), charge(-10)]
    books.invoice(third, lines=lines, issue_date=FEB_1)

    (row,) = reports.read("vendor-performance", **YEAR)["results"]
    assert (row["lines_due"], row["late"], row["on_time_rate"]) == (3, 1, "66.7")
    assert (row["spend"], row["price_variance"], row["variance_rate"]) == ("310.00", "10.00", "3.2")
    late = reports.read("vendor-performance/documents", figure="late", **YEAR)["results"]
    assert [each["number"] for each in late] == [second.number]


def test_a_budget_shows_what_is_pending_committed_and_spent(office, books, reports):
    add_budget(office, 1000)
    placed = office.submitted(line(30), cost_center="LAB", matching="two_way")
    books.invoice(placed, 10)
    office.rule(0)
    waiting = office.submitted(line(5), cost_center="LAB")

    (row,) = reports.read("budgets")["results"]
    figures = [row[name] for name in ("amount", "pending", "committed", "spent", "available")]
    assert figures == ["1000.00", "50.00", "200.00", "100.00", "650.00"]
    assert row["used"] == "35"
    assert reports.figure("budgets/documents", "pending", row=row["key"]) == {waiting.number: 50}
