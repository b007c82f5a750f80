"""Entering and correcting invoices, with the form sent as the page drew it."""

import json
from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from invoices.models import Invoice
from tests.support.books import billing, charge, codes, current
from tests.support.office import line


@pytest.fixture
def clerk(office, visit):
    return visit(office.clerk)


def rows_of(form):
    return json.loads(form["lines"])


def with_first_row(form, **boxes):
    first, *others = rows_of(form)
    return json.dumps([first | boxes, *others])


def preview(form, **typed):
    url = form.action.partition("?")[0] + "preview/"
    return form.visitor.client.post(url, form.values | typed).json()


def test_an_order_fills_in_what_was_received_and_its_shipping(office, books, clerk):
    order = office.submitted(line(10), line(5), shipping_cost=Decimal(7))
    books.receive(order, 6)

    form = clerk.get(order).follow("Enter invoice").form()
    assert [(row.get("quantity"), row.get("net")) for row in rows_of(form)] == [
        ("6", None),
        ("", None),
        (None, "7.00"),
    ]

    assert "Invoice A-1 is saved, and matches." in form.send(number="A-1").text
    assert Invoice.objects.get().total == Decimal("67.00")


def test_an_untouched_price_is_its_part_of_the_orders_line(books, clerk):
    order = books.delivered(3, "10.00", discount_amount=Decimal(20))
    for day in (1, 2, 3):
        form = clerk.get(order).follow("Enter invoice").form()
        lines = with_first_row(form, quantity="1")
        form.send(number=f"A-{day}", issue_date=f"2026-03-0{day}", lines=lines)

    totals = sorted(each.total for each in Invoice.objects.filter(is_counted=True))
    assert totals == [Decimal("3.33"), Decimal("3.33"), Decimal("3.34")]


def test_a_form_sent_twice_gives_one_invoice_with_its_pdf(books, clerk):
    form = clerk.get(books.delivered()).follow("Enter invoice").form()
    for _ in range(2):
        page = form.send(number="A-1", attachment=SimpleUploadedFile("bill.pdf", b"%PDF-1.7"))

    assert page.path == Invoice.objects.get().get_absolute_url()
    assert len(page.texts(".attachment")) == 1
    assert page.follow("bill.pdf").content == b"%PDF-1.7"


def test_errors_are_all_named_and_keep_what_was_typed(books, clerk):
    form = clerk.get(books.delivered()).follow("Enter invoice").form()
    page = form.send(total="1O0", comment="By post", lines=with_first_row(form, unit_price="ten"))

    assert page.texts("[role=alert] li") == [
        "Number: This field is required.",
        "Stated total: Enter a number.",
        "Line 1, unit price: Enter a number.",
    ]
    again = page.form()
    assert (again["total"], again["comment"], again["orders"]) == ("1O0", "By post", form["orders"])
    assert rows_of(again)[0]["unit_price"] == "ten"
    assert not Invoice.objects.exists()


@pytest.mark.parametrize(
    "typed",
    [
        {"lines": "{"},
        {"lines": "[]"},
        {"lines": '[{"quantity": 1}]'},
        {"lines": '[{"order_line": "x", "quantity": "1"}]'},
        {"lines": '[{"net": "1", "kind": "gift", "tax_code": "=NOPE"}]'},
        {"orders": "x"},
        {"credits": "x"},
        {"kind": "x"},
        {"vendor": "Nobody"},
        {"issue_date": "soon"},
    ],
    ids=str,
)
def test_unreadable_input_is_refused_and_stores_nothing(books, clerk, typed):
    form = clerk.get(books.delivered()).follow("Enter invoice").form()

    assert "verdict" in preview(form, **typed)
    assert form.send(typed, number="A-1").status == 400
    assert not Invoice.objects.exists()


def test_a_duplicate_is_pointed_out_while_typing_and_refused_at_its_number(books, clerk):
    order = books.delivered()
    books.invoice(order, 4, number="A-1")
    form = clerk.get(order).follow("Enter invoice").form()
    typed = {"number": "a 1", "issue_date": "2026-05-01"}

    assert "Entered already" in preview(form, **typed)["verdict"]
    (error,) = form.send(typed).texts("[role=alert] li")
    assert error.startswith("Number: Invoice A-1 from Acme Supplies")


