"""The work of a request does not grow with its lines or its rows."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from counterfoil.api.urls import ROUTES
from tests.support.api import invoice_url, url
from tests.support.office import line

# How many statements this takes depends on the database and the transaction around the test.
_UNCOUNTED = 'INSERT INTO "procurement_allocation"'


def count(call, *arguments):
    with CaptureQueriesContext(connection) as queries:
        response = call(*arguments)
    assert response.status_code < 300, response.content

    statements = (query["sql"] for query in queries)
    return sum("SAVEPOINT" not in sql and not sql.startswith(_UNCOUNTED) for sql in statements)


@pytest.mark.parametrize("size", [1, 120])
def test_an_orders_queries_do_not_grow_with_its_lines(office, buyer, size):
    office.tax_code("VAT", VAT=19)
    office.cost_center("IT")
    allocations = [{"cost_center": "IT", "percent": 50}]
    lines = [
        {
            "sku": office.sku(f"S{n}").code,
            "quantity": 1,
            "tax_code": "VAT",
            "allocations": allocations,
        }
        for n in range(size)
    ]
    body = {"vendor": office.vendor.code, "lines": lines}
    order = buyer.create("purchase-orders/", body)

    assert {
        "create": count(buyer.post, "purchase-orders/", body),
        "read": count(buyer.get, url(order)),
        "change": count(buyer.put, url(order), {**order, "tax_rounding": "document"}),
        "submit": count(buyer.post, url(order, "submit/")),
    } == {"create": 17, "read": 5, "change": 20, "submit": 22}


def test_receiving_invoicing_and_paying_take_no_more_queries_with_more_lines(office, admin):
    def counts(size):
        codes = [office.sku(f"S{size}-{n}").code for n in range(size)]
        order = office.submitted(*(line(2, sku=code) for code in codes))
        rows = [{"order_line": str(each.pk), "quantity": 1} for each in order.line_list]
        body = {"order": str(order.pk), "lines": rows}
        bill = {**body, "number": f"INV-{size}", "issue_date": "2026-01-05"}

        found = [count(admin.post, "receipts/", body), count(admin.post, "invoices/", bill)]
        receipt, invoice = admin.rows("receipts/")[0], admin.rows("invoices/")[0]
        return [
            *found,
            count(admin.get, url(receipt, route="receipts")),
            count(admin.get, invoice_url(invoice)),
            count(admin.post, "payments/", {"invoice": invoice["id"], "amount": 1}),
        ]

    # The first of each kind also makes its sequence.
    counts(1)
    assert counts(2) == counts(25)


def test_no_list_grows_with_its_rows(office, books, admin):
    order = office.draft()
    paths = [*(f"{route}/" for route in ROUTES), url(order, "notes/"), url(order, "history/")]

    def add_one_of_each(code):
        tax_code, center = office.tax_code(code, VAT=19), office.cost_center(code)
        vendor = office.add_vendor(code, tax_code=tax_code)
        office.price(office.sku(code, unit=code, tax_code=tax_code), 1, unit="box", vendor=vendor)
        office.key(office.user(code, "buyer", companies=[office.add_company(code)]))
        office.rule(10**6, vendor=vendor, cost_center=center)
        office.submitted(line(1, 10**6), vendor=code, cost_center=code)
        office.delegate(office.user(f"away.{code}", "approver"), office.approver)
        fields = {"vendor": code, "cost_center": code, "shipping_tax_code": code}
        placed = office.submitted(line(sku=code), **fields)
        books.receive(placed)
        books.pay(books.invoice(placed, cost_center=code), 1)
        books.bank_account(f"1000{code}", bank_code="COBADEFF")
        admin.upload(url(order, "notes/"), {"files": SimpleUploadedFile("a", b"a")})

    add_one_of_each("A")
    few = {path: count(admin.get, path) for path in paths}
    add_one_of_each("B")
    add_one_of_each("C")

    assert {path: count(admin.get, path) for path in paths} == few
    assert few["purchase-orders/"] == 8
