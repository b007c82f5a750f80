"""When, and how much: every screen and export offers what is really owed."""

import csv
from datetime import date, timedelta
from decimal import Decimal
from io import StringIO

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from invoices.models import Invoice, Payment
from invoices.queries.payable import payable_of, payables_of
from invoices.services.payments import reverse_payment
from tests.support.api import Api, invoice_url, ok, refusal
from tests.support.books import current, extra
from tests.support.budgets import add_budget
from tests.support.office import line, refused
from tests.support.reports import Reports

pytestmark = pytest.mark.usefixtures("verified_afterwards")


@pytest.fixture
def clerk(office, visit):
    return visit(office.clerk)


def with_discount(books, price, percent, **fields):
    """An order of ten, and its invoice of today."""
    terms = {"early_discount_percent": Decimal(percent), "early_discount_days": 10}
    order = books.office.submitted(line(10, price), **terms, **fields)
    books.receive(order)
    return order, books.invoice(order, issue_date=books.office.company.today())


def exported(visitor, path, **query):
    text = visitor.get(path, export="csv", **query).content.decode("utf-8-sig")
    return list(csv.DictReader(StringIO(text)))


def tick(visitor, *invoices):
    form = visitor.get("/invoices/").form("#selection")
    return form.send(action="pay", selected=[str(each.pk) for each in invoices])


def test_the_discount_is_on_what_is_left_after_a_credit(office, books, clerk):
    order, invoice = with_discount(books, "150.00", 3)
    books.credit(order, 6, against=invoice)
    answer, page = Api(office.key(office.clerk)).read(invoice_url(invoice)), clerk.get(invoice)

    assert (answer["early_discount"], answer["payable_discount"]) == ("45.00", "18.00")
    assert "USD 18.00 if paid by" in page.text
    with refused(problems={"/discount": "too_large"}):
        books.pay(invoice, 555, discount=Decimal(45))

    form = page.form_to("pay")
    assert (form["amount"], form["discount"]) == ("582.00", "18.00")
    assert form.send().texts("h1") == ["Invoice INV-1 Paid"]


def test_no_discount_is_taken_on_what_is_withheld_until_that_is_paid(books):
    order, invoice = with_discount(books, "10.00", 2)
    books.send_back(order, 3)
    assert payable_of(current(invoice)).to_transfer == Decimal("68.60")
    books.pay(invoice, "68.60", discount=Decimal("1.40"))

    books.receive(order, 3)
    assert payable_of(current(invoice)).to_transfer == Decimal("29.40")


def test_the_discount_goes_with_the_payment_that_settles_the_invoice(books, clerk):
    _order, invoice = with_discount(books, "119.00", 2)
    with refused(problems={"/discount": "part_payment"}):
        books.pay(invoice, 100, discount=Decimal("23.80"))

    form = clerk.get(invoice).form_to("pay")
    assert Decimal(form["amount"].replace(",", "")) == Decimal("1166.20")
    page = form.send(amount="100")
    assert current(invoice).outstanding == 1090

    page.form_to("pay").send()
    assert sorted(Payment.objects.values_list("amount", "discount")) == [
        (100, 0),
        (Decimal("1066.20"), Decimal("23.80")),
    ]


def test_the_bulk_action_offers_discounts_and_totals(office, books, clerk):
    office.exchange_rate("EUR", "1.10")
    first, second = (with_discount(books, "10.00", 2)[1] for _each in range(2))
    foreign = with_discount(books, "20.00", 3, currency="EUR")[1]

    page = tick(clerk, first, second, foreign)
    assert page.texts(".totals .total dd") == ["EUR 194.00", "USD 196.00"]
    page = page.form().send({f"discount-{second.pk}": None})
    assert page.texts(".totals .total dd") == ["EUR 194.00", "USD 198.00"]

    form = page.form()
    for _click in range(2):
        assert "Recorded as paid" in form.send().text
    paid = Payment.objects.values_list("amount", "discount")
    assert sorted(paid) == [(98, 2), (100, 0), (194, 6)]


def test_the_bulk_action_shows_that_a_late_date_loses_the_discount(office, books, clerk):
    page = tick(clerk, with_discount(books, "10.00", 2)[1])
    page = page.form().send(paid_on=office.company.today() + timedelta(11))

    assert page.texts(".totals .total dd") == ["USD 100.00"]
    page.form().send()
    assert Payment.objects.get().amount == 100


