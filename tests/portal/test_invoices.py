"""Invoices that come through the link, and what the supplier learns of them."""

import pytest

from foundation.audit.queries import history_of
from invoices.models import Invoice
from invoices.queries.invoices import inbox
from portal import limits
from tests.support.books import billing, counters, current
from tests.support.einvoices import item, party, pdf, ubl, upload
from tests.support.office import run_jobs
from vendors.services import save_vendor

pytestmark = pytest.mark.usefixtures("verified_afterwards")


@pytest.fixture
def send(supplier, link):
    def send_file(content, name="invoice.xml"):
        return supplier.get(link).form_to("invoice").send(file=upload(content, name))

    return send_file


def shown(page):
    return list(zip(page.texts("#invoices li strong"), page.texts("#invoices .badge"), strict=True))


def test_an_e_invoice_is_followed_from_its_check_to_its_payment(books, order, link, supplier, send):
    page = send(ubl(item(10, line=1), order=order.number))
    invoice = Invoice.objects.get()

    assert shown(page) == [("Invoice A-1", "Being checked")]
    assert invoice.discrepancies[0].message not in page.text
    first = history_of(invoice).first()
    assert (first.author, first.door) == ("Acme Supplies (link 1)", "supplier")

    books.receive(order)
    run_jobs()
    assert shown(supplier.get(link)) == [("Invoice A-1", "Approved for payment")]
    books.pay(current(invoice), 40)
    assert shown(supplier.get(link)) == [("Invoice A-1", "Partly paid")]
    books.pay(current(invoice), 60)
    assert shown(supplier.get(link)) == [("Invoice A-1", "Paid")]


def test_a_plain_pdf_waits_in_the_inbox_once_however_often_it_is_sent(order, send):
    send(pdf(), "march.pdf")
    page = send(pdf(), "march.pdf")

    (invoice,) = inbox(Invoice.objects.all())
    assert (invoice.vendor, invoice.source) == (order.vendor, "supplier")
    assert shown(page) == [("march.pdf", "Received")]
    assert "We have your invoice" in page.text


@pytest.mark.parametrize("where", ["document", "line"])
def test_a_link_never_bills_another_order(books, order, send, where):
    books.receive(order)
    other = books.delivered()

    if where == "document":
        send(ubl(item(10, line=1), order=other.number))
    else:
        send(ubl(item(10, line=1, order=other.number)))

    (invoice,) = inbox(Invoice.objects.all())
    assert [each.order for each in invoice.link_list] == [order]
    assert counters(order) == counters(other) == (10, 0)


@pytest.mark.parametrize("known_id", ["", "DE811569869"])
def test_a_link_never_bills_in_another_vendors_name(office, books, order, send, known_id):
    rival = office.add_vendor("RIVAL", tax_id="DE136695976")
    office.vendor.tax_id = known_id
    save_vendor(office.vendor, actor=office.buyer)
    books.receive(order)

    send(ubl(item(10, line=1), seller=party("RIVAL", rival.tax_id)))

    invoice = Invoice.objects.get()
    assert (invoice.vendor, invoice.is_held) == (
        (None, True) if known_id else (order.vendor, False)
    )


def test_a_credit_note_does_not_reach_other_orders_through_the_invoice_it_corrects(
    books, order, send
):
    books.receive(order)
    other = books.delivered()
    lines = [billing(each.line_list[0], 10) for each in (order, other)]
    books.invoice(None, orders=[order.pk, other.pk], lines=lines, number="BOTH")

    page = send(ubl(item(1, line=1), root="CreditNote", number="C-1", corrects="BOTH"))

    assert [each.order for each in Invoice.objects.get(number="C-1").link_list] == [order]
    assert counters(other) == (10, 10)
    assert "Invoice BOTH" in page.text
    assert "200.00" not in page.text


def test_only_this_orders_and_this_vendors_invoices_show(office, books, order, send):
    books.invoice(books.delivered(), number="OTHER-ORDER")
    books.invoice(order, 1, number="OTHER-VENDOR", vendor=office.add_vendor("RIVAL").code)
    books.void(books.invoice(order, 1, number="SLIP"))
    send(ubl(item(1, line=1), number="WRONG"))
    books.void(Invoice.objects.get(number="WRONG"))

    page = send(ubl(number="other order"))

    assert shown(page) == [("Invoice WRONG", "Not accepted")]
    assert "We have this invoice already" in page.text
    assert "OTHER" not in page.text
    assert "A mistake" not in page.text


@pytest.mark.parametrize(
    "content, advice",
    [
        (b"", "empty"),
        (b"Dear customer", "Send a PDF, or an e-invoice"),
        (ubl(day="yesterday"), "Correct it, and send it again"),
    ],
    ids=["empty", "text", "faulty"],
)
def test_a_bad_file_is_refused_with_advice(send, content, advice):
    page = send(content)

    assert page.status == 400
    assert advice in page.texts("[role=alert]")[0]
    assert not Invoice.objects.exists()


def test_uploads_are_capped_in_size_number_and_rate(send, monkeypatch):
    monkeypatch.setattr(limits, "MAX_INVOICES", 1)
    monkeypatch.setitem(limits.RATES, "uploads", "3/day")

    assert send(b"x" * (limits.MAX_UPLOAD_BYTES + 10_000)).status == 413
    assert send(ubl(number="A-1")).status == 200
    assert "takes no more invoices" in send(ubl(number="A-2")).text
    assert send(ubl(number="A-3")).status == 429
    assert Invoice.objects.count() == 1
