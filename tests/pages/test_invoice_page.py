"""An invoice's page, and the lists and queues that lead to it."""

import csv
from datetime import date
from decimal import Decimal
from io import StringIO

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from invoices.models import Payment
from tests.support.books import current
from tests.support.office import line, run_jobs


@pytest.fixture
def clerk(office, visit):
    return visit(office.clerk)


def side_by_side(page):
    """Ordered, received, invoiced before and invoiced now."""
    return [text.split()[0] for text in page.texts(".compared td.number")[:4]]


def highlighted(page):
    return page.texts(".page-head .primary")


def numbers(page):
    return page.texts("tbody .tick + td")


def test_a_discrepancy_is_marked_at_its_line_with_its_size(books, clerk):
    order = books.order(10, "25.00")
    books.receive(order, 10)
    page = clerk.get(books.invoice(order, 12))

    sentence = "Line 1 bills 12; 10 were received. 50.00 too much."
    assert side_by_side(page) == ["10", "10", "0", "12"]
    assert page.texts(".marks li") == [f"Quantity {sentence} USD 50.00"]
    assert page.texts("#sentences") == [f"Invoice INV-1, 2 Jan 2026 ({order}) {sentence}"]


def test_invoiced_before_follows_the_order_of_release(books, clerk):
    order = books.order(10)
    books.receive(order, 3)
    waited, passed = books.invoice(order, 5), books.invoice(order, 3)
    books.receive(order, 7)
    run_jobs()
    last = books.invoice(order, 2)

    assert side_by_side(clerk.get(passed)) == ["10", "10", "0", "3"]
    assert side_by_side(clerk.get(waited)) == ["10", "10", "3", "5"]
    assert side_by_side(clerk.get(last)) == ["10", "10", "8", "2"]


def test_whoever_entered_it_is_told_why_they_cannot_accept_it(office, books, visit, clerk):
    invoice = books.invoice(books.delivered(), 10, "11.00")

    own = clerk.get(invoice)
    assert not own.has_form_to("accept")
    assert not own.has_form_to("pay")
    assert "someone else in payables must accept it" in own.texts("#blockers")[0]

    other = visit(office.second_clerk).get(invoice)
    assert highlighted(other) == ["Accept"]
    assert other.form_to("accept").send(reason="").status == 400
    accepted = other.form_to("accept").send(reason="Agreed by phone")
    assert highlighted(accepted) == ["Record payment"]
    assert "Agreed by phone" in accepted.texts("#discrepancies")[0]


def test_an_acceptance_is_rejected_withdrawn_and_at_last_approved(office, books, visit):
    invoice = books.invoice(books.delivered(), 10, "15.00")
    office.rule(10)
    second, approver = visit(office.second_clerk), visit(office.approver)

    def accept():
        return second.get(invoice).form_to("accept").send(reason="Agreed")

    assert "No order covers USD 50.00 of it" in second.get(invoice).text
    accept()
    approver.get(invoice).form_to("reject").send(reason="Too dear")
    accept().form_to("withdraw").send()
    accept()

    approver.get("/").follow("INV-1").form_to("approve").send()
    page = approver.get(invoice)
    assert current(invoice).match_status == "accepted"
    for words in ("rejected the acceptance", "withdrew the acceptance", "approved it"):
        assert words in page.texts("#timeline")[0]


def test_a_payment_is_prefilled_with_the_discount_and_recorded_once(office, books, clerk):
    account = books.bank_account("DE89370400440532013000")
    order = office.submitted(line(10), early_discount_percent=Decimal(2), early_discount_days=10)
    books.receive(order)
    invoice = books.invoice(order, issue_date=office.company.today())

    form = clerk.get(invoice).form_to("pay")
    assert (form["amount"], form["discount"]) == ("98.00", "2.00")
    form.send()
    page = form.send()

    assert page.texts("h1") == ["Invoice INV-1 Paid"]
    assert Payment.objects.get().bank_account == account
    assert "recorded a payment that settles USD 100.00" in page.text


def test_too_large_a_payment_is_refused_at_its_amount(books, clerk):
    page = clerk.get(books.invoice(books.delivered())).form_to("pay").send(amount="120")

    (error,) = page.texts("[role=alert] li")
    assert "USD 20.00 too much" in error
    assert page.form()["amount"] == "120"


def test_what_went_back_is_withheld(books, clerk):
    order = books.delivered()
    invoice = books.invoice(order)
    books.send_back(order, 3)

    page = clerk.get(invoice)
    assert "USD 30.00 is withheld" in page.text
    page = page.form_to("pay").send()
    assert current(invoice).outstanding == 30
    assert not page.has_form_to("pay")
    assert highlighted(page) == ["Enter credit note"]


