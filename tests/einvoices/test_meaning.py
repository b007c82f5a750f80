"""What a supplier's file means for paying: its type, its units and its terms."""

import json
import re
from datetime import date
from decimal import Decimal

import pytest

from invoices.models import Invoice
from invoices.outcomes import outcome_of
from invoices.queries.invoices import needs_linking
from invoices.reading.files import read_xml
from invoices.reading.types import TYPE_NAMES, TYPES, Meaning
from invoices.services.entry import add_invoice_note
from tests.support.books import codes, counters, current, reasons
from tests.support.einvoices import adjustment, item, pdf, tag, ubl, upload
from tests.support.office import line, refused
from tests.support.processes import CHECKOUT

pytestmark = pytest.mark.usefixtures("acme", "verified_afterwards")


def bills(order, quantity=10, price="10.00", *, unit="C62", rate=0, **more):
    return ubl(item(quantity, price, line=1, unit=unit, rate=rate), order=order.number, **more)


@pytest.mark.parametrize("number", ["R-1-K", "R-1"])
def test_a_corrected_invoice_waits_to_replace_the_original(books, arrives, number):
    order = books.delivered(20)
    original = arrives(bills(order, number="R-1"))
    corrected = arrives(bills(order, number=number, code="384", corrects="R-1"))

    assert (codes(corrected), corrected.replaces) == (["replacement"], original)
    assert books.replace(corrected).match_status == "matched"
    assert counters(order) == (20, 10)


def test_a_correction_that_comes_first_holds_the_original(books, arrives):
    order = books.delivered(20)
    corrected = arrives(bills(order, number="K", code="384", corrects="R-1"))
    assert reasons(corrected) == [
        ("replacement", "It replaces invoice R-1, which was not found.", None)
    ]

    books.accept(corrected)
    assert codes(arrives(bills(order, number="r 1", day="2026-03-01"))) == ["possible_duplicate"]


def test_a_file_sent_for_one_order_replaces_no_invoice_of_several(books, arrives):
    order = books.delivered()
    books.invoice(None, orders=[order.pk, books.delivered().pk], number="R-1")

    corrected = arrives(bills(order, number="K", code="384", corrects="R-1"), order_id=order.pk)
    assert (corrected.is_held, corrected.replaces) == (True, None)


def test_a_prepayment_invoice_is_an_advance(office, books, arrives):
    office.tax_code("VAT", VAT=20)
    order = office.submitted(line(10, 100, tax_code="VAT"), advance_percent=Decimal(30))

    advance = arrives(bills(order, 10, "30.00", rate=20, code="386"))
    assert (advance.is_advance, codes(advance), counters(order)) == (True, [], (0, 0))

    books.receive(order)
    final = arrives(bills(order, 10, "100.00", rate=20, number="A-2", prepaid="360"))
    assert (codes(final), advance.outstanding + final.outstanding) == ([], 1200)


@pytest.mark.parametrize("action", ["credits", "replaces"])
def test_what_follows_an_advance_keeps_the_suppliers_tax(office, visit, arrives, action):
    order = office.submitted(line(10, 120), advance_percent=Decimal(30))
    advance = arrives(bills(order, 10, "30.00", rate=20, code="386"))

    visit(office.clerk).get(f"/invoices/new/?{action}={advance.pk}").form().send(number="B-1")
    assert Invoice.objects.get(number="B-1").total == 360


def test_a_file_dated_far_ahead_waits_in_the_inbox(books, arrives):
    assert needs_linking(arrives(bills(books.delivered(), day="2162-03-02")))


def test_pieces_are_not_boxes(books, arrives):
    order = books.delivered(10, "30.00", unit="box", pack_size=Decimal(12))
    assert codes(arrives(bills(order, 10, "30.00", unit="H87", number="1"))) == ["price"]
    assert codes(arrives(bills(order, 120, "2.50", unit="H87", number="2", day="2026-03-03"))) == []
    assert counters(order) == (10, 10)


def test_a_price_variation_takes_no_quantity_and_is_held(books, arrives):
    order = books.delivered()
    surcharge = arrives(bills(order, 10, "1.00", code="295"))
    assert codes(surcharge) == ["price"]

    books.accept(surcharge)
    assert counters(order) == (10, 0)


@pytest.mark.parametrize(
    "type_codes", [["325", "999"], pytest.param(TYPES[Meaning.UNCERTAIN], marks=pytest.mark.slow)]
)
def test_an_uncertain_type_waits_in_the_inbox_with_the_reason(books, arrives, type_codes):
    order = books.delivered()
    for code in type_codes:
        invoice = arrives(bills(order, number=code, code=code))
        assert needs_linking(invoice), code
        assert code in current(invoice).discrepancies[0].message


def test_the_manual_has_every_type_code_under_its_meaning():
    manual = (CHECKOUT / "docs" / "e-invoices.md").read_text()
    table = manual.partition("## Types of document")[2].partition("\n## ")[0]
    rows = [set(re.findall(r"\d+", row.split("|")[2])) for row in re.findall(r"\|.*", table)[2:]]

    assert rows == [set(codes) for codes in TYPES.values()]
    assert len(TYPE_NAMES) == 62


