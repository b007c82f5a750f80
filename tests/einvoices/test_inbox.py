import json
from decimal import Decimal

import pytest

from invoices.models import Invoice
from tests.support.books import codes, current
from tests.support.einvoices import ACME_VAT, item, party, pdf, ubl, upload
from tests.support.office import line
from vendors.models import Vendor

pytestmark = pytest.mark.usefixtures("verified_afterwards")


@pytest.fixture
def clerk(office, visit):
    return visit(office.clerk)


def link_page(visitor, invoice):
    return visitor.get(f"/invoices/{invoice.pk}/link/")


def test_an_upload_of_many_has_a_result_for_each(acme, books, clerk):
    good = ubl(item(line=1), order=books.delivered().number)
    contents = [good, good, ubl(number="A-2"), b"Dear Sirs"]

    page = clerk.get("/invoices/").follow("Upload").form().send(uploads=[*map(upload, contents)])

    results = page.texts(".outcomes .badge")
    assert results == ["Matched", "Already taken in", "In the inbox", "Not taken in"]
    assert page.follow("Link the 1 in the inbox").texts("h1") == ["Invoice A-2"]


def test_an_upload_needs_a_file(clerk):
    assert "Choose at least one file" in clerk.get("/invoices/upload/").form().send().text


def test_a_clerk_confirms_the_suggestions_and_goes_on_to_the_next(office, books, arrives, clerk):
    books.delivered(3)
    order = office.submitted(line(10, description="Blue widget"), line(2, "4.00", "Bolt"))
    books.receive(order)
    invoice = arrives(ubl(item(2, "4.00", "Schraube"), item(name="Widget, blue")))
    following = arrives(ubl(number="A-2"))

    page = clerk.get("/invoices/", show="inbox").follow("Work through the inbox")
    assert page.texts(".suggested") == [
        "Suggested. Its name is similar.",
        "Same total",
        "Suggested: the same price.",
        "Suggested: similar words and the same price.",
    ]
    assert "Mühlweg 1" in page.texts(".original")[0]
    page = page.form().send(save="1")

    assert current(invoice).match_status == "matched"
    assert page.path == f"/invoices/{following.pk}/link/"


def test_lines_that_the_clerk_has_not_seen_are_shown_before_saving(acme, books, arrives, clerk):
    order = books.delivered(20)
    invoice = arrives(ubl())

    page = link_page(clerk, invoice).form().send(other_order=order.number, save="1")
    assert "Nothing is saved yet" in page.text
    assert current(invoice).link_list == []

    page.form().send(save="1")
    assert current(invoice).match_status == "matched"


def test_the_clerk_overrules_a_suggestion(acme, office, books, arrives, clerk):
    order = office.submitted(line(10), shipping_cost=Decimal(10))
    books.receive(order)
    invoice = arrives(ubl(item(1, name="Widget delivery"), item(name="Thing"), order=order.number))
    freight, goods = invoice.line_list

    choices = {f"line-{freight.pk}": "charge", f"line-{goods.pk}": order.line_list[0].pk}
    link_page(clerk, invoice).form().send(choices, save="1")

    assert codes(invoice) == []


def test_linking_finds_the_duplicate(office, books, arrives, clerk):
    books.invoice(books.delivered(), number="A-1")
    invoice = arrives(ubl())

    page = link_page(clerk, invoice).form().send(save="1")

    assert (page.status, current(invoice).vendor) == (400, None)
    assert "is entered already" in page.text


def test_an_unknown_order_number_is_pointed_at(acme, arrives, clerk):
    page = link_page(clerk, arrives(ubl())).form().send(other_order="PO-404", save="1")

    assert (page.status, page.texts("p.error")) == (400, ["Example Ltd has no such order."])


def test_a_credit_note_is_offered_the_invoice_that_it_names(office, books, arrives, clerk):
    corrected = books.invoice(books.delivered(), number="A-1")
    note = arrives(ubl(item(2), root="CreditNote", number="C-1", corrects="A-1"))

    link_page(clerk, note).form().send(save="1")

    assert (current(note).credits, codes(note)) == (corrected, [])


def test_the_clerk_is_warned_of_another_tax_id(acme, books, arrives, clerk):
    stranger = party("Acme Supplies", "DE999999995")
    invoice = arrives(ubl(order=books.delivered().number, seller=stranger))

    assert "Acme Supplies has another tax or Peppol ID" in link_page(clerk, invoice).text


def test_a_buyer_adds_the_vendor_from_the_document(office, arrives, visit, clerk):
    invoice = arrives(ubl())
    assert clerk.get(f"/invoices/{invoice.pk}/vendor/").status == 403

    visit(office.buyer).get(invoice).follow("Add the vendor").form().send()

    vendor = Vendor.objects.get(tax_id=ACME_VAT)
    assert (vendor.name, vendor.addresses.get().city) == ("Acme Supplies GmbH", "Köln")
    assert link_page(clerk, invoice).form()["vendor"] == vendor.code


def test_a_plain_pdf_opens_the_entry_form_beside_it(office, books, clerk):
    order = books.delivered()

    page = clerk.get("/invoices/upload/").form().send(uploads=upload(pdf(), "scan.html"))

    shown = clerk.get(page.html.cssselect(".original iframe")[0].get("src").partition("#")[0])
    assert shown.content == pdf()
    assert shown.response["Content-Type"] == "application/pdf"
    assert shown.response["X-Content-Type-Options"] == "nosniff"
    assert shown.response["X-Frame-Options"] == "SAMEORIGIN"

    rows = json.dumps([{"order_line": str(order.line_list[0].pk), "quantity": "10"}])
    assert not any(page.form().values.get("issue_date", []))
    page.form().send(number="7", issue_date="2026-03-02", orders=order.pk, lines=rows)
    assert Invoice.objects.get().match_status == "matched"


def test_originals_are_only_for_those_who_may_see_the_invoice(office, arrives, visit, clerk):
    invoice, xml_only = arrives(pdf()), arrives(ubl(item(name="<b>Widget</b>")))
    outsider = office.user("north", "payables", companies=[office.add_company("NORD")])

    for below in ("original/", "original/pdf/", "link/"):
        assert visit(outsider).get(f"/invoices/{invoice.pk}/{below}").status == 404
    assert clerk.get(f"/invoices/{xml_only.pk}/original/pdf/").status == 404
    assert "<b>Widget</b>" in visit(office.auditor).get(xml_only).follow("Original").text
