"""Invoices as the accounting system gets them."""

import csv
import io
from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from python_calamine import CalamineWorkbook

from invoices.exports import export_allocations
from invoices.models import Invoice
from procurement.inputs import AllocationInput
from tests.support.api import Api, problems
from tests.support.books import billing, charge, current, extra
from tests.support.chance import dice
from tests.support.office import line


@pytest.fixture(autouse=True)
def centers(office):
    for code in ("MAIN", "LAB", "SHOP"):
        office.cost_center(code)
    office.tax_code("VAT", VAT=19)


def rows_in(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def exported(*columns):
    rows = rows_in(export_allocations(Invoice.objects.order_by("created_at"), "csv").getvalue())
    return [tuple(row[name] for name in columns) for row in rows]


def share(cost_center, percent, **fields):
    return AllocationInput(cost_center=cost_center, percent=Decimal(percent), **fields)


def shared_order(office, quantity=3, unit_price="33.35", **fields):
    allocations = [share("LAB", "33.33", account_code="6100"), share("SHOP", "33.33")]
    item = line(quantity, unit_price, tax_code="VAT", account_code="6000", allocations=allocations)
    return office.submitted(item, matching="two_way", cost_center="MAIN", **fields)


def test_a_part_of_a_line_is_divided_as_the_line_is(office, books):
    order = shared_order(office, shipping_cost=Decimal(5))
    books.invoice(order, lines=[billing(order.line_list[0], 1), charge(5)])

    assert exported("Row type", "Order", "Cost center", "Account code", "Net", "Tax", "Total") == [
        ("item", order.number, "LAB", "6100", "11.12", "2.11", "13.23"),
        ("item", order.number, "SHOP", "6000", "11.11", "2.11", "13.22"),
        ("item", order.number, "MAIN", "6000", "11.12", "2.12", "13.24"),
        ("charge", order.number, "MAIN", "", "5", "0", "5"),
    ]


def test_a_credit_note_undoes_its_invoice_row_for_row(office, books):
    order = shared_order(office)
    books.credit(order, 1, against=books.invoice(order, 1))

    rows = exported("Kind", "Net", "Tax")

    assert [kind for kind, *_ in rows] == ["invoice"] * 3 + ["credit_note"] * 3
    assert [(f"-{net}", f"-{tax}") for _, net, tax in rows[:3]] == [row[1:] for row in rows[3:]]


def test_held_and_void_invoices_are_left_out(office, books):
    order = shared_order(office)
    books.void(books.invoice(order, 1))
    held = books.invoice(None, vendor=office.vendor.code, lines=[extra(8)], cost_center="SHOP")
    assert exported("Number") == []

    books.accept(held)
    assert exported("Number", "Order", "Cost center", "Total") == [(held.number, "", "SHOP", "8")]


def test_stated_totals_and_rounding_get_rows_of_their_own(office, books):
    figures = {"total": Decimal("10.05"), "rounding": Decimal("-0.05")}
    books.accept(books.invoice(None, vendor=office.vendor.code, lines=[extra(10)], **figures))

    assert exported("Row type", "Total") == [
        ("item", "10"),
        ("difference", "0.05"),
        ("rounding", "-0.05"),
    ]


def test_freight_follows_each_orders_shipping(office, books):
    orders = [
        office.submitted(matching="two_way", cost_center=code, shipping_cost=Decimal(cost))
        for code, cost in [("LAB", 3), ("SHOP", 7)]
    ]
    lines = [*(billing(order.line_list[0], 1) for order in orders), charge(10)]
    books.invoice(None, orders=[order.pk for order in orders], lines=lines)

    assert sorted(exported("Row type", "Cost center", "Net"))[:2] == [
        ("charge", "LAB", "3"),
        ("charge", "SHOP", "7"),
    ]


def test_not_a_cent_is_lost_in_either_currency(office, books):
    pick = dice().choice
    for currency, rate in [("EUR", "1.0837"), ("JPY", "0.006713"), ("TND", "0.3219")]:
        office.exchange_rate(currency, rate)

    invoices = []
    for _ in range(20):
        price, currency = pick(["0", "0.07", "19.99", "1234.567"]), pick(["EUR", "JPY", "TND"])
        order = shared_order(office, 7, price, currency=currency)
        invoice = books.invoice(order, pick([1, 3, 7]), pick([None, "2000.01"]))
        invoices.append(books.accept(invoice) if invoice.is_held else invoice)

    rows = exported("Invoice ID", "Net", "Tax", "Base net", "Base tax")
    for invoice in map(current, invoices):
        own = [map(Decimal, figures) for pk, *figures in rows if pk == str(invoice.pk)]
        net, tax, base_net, base_tax = map(sum, zip(*own, strict=True))
        assert (net, tax) == (invoice.subtotal, invoice.tax)
        assert abs(base_net + base_tax - invoice.total * invoice.exchange_rate) <= Decimal("0.005")


def test_the_list_exports_what_its_filters_show(office, books, visit):
    order = shared_order(office)
    paid, unpaid = books.invoice(order, 1), books.invoice(order, 1, number="=SUM(A1)")
    books.pay(paid, paid.total)
    page = visit(office.clerk).get("/invoices/", show="to_pay")

    rows = rows_in(page.follow("Cost allocations, CSV").content)
    book = CalamineWorkbook.from_filelike(io.BytesIO(page.follow("allocations, Excel").content))

    headers, first, *_ = book.get_sheet_by_index(0).to_python()
    cells = dict(zip(headers, first, strict=True))
    assert [row["Number"] for row in rows] == ["'=SUM(A1)"] * 3
    assert (cells["Number"], cells["Date"], cells["Net"]) == ("=SUM(A1)", unpaid.issue_date, 11.12)


def test_the_api_exports_for_those_who_may_see_invoices(office, books):
    order = shared_order(office)
    books.invoice(order, 1, issue_date=date(2025, 5, 5))
    later = books.invoice(order, 1)
    clerk, route = Api(office.key(office.clerk)), "invoices/allocations/"
    outsider = office.user("south", "payables", companies=[office.add_company("SOUTH")])

    rows = rows_in(clerk.get(f"{route}?issue_date_from=2026-01-01").getvalue())

    assert {row["Number"] for row in rows} == {later.number}
    assert clerk.get(f"{route}?export=xlsx").getvalue().startswith(b"PK")
    assert problems(clerk.get(f"{route}?export=pdf&vendr=x")).keys() == {"/export", "/vendr"}
    assert rows_in(Api(office.key(outsider)).get(route).getvalue()) == []
    assert Api(office.key(office.requester)).get(route).status_code == 403


def test_more_invoices_take_no_more_queries(office, books):
    for _ in range(8):
        books.invoice(shared_order(office), 1)

    with CaptureQueriesContext(connection) as queries:
        assert len(exported("Net")) == 24

    assert len(queries) == 4