@pytest.mark.parametrize(
    ("stated", "due"), [("2026-03-03", date(2026, 5, 1)), ("2026-06-01", date(2026, 6, 1))]
)
def test_agreed_terms_win_unless_the_suppliers_are_kinder(office, arrives, stated, due):
    order = office.submitted(payment_days=60)
    invoice = arrives(bills(order, xml=tag("cbc:DueDate", stated)))
    assert (invoice.due_date, str(invoice.stated_due_date)) == (due, stated)


def test_a_discount_is_read_from_skonto_lines(books, arrives):
    note = "#SKONTO#TAGE=7#PROZENT=3.00#\n#SKONTO#TAGE=14#PROZENT=2.00#BASISBETRAG=50.00#\n"
    invoice = arrives(bills(books.delivered(), xml=tag("cac:PaymentTerms/cbc:Note", note)))
    assert (invoice.early_discount, invoice.discount_until) == (3, date(2026, 3, 9))


def test_of_two_terms_one_is_the_discounts_and_the_other_the_due_date(cii, arrives):
    def terms(day, more=""):
        return (
            "<SpecifiedTradePaymentTerms><DueDateDateTime>"
            f"<udt:DateTimeString>{day}</udt:DateTimeString></DueDateDateTime>{more}"
            "</SpecifiedTradePaymentTerms>"
        )

    discount = tag("ApplicableTradePaymentDiscountTerms/ActualDiscountAmount", "3.57")
    both = terms("20260320", discount) + terms("20260409")
    pattern = r"<SpecifiedTradePaymentTerms>.*</SpecifiedTradePaymentTerms>"
    invoice = arrives(re.sub(pattern, both, cii.decode(), flags=re.DOTALL).encode())

    assert (invoice.due_date, invoice.discount_until) == (date(2026, 4, 9), date(2026, 3, 20))
    assert invoice.early_discount == Decimal("3.57")


def test_a_third_partys_payment_is_part_of_the_amount_due(books, arrives):
    file = bills(books.delivered(), xml=tag("cac:PrepaidPayment/cbc:PaidAmount", "19.96"))
    invoice = arrives(file.replace(b"PayableAmount>100.00", b"PayableAmount>119.96"))

    sentence = "It also collects 19.96 for third parties, which is not on the order."
    assert reasons(invoice) == [("unordered_charge", sentence, Decimal("19.96"))]
    assert (invoice.total, books.accept(invoice).outstanding) == (100, Decimal("119.96"))


def test_lines_without_amounts_wait_in_the_inbox(cii, arrives):
    pattern = r"<SpecifiedLineTradeSettlement>.*?</SpecifiedLineTradeSettlement>"
    invoice = arrives(re.sub(pattern, "", cii.decode(), flags=re.DOTALL).encode())

    assert needs_linking(invoice)
    assert invoice.total == read_xml(cii).totals.total
    assert invoice.line_list[0].quantity == read_xml(cii).lines[0].quantity


def test_a_pdf_whose_xml_cannot_be_read_waits_in_the_inbox(office, visit, arrives):
    invoice = arrives(pdf({"factur-x.xml": b"<Invoice"}), "bill.pdf")
    assert needs_linking(invoice)
    assert "The XML inside the PDF was not used." in visit(office.clerk).get(invoice).text


def test_a_known_number_with_another_total_says_so(office, books, arrives):
    order = books.delivered()
    arrives(bills(order, 4))

    outcome = outcome_of(upload(bills(order, 5)), actor=office.clerk, company=None)
    assert outcome.result == "refused"
    assert "the totals differ: USD 40.00 there and USD 50.00 here" in outcome.reasons[0]


def test_a_pdf_that_is_attached_to_a_typed_invoice_is_recognized(office, books, arrives):
    typed, scan = books.invoice(books.delivered()), pdf()
    add_invoice_note(typed.pk, actor=office.clerk, body="", files=[upload(scan, "scan.pdf")])
    with refused("duplicate_invoice"):
        arrives(scan, "again.pdf")

    books.void(typed)
    assert needs_linking(arrives(scan, "again.pdf"))


def test_saving_changes_only_what_was_touched(office, visit, books, arrives):
    order = books.order()
    items = [
        item(3, "10.00", net="27.50", rate=19, line=1, xml=adjustment("-2.50", "Loyalty")),
        item(7, "1.11", "Tape", rate=7),
    ]
    invoice = current(arrives(ubl(*items, order=order.number, xml=tag("cbc:Note", "One\nTwo"))))
    clerk = visit(office.clerk)

    clerk.get(f"/invoices/{invoice.pk}/edit/").form().send(comment="One\r\nTwo")
    assert current(invoice).version == invoice.version

    form = clerk.get(f"/invoices/{invoice.pk}/edit/").form()
    first, second = json.loads(form["lines"])
    form.send(lines=json.dumps([first | {"quantity": "4"}, second | {"description": "Red tape"}]))

    changed, renamed = current(invoice).line_list
    assert (changed.unit_price, changed.discount_amount, changed.net) == (10, 2.5, 37.5)
    assert renamed.snapshot() == invoice.line_list[1].snapshot() | {"description": "Red tape"}
