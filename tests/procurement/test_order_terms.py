"""The advance that an order agrees to, and when its invoices fall due."""

from decimal import Decimal

import pytest

from procurement.printing.sheet import sheet_of
from procurement.queries.documents import order_ubl
from procurement.services.drafts import copy_order
from procurement.services.submission import approve_order
from tests.support.api import Api, ok, problems, url
from tests.support.concur import Concur, message
from tests.support.office import fresh, line
from vendors.models import VendorAddress


def printed(order):
    return {fact.label: fact.value for fact in sheet_of(fresh(order)).facts}


def test_the_advance_is_a_part_of_the_total_with_tax(office):
    office.tax_code("VAT", VAT=20)
    order = office.submitted(line(10, "100.00", tax_code="VAT"), advance_percent=Decimal(30))

    assert order.agreed_advance == Decimal("360.00")
    assert printed(order)["Advance"] == "30% (USD 360.00)"
    assert copy_order(order.pk, actor=office.buyer).advance_percent == 30


def test_the_advance_is_rounded_and_is_nothing_unless_agreed(office):
    assert office.draft(line(1, "0.05"), advance_percent=Decimal(50)).agreed_advance == Decimal(
        "0.03"
    )
    assert office.draft().agreed_advance == 0
    assert "Advance" not in printed(office.draft())


@pytest.mark.parametrize(
    ("before", "after", "waits"),
    [(None, 30, True), (30, 31, True), (30, 20, False), (30, None, False)],
)
def test_only_a_higher_advance_needs_approval(office, books, before, after, waits):
    order = office.submitted(advance_percent=before and Decimal(before))
    office.rule(0)

    order = books.amend(order, advance_percent=after and Decimal(after))

    assert order.advance_percent == (before if waits else after)
    if waits:
        assert approve_order(order.pk, actor=office.approver).advance_percent == after
    assert "dvance" in sheet_of(fresh(order)).before_lines[0].value


def test_the_form_takes_an_advance_and_the_end_of_the_month(office, visit):
    order = office.draft(line(10, "100.00"))
    form = visit(office.buyer).get(f"/orders/{order.pk}/edit/").form()
    lines = f'[{{"id": "{order.line_list[0].pk}", "quantity": "10", "unit_price": "100"}}]'

    page = form.send(advance_percent="25", payment_days_from="end_of_month", lines=lines)

    assert "25% (USD 250.00)" in page.text
    assert fresh(order).payment_days_from == "end_of_month"


def test_the_api_takes_them_too(office):
    api, order = Api(office.key(office.buyer)), office.draft(payment_days_from="end_of_month")

    answer = ok(api.patch(url(order), {"advance_percent": "25", "payment_days_from": ""}))

    assert (answer["agreed_advance"], answer["payment_days_from"]) == ("2.50", "invoice_date")
    assert api.rows("purchase-orders/")[0]["agreed_advance"] == "2.50"
    assert list(problems(api.patch(url(order), {"advance_percent": "101"}))) == ["/advance_percent"]


def figures(order):
    order = fresh(order)
    return order.payment_days, order.payment_days_from, order.early_discount_percent


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({}, (30, "invoice_date", 2)),
        ({"payment_terms": "Net 45"}, (45, "invoice_date", None)),
        ({"payment_terms": "End of next month"}, (0, "end_of_next_month", None)),
        ({"payment_terms": "Net 45", "payment_days": 50}, (50, "invoice_date", None)),
        ({"payment_terms": "As per contract"}, (None, "invoice_date", None)),
        ({"payment_terms": "As per contract", "payment_days": 30}, (30, "invoice_date", None)),
    ],
)
def test_words_become_figures_on_a_new_order_and_in_an_amendment(office, books, given, expected):
    office.vendor = office.add_vendor("ACME", payment_terms="2/10 net 30")

    assert figures(office.draft(**given)) == expected
    assert figures(books.amend(books.order(), title="Changed", **given)) == expected


def test_the_end_of_the_month_and_the_advance_are_in_the_pdf_and_the_ubl(office):
    office.configure(peppol_id="0088:7300010000001")
    office.vendor = office.add_vendor("ACME", country="US", peppol_id="0088:7300010000001")
    terms = {"payment_days": 30, "payment_days_from": "end_of_month"}
    order = office.submitted(advance_percent=Decimal(30), **terms)

    assert printed(order)["Payment terms"] == "30 days after the end of the month"
    assert b"end of the month; Advance: 30% (USD 3.00)" in order_ubl(fresh(order)).read()


def test_the_form_shows_what_was_understood(office, visit):
    buyer = visit(office.buyer)
    values = buyer.get("/orders/new/").form().values

    def shown(words):
        data = {**values, "lines": "[]", "payment_terms": words}
        return buyer.post("/orders/new/preview/", data).response.json()["terms"]

    assert "Net 30 days; 2% off within 10 days" in shown("2/10 net 30")
    assert "No due date could be read" in shown("When the ship comes in")


def test_days_in_the_concur_format_count_from_the_invoice(office):
    address = VendorAddress(code="MAIN", line1="1 Works Lane", city="Akron", country="US")
    office.add_vendor("ACME", [address], payment_days=30, payment_days_from="end_of_month")
    erp = Concur(office.key(office.buyer))

    erp.save(message(PaymentTerms=None))
    assert erp.order()["PaymentTerms"] == "30 days after the end of the month"

    erp.save(message(PaymentTerms="30"))
    assert erp.order()["PaymentTerms"] == "30"
