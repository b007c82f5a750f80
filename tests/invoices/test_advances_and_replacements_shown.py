"""How advances and replacements show on pages, in the API, in exports and in reports."""

import csv
from decimal import Decimal
from io import StringIO

import pytest

from tests.support.api import Api, invoice_url, ok
from tests.support.books import codes
from tests.support.office import line
from tests.support.reports import Reports

pytestmark = pytest.mark.usefixtures("verified_afterwards")


def exported(visitor, path, **query):
    text = visitor.get(path, export="csv", **query).content.decode("utf-8-sig")
    return list(csv.DictReader(StringIO(text)))


def test_an_advance_is_owed_but_is_no_spend_and_earns_no_second_discount(office, books, visit):
    terms = {"early_discount_percent": Decimal(2), "early_discount_days": 10}
    order = office.submitted(line(10, 100), advance_percent=Decimal(30), **terms)
    api, clerk, reports = Api(office.key(office.clerk)), visit(office.clerk), Reports(office)
    body = {"order": str(order.pk), "issue_date": office.company.today().isoformat()}

    rows = [{"description": "Advance", "net": "300"}]
    advance = api.create("invoices/", {**body, "number": "A-1", "is_advance": True, "lines": rows})
    assert (advance["is_advance"], advance["payable"]) == (True, "300.00")
    assert (reports.total("payables", "owed"), reports.total("spend", "spend")) == (300, 0)

    books.receive(order)
    final = api.create("invoices/", {**body, "number": "F-1"})
    assert (final["advance_deducted"], final["payable"]) == ("300.00", "700.00")
    assert final["payable_discount"] == "14.00"
    assert reports.total("payables", "owed") == reports.total("spend", "spend") == 1000

    page = clerk.get(f"/invoices/{final['id']}/")
    assert page.texts("h1") == ["Invoice F-1 To pay"]
    assert final["remarks"][0] in page.text
    assert [row["Advance"] for row in exported(clerk, "/invoices/")] == ["No", "Yes"]
    assert [row["Number"] for row in exported(clerk, "/invoices/", rows="allocations")] == ["F-1"]


@pytest.mark.parametrize("door", ["page", "api"])
def test_a_payment_that_is_carried_over_counts_once(office, books, visit, door):
    order, account = books.delivered(), books.bank_account("DE89370400440532013000")
    original, api, clerk = books.invoice(order), Api(office.key(office.clerk)), visit(office.clerk)
    payment = books.pay(original, 60)
    body = {"order": str(order.pk), "number": "R-1-K", "issue_date": "2026-01-05"}
    rows = [{"order_line": str(order.line_list[0].pk), "quantity": 10}]
    corrected = api.create("invoices/", {**body, "replaces": str(original.pk), "lines": rows})
    address = f"/invoices/{corrected['id']}/"

    if door == "page":
        page = clerk.get(address)
        assert page.texts(".page-head .primary") == ["Replace"]
        page.form_to("replace").send(reason="Wrong address")
    else:
        ok(api.post(invoice_url(corrected, "replace/"), {"reason": "Wrong address"}))

    (carried,) = api.rows(f"payments/?invoice={corrected['id']}")
    assert (carried["carried_from"], carried["bank_account"]) == (str(payment.pk), str(account.pk))
    assert sum(Decimal(row["Amount"]) for row in exported(clerk, "/payments/")) == 60
    assert Reports(office).total("payables", "owed") == 40

    page = clerk.get(address)
    assert "Payment carried over" in page.texts("#payments")[0]
    assert "Carried over from Invoice INV-1" in page.follow("Evidence").text
    assert "Replaced by Invoice R-1-K" in clerk.get(original).text


def test_replacing_an_invoice_does_not_lift_the_hold_on_its_account(books):
    order = books.delivered()
    books.bank_account("DE89370400440532013000")
    original = books.invoice(order, 10, bank_accounts=["NL91ABNA0417164300"])

    assert "bank_account" in codes(books.invoice(order, 9, replaces=original.pk))
