import csv
import io
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.http import QueryDict
from django.test.utils import CaptureQueriesContext
from python_calamine import CalamineWorkbook

from invoices.models import Invoice
from organization.roles import Role
from reports.catalog import REPORTS, SPEND
from reports.forms import ReportForm
from reports.results import run
from tests.support.api import Api, problems, refusal
from tests.support.books import extra
from tests.support.budgets import add_budget
from tests.support.office import line
from tests.support.reports import YEAR, Reports, shared

JAN_10, MAR_10 = date(2025, 1, 10), date(2025, 3, 10)
ON_ORDERS = {"commitments", "late-deliveries"}


def bill(books, net, vendor="ACME", **fields):
    fields = {"issue_date": JAN_10, "lines": [extra(net)], **fields}
    return books.invoice(None, vendor=vendor, **fields)


@pytest.fixture
def spending(office, books):
    office.add_vendor("NORD", name="=Nord <b>& Co</b>")
    books.accept(bill(books, "1200.50", office.vendor.code, number="A-1"))
    books.accept(bill(books, 300, "NORD", number="N-1", issue_date=MAR_10))
    books.accept(bill(books, 500, number="A-YEN", currency="JPY"))
    bill(books, 77, number="A-HELD")


def test_a_figure_leads_to_its_documents_and_on_to_each(office, spending, visit):
    page = visit(office.buyer).get("/").follow("Reports").follow("Spend").visitor
    page = page.get("/reports/spend/", **YEAR)
    assert page.texts("tfoot tr") == [
        "Total 1,500.50 77.00",
        "In JPY, without an exchange rate 500 –",
    ]

    held = page.follow("77.00")
    assert held.texts("tbody th a") == ["A-HELD"]
    assert held.follow("A-HELD").path == Invoice.objects.get(number="A-HELD").get_absolute_url()
    assert page.follow("1,200.50").texts("tbody th a") == ["A-1"]
    assert page.follow("In JPY").texts("tbody th a") == ["A-YEN"]


def test_the_chart_names_each_bar_and_shows_a_month_without_spend(office, spending, visit):
    page = visit(office.buyer).get("/reports/spend/", by="month", **YEAR)

    assert page.texts(".chart title") == [
        *("January 2025: 1,200.50", "February 2025: –", "March 2025: 300.00")
    ]
    assert [bar.get("width") for bar in page.html.cssselect(".bar")] == [
        "100.00%",
        "0.00%",
        "24.99%",
    ]
    assert not page.html.cssselect("[style], style, script:not([src])")
    assert page.follow("March 2025").texts("tbody th a") == ["N-1"]


def test_filters_stay_when_the_grouping_changes(office, spending, visit):
    page = visit(office.buyer).get("/reports/spend/", vendor="nord", **YEAR).follow("Month")

    assert page.texts("tbody tr") == ["March 2025 300.00 –"]
    assert page.form("form.report-filters")["vendor"] == "NORD"


def test_exports_have_every_row_and_what_lacks_a_rate(office, spending, visit, reports):
    text = visit(office.buyer).get("/reports/spend/", **YEAR).follow("CSV").content
    assert list(csv.reader(io.StringIO(text.decode("utf-8-sig")))) == [
        ["Code", "Vendor", "Currency", "Spend", "Held, not counted"],
        ["ACME", "Acme Supplies", "USD", "1200.5", "77"],
        ["NORD", "'=Nord <b>& Co</b>", "USD", "300", "0"],
        ["", "Without an exchange rate", "JPY", "500", "0"],
    ]

    file = reports.api.get("reports/spend/documents/?since=2025-01-01&export=xlsx").getvalue()
    rows = CalamineWorkbook.from_filelike(io.BytesIO(file)).get_sheet_by_index(0).to_python()
    assert rows[1] == ["A-1", "Acme Supplies", "Invoice", JAN_10, "USD", 1200.5, 0]
    assert len(rows) == 5


def test_the_api_pages_its_rows_under_one_total(spending, reports):
    first = reports.read("spend/documents", page_size=2, **YEAR)
    second = reports.api.read(first["next"])

    assert [row["number"] for row in first["results"] + second["results"]] == [
        "A-1",
        "N-1",
        "A-HELD",
    ]
    assert (second["total"], second["next"]) == (first["total"], None)
    assert reports.api.read(first["results"][0]["url"])["subtotal"] == "1200.50"


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("since=2025-02-30&vendor=NOBODY", {"/since": "invalid", "/vendor": "unknown"}),
        ("since=2025-02-01&until=2025-01-01", {"/since": "invalid"}),
        ("until=9999-12-31&by=color", {"/until": "max_value", "/by": "invalid_choice"}),
        ("by=month&row=9999-12&figure=all", {"/row": "max_value", "/figure": "invalid_choice"}),
        ("row=12&without_rate=ABC", {"/row": "invalid", "/without_rate": "unknown_currency"}),
        ("sku=%00&company=X", {"/sku": "null_characters_not_allowed", "/company": "unknown"}),
    ],
)
def test_a_filter_that_cannot_be_read_is_refused(office, reports, visit, query, expected):
    assert problems(reports.api.get(f"reports/spend/documents/?{query}")) == expected

    page = visit(office.buyer).get(f"/reports/spend/documents/?{query}")
    # No page gets to see a NUL.
    assert ("has a NUL" if "%00" in query else "A filter could not be read.") in page.text
    assert page.status == 400
    assert not page.html.cssselect("table")