def test_the_preview_prices_and_matches_before_the_number_is_typed(books, clerk):
    order = books.order(10, "25.00")
    books.receive(order, 10)
    form = clerk.get(order).follow("Enter invoice").form()

    answer = preview(form, lines=with_first_row(form, quantity="12"))
    assert "USD 300.00" in answer["totals"]
    assert answer["marks"] == [[0, "Line 1 bills 12; 10 were received. 50.00 too much."]]
    assert not Invoice.objects.exists()


def test_only_the_vendors_other_issued_orders_are_offered(office, books, clerk):
    first, second = books.delivered(), books.delivered()
    office.draft(), office.submitted(vendor=office.add_vendor("OTHER").code)

    form = clerk.get(first).follow("Enter invoice").form()
    assert [each["number"] for each in preview(form)["orders"]] == [second.number]


def test_an_invoice_with_no_order_is_held(office, clerk):
    form = clerk.get(office.vendor).follow("Enter invoice").form()
    page = form.send(number="A-1", lines=with_first_row(form, description="Repair", net="80"))

    assert "It names no purchase order." in page.text
    assert Invoice.objects.get().vendor == office.vendor


def test_six_hundred_lines_are_entered_at_once(office, books, clerk):
    order = office.submitted(*(line(2, "1.00") for _ in range(600)))
    books.receive(order)

    clerk.get("/invoices/new/", order=order.pk).form().send(number="A-1")
    invoice = Invoice.objects.get()
    assert (invoice.total, invoice.lines.count(), invoice.is_counted) == (1200, 600, True)


def test_a_slip_is_corrected_and_the_totals_follow(office, books, clerk):
    office.tax_code("VAT", VAT=20)
    order = books.order(tax_code="VAT")
    books.receive(order, 6)
    invoice = books.invoice(order, 9, custom_attributes={"batch": "7"})

    form = clerk.get(invoice).follow("Correct").form()
    assert "unit_price" not in rows_of(form)[0]
    lines = with_first_row(form, quantity="6")
    assert "It matches" in preview(form, lines=lines)["verdict"]

    form.send(lines=lines, attachment=SimpleUploadedFile("bill.pdf", b"%PDF"))
    invoice = current(invoice)
    assert (invoice.is_counted, invoice.total) == (True, Decimal("72.00"))
    assert invoice.custom_attributes == {"batch": "7"}
    assert "bill.pdf" in clerk.get(invoice).text


def test_a_correction_keeps_every_figure_that_was_not_touched(office, books, clerk):
    office.tax_code("VAT", VAT=20), office.tax_code("LOW", VAT=5)
    order = books.delivered(tax_code="VAT")
    lines = [
        billing(order.line_list[0], 4, "12.50", discount_percent=Decimal(10), tax_code="LOW"),
        billing(order.line_list[0], 3, "11.00", discount_amount=Decimal(1), tax_code=None),
        charge("9.99"),
    ]
    stated = {"tax": Decimal("2.26"), "total": Decimal(95), "due_date": date(2026, 9, 9)}
    before = books.invoice(order, lines=lines, bank_accounts=["12345678"], **stated)

    assert clerk.get(before).follow("Correct").form().send(comment="Asked").status == 200

    after = current(before)
    assert after.comment == "Asked"
    for name in ("subtotal", "tax", "total", "due_date", "bank_accounts"):
        assert getattr(after, name) == getattr(before, name)
    assert [(each.net, each.tax) for each in after.line_list] == [
        (each.net, each.tax) for each in before.line_list
    ]
    assert codes(after) == [each.code for each in before.discrepancies]


def test_a_credit_note_starts_from_what_went_back(books, clerk):
    order = books.delivered()
    invoice = books.invoice(order)
    books.send_back(order, 3)

    page = clerk.get(invoice).follow("Enter credit note").form().send(number="C-1")
    assert page.texts("h1") == ["Credit note C-1 Credit used"]
    assert current(invoice).outstanding == 70


def test_only_payables_get_the_form(office, books, visit):
    order, buyer = books.delivered(), visit(office.buyer)

    assert "Enter invoice" not in buyer.get(order).text
    assert buyer.get("/invoices/new/", order=order.pk).status == 403
    assert buyer.post("/invoices/new/preview/").status == 403


def test_an_invoice_stays_with_its_company_when_its_order_is_taken_off(office, clerk):
    other = office.add_company("ZETA")
    form = clerk.get(office.submitted(company="ZETA")).follow("Enter invoice").form()

    form.send(number="A-1", orders=None, lines='[{"description": "Repair", "net": "80"}]')
    assert Invoice.objects.get().company == other