def test_a_credit_is_partly_refunded_and_the_rest_applied(books, clerk):
    order = books.delivered()
    books.pay(books.invoice(order), 100)
    books.send_back(order, 3)
    credit, later = books.credit(order), books.invoice(books.delivered())

    page = clerk.get(credit).form_to("refund").send(amount="10")
    assert "recorded a refund of USD 10.00" in page.text
    form = page.form_to("apply")
    form.send()

    assert form.send().texts("h1") == ["Credit note INV-2 Credit used"]
    assert current(later).outstanding == 80
    for show, expected in {"payments": "INV-1", "refunds": "INV-2", "credits": "INV-3"}.items():
        assert numbers(clerk.get("/payments/", show=show)) == [expected]


def test_a_paid_invoice_is_voided_only_once_its_payment_is_reversed(books, clerk):
    invoice = books.invoice(books.delivered())
    books.pay(invoice, 100)

    page = clerk.get(invoice)
    assert "Reverse them first." in page.texts("#void-dialog")[0]
    assert not page.has_form_to("void")
    assert "Reverse them first." in clerk.get(f"{page.path}void/").form().send(reason="Slip").text
    page = clerk.get(invoice).follow("Reverse").form().send(reason="Wrong invoice")
    page = page.form_to("void").send(reason="Slip")

    assert page.texts("h1") == ["Invoice INV-1 Void"]
    assert highlighted(page) == []


def test_void_names_the_credit_note_that_stands_in_its_way(books, clerk):
    order = books.delivered()
    invoice = books.invoice(order)
    books.credit(order, 2, against=invoice, number="CN-1")

    assert "CN-1 corrects it. Void that first." in clerk.get(invoice).texts("#void-dialog")[0]


def test_each_person_sees_and_does_only_what_their_role_allows(office, books, visit):
    order = books.delivered()
    invoice = books.invoice(order)
    url = invoice.get_absolute_url()
    elsewhere = office.user("far", "payables", companies=[office.add_company("FAR")])

    assert visit(office.auditor).get(invoice).texts("main form") == []
    assert visit(office.buyer).post(f"{url}pay/").status == 403
    for stranger in (visit(office.receiver), visit(elsewhere)):
        assert stranger.get(invoice).status == 404
        assert stranger.get("/search/", q="INV-1").texts(".entries .key") == []
    assert visit(office.receiver).get(order).texts("#invoices") == []


def test_the_held_queue_is_oldest_first_with_reasons_and_leads_on(books, clerk):
    first, second = books.invoice(books.order(), 5), books.invoice(books.delivered(), 10, "12.00")
    books.invoice(books.delivered())

    queue = clerk.get("/invoices/", show="held")
    assert numbers(queue) == ["INV-1", "INV-2"]
    assert queue.texts("tbody .hint") == ["Not received", "Price"]
    assert clerk.get(first).follow("Next held").path == second.get_absolute_url()
    assert clerk.get(second).follow("Next held").path == first.get_absolute_url()


def test_chips_home_and_search_sort_invoices_by_what_they_need(books, clerk):
    order = books.delivered()
    books.invoice(order, 1, number="LATE", due_date=date(2020, 1, 1))
    books.invoice(order, 1, number="SOON", due_date=date(2199, 1, 1))
    books.void(books.invoice(order, 1, number="SLIP"))
    books.invoice(None, number="", source="file")

    expected = {
        "to_pay": ["LATE", "SOON"],
        "overdue": ["LATE"],
        "void": ["SLIP"],
        "inbox": ["(no number)"],
    }
    assert {show: numbers(clerk.get("/invoices/", show=show)) for show in expected} == expected
    assert numbers(clerk.get("/invoices/", order=order.pk, sort="number")) == [
        "LATE",
        "SLIP",
        "SOON",
    ]
    assert numbers(clerk.get("/invoices/", order="x")) == []
    assert clerk.get("/").texts("h2")[:3] == ["Inbox 1", "Overdue invoices 1", "To pay 1"]
    assert clerk.get("/search/", q="soon").texts(".entries .key") == ["SOON"]
    assert clerk.get("/").follow("(no number)").follow("Correct").status == 200


def test_an_export_counts_credit_notes_as_negative(books, clerk):
    order = books.delivered()
    books.credit(order, 2, against=books.invoice(order))

    def exported(url, column):
        text = clerk.get(url, export="csv").content.decode("utf-8-sig")
        return [row[column] for row in csv.DictReader(StringIO(text))]

    assert list(map(Decimal, exported("/invoices/", "Total"))) == [-20, 100]
    assert exported("/payments/", "Kind") == ["Credit applied"]


@pytest.mark.parametrize("url", ["/invoices/", "/payments/", "/"])
def test_a_list_takes_no_query_for_each_row(books, clerk, url):
    order = books.delivered()

    def count_after(more):
        for _ in range(more):
            books.pay(books.invoice(order, 1), 5)
        with CaptureQueriesContext(connection) as queries:
            assert clerk.get(url).status == 200
        return len(queries)

    assert count_after(1) == count_after(3)