def test_the_api_refuses_a_filter_that_the_report_does_not_have(reports):
    assert problems(reports.api.get("reports/payables/?sku=BOLT&page=0")) == {
        "/sku": "unknown_parameter",
        "/page": "min_value",
    }


def test_each_role_opens_only_the_reports_on_what_it_may_see(office, visit):
    everything = {report.slug for report in REPORTS}
    for role in Role.values:
        actor = office.user(f"only-{role}", role)
        visitor, api = visit(actor), Api(office.key(actor))
        allowed = {"requester": set(), "receiver": ON_ORDERS}.get(role, everything)

        for slug in everything:
            path, status = f"reports/{slug}/documents/", 200 if slug in allowed else 403
            assert (visitor.get(f"/{path}").status, api.get(path).status_code) == (status, status)
        assert len(visitor.get("/reports/").texts(".report-list h2")) == len(allowed)


def test_a_key_for_orders_does_not_read_invoices_through_a_report(office):
    api = Api(office.key(office.auditor, "orders:read"))

    assert api.get("reports/commitments/").status_code == 200
    assert refusal(api.get("reports/spend/")) == (403, "missing_scope")
    assert refusal(Api(None).get("reports/spend/")) == (401, "key_required")


def busy(office, books, **fields):
    """An order that shows in every report."""
    today = office.company.today()
    order = office.submitted(
        line(10, allocations=shared(LAB=50)),
        order_date=today.replace(year=today.year - 1, day=1),
        delivery_date=today.replace(year=today.year - 1, day=2),
        **fields,
    )
    books.receive(order, 5)
    books.invoice(order, 2, "9.00", issue_date=today)


def test_a_report_is_for_one_company_and_only_for_ones_own(office, books, reports, visit):
    add_budget(office, 1000)
    other = office.add_company("EU", "EUR")
    busy(office, books)
    limited = office.user("eu", "auditor", companies=[other])
    theirs, home = Reports(office, limited), office.company.code

    for report in REPORTS:
        path = f"{report.slug}/documents"
        assert reports.read(path, company=home)["count"]
        assert reports.read(path, company="EU")["count"] == 0
        assert (theirs.read(path)["currency"], theirs.read(path)["count"]) == ("EUR", 0)
        assert problems(theirs.api.get(f"reports/{path}/?company={home}")) == {
            "/company": "unknown"
        }
        assert not visit(limited).get(f"/reports/{path}/", company=home).html.cssselect("table")
    assert problems(reports.api.get("reports/spend/")) == {"/company": "required"}


def test_more_documents_take_no_more_queries(office, books, visit):
    add_budget(office, 1000)
    office.exchange_rate("EUR", "1.1")
    visitor = visit(office.auditor)

    def queries_after(*vendors):
        for code in vendors:
            for currency in ("USD", "EUR"):
                busy(
                    office, books, vendor=office.add_vendor(code + currency).code, currency=currency
                )

        counts = {}
        for report, below in ((each, below) for each in REPORTS for below in ("", "documents/")):
            for by in report.groupings:
                with CaptureQueriesContext(connection) as queries:
                    assert visitor.get(f"/reports/{report.slug}/{below}", by=by.name).texts(
                        "tbody tr"
                    )
                counts[report.slug, below, by.name] = len(queries)
        return counts

    assert queries_after("A") == queries_after("B", "C")


@pytest.mark.django_db(transaction=True)
def test_a_report_neither_sees_nor_delays_what_is_entered_while_it_runs(office, books):
    books.accept(bill(books, 10, office.vendor.code))

    def enter():
        books.accept(bill(books, 5))
        connection.close()

    def interrupted(scope):
        yield from SPEND.source(scope)
        with ThreadPoolExecutor() as pool:
            pool.submit(enter).result()
        yield from SPEND.source(scope)

    def total(report):
        query = QueryDict("since=2025-01-01")
        form = ReportForm(report, query, actor=office.auditor, lists_documents=False)
        assert form.is_valid()
        return run(form.question()).total.values["spend"]

    assert total(replace(SPEND, source=interrupted)) == 2 * Decimal(10)
    assert total(SPEND) == 15