def test_to_pay_shows_what_is_payable_with_the_reason(office, books, clerk):
    office.tax_code("VAT", VAT=19)
    order = books.delivered(tax_code="VAT")
    invoice = books.invoice(order)
    books.send_back(order, 5)
    reason = "USD 59.50 is withheld: the order has a credit"

    listed, (row,) = clerk.get("/invoices/", show="to_pay"), exported(clerk, "/invoices/")
    assert listed.texts("tbody td")[-1] == "USD 59.50"
    assert Decimal(row["Payable now"]) == Decimal(row["Withheld"]) == Decimal("59.50")
    assert f"USD 59.50 payable now. {reason}" in clerk.get("/").text

    (why,) = Api(office.key(office.clerk)).read(invoice_url(invoice))["not_payable"]
    assert (why["code"], why["amount"]) == ("credit_due", "59.50")
    for text in (
        listed.text,
        row["Why less is payable"],
        why["message"],
        tick(clerk, invoice).text,
    ):
        assert reason in text


def test_a_longer_list_takes_no_more_queries(office, books):
    books.bank_account("DE89370400440532013000")
    order = books.delivered()

    def count_after(more):
        for _each in range(more):
            books.pay(books.invoice(order, 1), 5)
        invoices = list(Invoice.objects.select_related("company"))
        with CaptureQueriesContext(connection) as queries:
            payables_of(invoices, date(2026, 1, 1))
        return len(queries)

    assert count_after(1) == count_after(3)


def test_what_was_paid_before_its_invoice_is_negative_in_payables(office, books):
    invoice = books.invoice(books.delivered(10, "80.00"), issue_date=date(2026, 4, 3))
    books.pay(invoice, 800, paid_on=date(2026, 3, 25))

    days = ["2026-03-24", "2026-03-31", "2026-04-03"]
    reports = Reports(office)
    assert [reports.total("payables", "owed", as_of=day) for day in days] == [0, -800, 0]


@pytest.mark.parametrize("is_bulk", [False, True])
def test_a_page_asks_about_a_payment_in_2062(books, clerk, is_bulk):
    invoice = books.invoice(books.delivered())
    form = tick(clerk, invoice).form() if is_bulk else clerk.get(invoice).form_to("pay")

    page = form.send(paid_on="2062-03-01")
    assert "more than a year ahead" in page.text
    assert not Payment.objects.exists()

    page.form().send()
    assert Payment.objects.get().paid_on == date(2062, 3, 1)


def test_an_invoice_that_a_credit_note_alone_settled_is_credited(books, clerk):
    order = books.delivered()
    invoice = books.invoice(order)
    books.credit(order, 10, against=invoice)

    assert clerk.get(invoice).texts("h1") == ["Invoice INV-1 Credited"]
    assert [row["Status"] for row in exported(clerk, "/invoices/")] == ["Credit used", "Credited"]


def test_the_payments_export_adds_up(office, books, clerk):
    order = books.delivered()
    invoice = books.invoice(order)
    reverse_payment(books.pay(invoice, 50).pk, actor=office.clerk, reason="Twice")
    books.pay(invoice, 100)
    note = books.credit(order, 3, against=invoice)
    reverse_payment(books.pay(note, 10).pk, actor=office.clerk, reason="It bounced")
    books.pay(note, 30)

    rows = exported(clerk, "/payments/")
    assert [Decimal(row["Amount"]) for row in rows] == [-30, -10, 10, 100, 50, -50]
    assert sum(Decimal(row["Money paid"]) for row in rows) == 70


def test_a_rate_that_came_late_is_applied_on_the_record(office, books, clerk):
    today = office.company.today()
    office.cost_center("LAB")
    fields = {"vendor": office.vendor.code, "currency": "EUR", "issue_date": today}
    invoice = books.accept(books.invoice(None, lines=[extra(100)], cost_center="LAB", **fields))
    note = books.credit(None, against=invoice, lines=[extra(10)], **fields)
    add_budget(office, 1000)
    api, reports = Api(office.key(office.clerk)), Reports(office)
    route = invoice_url(invoice, "apply-rate/")
    assert refusal(api.post(route)) == (409, "no_rate")

    office.exchange_rate("EUR", "1.20")
    assert reports.total("spend", "spend") == 0
    assert refusal(Api(office.key(office.buyer)).post(route)) == (403, "missing_role")
    assert "applied the exchange rate 1.2" in clerk.get(invoice).form_to("rate").send().text

    assert reports.total("spend", "spend") == reports.total("budgets", "spent") == 108
    assert ok(api.get(invoice_url(note)))["exchange_rate"] == "1.2"
    assert refusal(api.post(route)) == (409, "wrong_status")
