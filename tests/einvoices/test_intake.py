import re
from contextlib import suppress
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from foundation.errors import Refusal
from foundation.notes.models import Attachment, Note
from invoices.models import Invoice, Source
from invoices.queries.invoices import inbox, needs_linking
from invoices.queries.originals import original_of
from tests.support.books import codes, counters, current
from tests.support.einvoices import ACME_VAT, adjustment, enclosure, item, party, pdf, tag, ubl
from tests.support.office import SYSTEM, line, refused

pytestmark = pytest.mark.usefixtures("verified_afterwards")


def is_in_inbox(invoice):
    assert needs_linking(invoice) == inbox(Invoice.objects.filter(pk=invoice.pk)).exists()
    return needs_linking(invoice)


def positions(invoice):
    return [each.order_line and each.order_line.position for each in current(invoice).line_list]


def files(invoice):
    stored = Attachment.objects.filter(note__record_id=invoice.pk)
    return {each.name: each.file.storage.open(each.file.name).file.read() for each in stored}


def test_an_e_invoice_for_what_arrived_matches_by_itself(acme, books, arrives):
    order = books.delivered()

    invoice = arrives(ubl(item(line=1), order=order.number))

    assert (invoice.match_status, invoice.vendor, invoice.source) == ("matched", acme, "file")
    assert counters(order) == (10, 10)


def test_every_stated_figure_is_kept_with_the_files(acme, office, books, arrives, cii):
    office.tax_code("VAT", VAT=19)
    screws = line(2000, "0.05", tax_code="VAT")
    shipping = {"shipping_cost": Decimal(12), "shipping_tax_code": "VAT"}
    books.receive(office.submitted(screws, number="PO-77", **shipping))
    content = pdf({"factur-x.xml": cii})

    invoice = current(arrives(content, "R17.pdf"))

    assert codes(invoice) == []
    figures = (invoice.subtotal, invoice.tax, invoice.total, invoice.prepaid, invoice.outstanding)
    assert figures == (110, Decimal("20.90"), Decimal("130.90"), 30, 101)
    assert [(e.description, e.unit_price, e.discount_amount, e.net) for e in invoice.line_list] == [
        ("Screws", Decimal("0.0525"), 5, 100),
        ("Loyalty", -2, 0, -2),
        ("Freight", 12, 0, 12),
    ]
    assert (invoice.due_date, invoice.payment_reference) == (date(2026, 4, 1), "RF17")
    assert invoice.bank_accounts == ["DE89370400440532013000"]
    assert files(invoice) == {"R17.pdf": content, "factur-x.xml": cii, "hours.csv": b"hours,3"}


def test_ubl_base_quantities_allowances_and_prepayments(acme, books, arrives):
    order = books.delivered(1000, "0.09")
    screws = item(1000, "10.00", base=100, net="95", line=1, xml=adjustment("-5", "Volume"))
    stated = {"subtotal": "90", "prepaid": "40.25", "rounding": "0.25"}

    invoice = arrives(ubl(screws, order=order.number, xml=adjustment("-5", "Loyalty"), **stated))

    assert (invoice.match_status, invoice.total, invoice.outstanding) == ("matched", 90, 50)
    assert invoice.line_list[0].unit_price == Decimal("0.1")


@pytest.mark.parametrize(
    ("on_file", "stated", "is_found"),
    [
        ({"tax_id": "DE 123.456.788"}, {"tax_id": "de123456788"}, True),
        ({"tax_id": "123456788"}, {"tax_id": "DE123456788"}, True),
        ({"other_tax_ids": ["NO987654325MVA"]}, {"peppol_id": "0192:987654325"}, True),
        ({"peppol_id": "0088:4000000000013"}, {"peppol_id": "0088:4000000000013"}, True),
        ({"tax_id": "DE123456788"}, {"peppol_id": "9930:DE123456788"}, True),
        ({"tax_id": "DE123456788"}, {"tax_id": "EE123456788"}, False),
        ({"tax_id": "123456788"}, {"peppol_id": "0060:123456788"}, False),
    ],
)
def test_the_vendor_is_found_by_its_ids(office, arrives, on_file, stated, is_found):
    vendor = office.add_vendor("V", **on_file)

    assert arrives(ubl(seller=party("Someone", **stated))).vendor == (vendor if is_found else None)


def test_branches_that_share_a_tax_id_are_told_apart_by_the_order(acme, office, books, arrives):
    office.add_vendor("ACME-NORTH", tax_id=ACME_VAT)

    assert arrives(ubl(number="1")).vendor is None
    assert arrives(ubl(number="2", order=books.order().number)).vendor == acme


def test_a_vendor_without_ids_is_known_by_its_order_and_its_name(office, books, arrives):
    number = books.delivered().number

    assert arrives(ubl(order=number, seller=party("Someone Else"))).vendor is None
    assert arrives(ubl(order=number)).vendor == office.vendor


def test_quoting_an_order_does_not_make_a_stranger_its_vendor(acme, books, arrives):
    order = books.delivered()

    invoice = arrives(
        ubl(item(line=1), order=order.number, seller=party("Acme Supplies", "DE999999995"))
    )

    assert (codes(invoice), is_in_inbox(invoice)) == (["unknown_vendor"], True)
    assert counters(order) == (10, 0)


@pytest.mark.parametrize(
    "quoting",
    [
        {"order": "po-77"},
        {"order": "PO 77"},
        {"order": "Your order PO-77 of 1 March"},
        {"order": "NA", "xml": tag("cbc:BuyerReference", "PO-77")},
    ],
)
def test_the_order_is_found_as_suppliers_quote_it(acme, office, books, arrives, quoting):
    books.receive(office.submitted(line(10), number="PO-77"))

    assert arrives(ubl(item(line=1), **quoting)).match_status == "matched"


def test_lines_are_found_by_reference_and_then_by_part_number(acme, office, arrives):
    parts = [line(10, part_number=part) for part in ("W-1", "W-1", "W-1", "B-2")]
    order = office.submitted(*parts)
    rows = [item(part="w1"), item(line="001"), item(part="W-1"), item(line=40, part="B-2"), item()]

    invoice = arrives(ubl(*rows, order=order.number))

    assert positions(invoice) == [2, 1, 3, 4, None]
    assert is_in_inbox(invoice)


def test_each_line_may_name_its_own_order(acme, books, arrives):
    first, second = books.delivered(), books.delivered(5)
    rows = [item(5, line=1, order=second.number), item(line=1, order=first.number)]

    assert arrives(ubl(*rows)).match_status == "matched"
    assert (counters(first), counters(second)) == ((10, 10), (5, 5))


def test_a_line_for_an_unknown_order_is_not_put_on_another(acme, books, arrives):
    invoice = arrives(ubl(item(line=1, order="PO-404"), order=books.delivered().number))

    assert positions(invoice) == [None]


def test_the_company_is_found_by_its_id_or_the_order_or_else_asked_for(acme, office, arrives):
    other = office.add_company("NORD", tax_id="DE811111117")
    order = office.submitted(company="NORD")
    nobody = party("Head Office")

    assert arrives(ubl(number="1", buyer=party("N.", "DE811111117"))).company == other
    assert arrives(ubl(number="2", buyer=nobody, order=order.number)).company == other
    assert arrives(ubl(number="3")).company == office.company
    with refused(problems={"/company": "required"}):
        arrives(ubl(number="4", buyer=nobody))
    assert arrives(ubl(number="4", buyer=nobody), company="NORD").company == other


def test_a_clerk_cannot_reach_another_companys_order_with_a_file(acme, office, books, arrives):
    order = books.delivered()
    clerk = office.user("north", "payables", companies=[office.add_company("NORD")])

    invoice = arrives(ubl(item(line=1), order=order.number), actor=clerk)

    assert (invoice.company.code, codes(invoice)) == ("NORD", ["no_order", "wrong_company"])


def test_a_credit_note_finds_the_invoice_that_it_corrects_and_its_order(acme, books, arrives):
    order = books.delivered()
    invoice = arrives(ubl(item(line=1), order=order.number))
    books.send_back(order, 2)

    note = arrives(ubl(item(2, line=1), root="CreditNote", number="C-1", corrects="a 1"))

    assert (note.kind, note.credits, note.match_status) == ("credit_note", invoice, "matched")
    assert counters(order) == (8, 8)


def test_a_negative_invoice_stays_one_and_gives_back(acme, books, arrives):
    order = books.delivered()
    arrives(ubl(item(line=1), order=order.number))

    invoice = arrives(ubl(item(-2, line=1), number="A-2", corrects="A-1"))

    assert (invoice.kind, invoice.total, invoice.is_credit) == ("invoice", -20, True)
    assert counters(order) == (10, 8)


@pytest.mark.parametrize(
    ("quantity", "stated", "said"),
    [(10, {"code": "325"}, "pro forma"), (-10, {"root": "CreditNote"}, "negative total")],
)
def test_a_doubtful_demand_never_matches_by_itself(acme, books, arrives, quantity, stated, said):
    invoice = arrives(ubl(item(quantity, line=1), order=books.delivered().number, **stated))

    assert is_in_inbox(invoice)
    assert said in Note.objects.get(record_id=invoice.pk).body


def test_a_profile_without_lines_waits_with_its_totals(acme, office, arrives, cii):
    office.submitted(number="PO-77")
    lines = rb"<IncludedSupplyChainTradeLineItem>.*</IncludedSupplyChainTradeLineItem>"

    invoice = arrives(re.sub(lines, b"", cii, flags=re.DOTALL))

    assert (invoice.total, invoice.line_list) == (Decimal("130.90"), [])
    assert is_in_inbox(invoice)


def test_whoever_pays_is_told_of_a_direct_debit(arrives):
    invoice = arrives(ubl(xml=tag("cac:PaymentMeans/cbc:PaymentMeansCode", 59)))

    assert invoice.comment == "The supplier collects the money itself: SEPA direct debit."


def test_the_same_file_twice_doubles_nothing_though_its_vendor_is_unknown(books, arrives):
    invoice = arrives(ubl())
    arrives(pdf(), "scan.pdf")

    for again in (ubl(), pdf({"factur-x.xml": ubl()}), pdf()):
        with refused("duplicate_invoice"):
            arrives(again, "renamed")
    assert (Invoice.objects.count(), Attachment.objects.count()) == (2, 2)

    books.void(invoice)
    assert arrives(ubl()) != invoice


def test_the_same_invoice_in_another_file_is_a_duplicate(acme, arrives):
    arrives(ubl())

    with refused("duplicate_invoice"):
        arrives(ubl(number="a/1"))


def test_only_an_enclosure_that_opens_as_a_pdf_is_shown_as_one(arrives):
    real = arrives(ubl(number="1", xml=enclosure("copy.pdf", pdf())))
    fake = arrives(ubl(number="2", xml=enclosure("copy.pdf", b"%PDF-1.7 <html>")))

    assert (original_of(real).pdf.name, original_of(fake).pdf) == ("copy.pdf", None)


def test_an_original_may_be_larger_than_an_attachment_and_hold_more_files(arrives):
    many = "".join(enclosure(f"{n}.txt", b"x") for n in range(25))

    invoice = arrives(ubl(xml=many + " " * 26 * 2**20))

    assert "6 more attachments" in Note.objects.get(record_id=invoice.pk).body


def test_only_payables_take_files_in(office, arrives):
    with refused("missing_role"):
        arrives(ubl(), actor=office.buyer)


class TestFromTheSupplier:
    @pytest.fixture
    def order(self, acme, books):
        return books.delivered()

    @pytest.fixture
    def sends(self, order, arrives):
        options = {"actor": SYSTEM, "order_id": order.pk, "source": Source.SUPPLIER}
        return lambda content: arrives(content, **options)

    def test_it_matches_with_nobody_signed_in(self, sends):
        invoice = sends(ubl(item(line=1)))

        assert (invoice.match_status, invoice.source) == ("matched", "supplier")
        assert invoice.entered_by is None

    def test_a_plain_pdf_waits_with_its_order(self, sends, order, acme):
        invoice = sends(pdf())

        assert (invoice.vendor, invoice.link_list[0].order_id) == (acme, order.pk)
        assert is_in_inbox(invoice)

    def test_it_reaches_no_other_order(self, sends, order, books):
        other = books.delivered()

        invoice = sends(ubl(item(line=1), order=other.number))

        assert [link.order_id for link in invoice.link_list] == [order.pk]
        assert is_in_inbox(invoice)

    def test_it_cannot_be_in_another_vendors_name(self, sends, office):
        office.add_vendor("RIVAL", tax_id="DE999999995")

        assert sends(ubl(item(line=1), seller=party("Rival", "DE999999995"))).vendor is None


ODD_VALUES = ["", "0", "-1", "-0.001", "1e9", "9" * 14, "0.0000000001", "-100", "x" * 5000, "JPY"]


@settings(
    max_examples=120,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
@given(data=st.data())
@pytest.mark.slow
def test_odd_values_anywhere_are_taken_in_or_refused(acme, office, books, arrives, cii, data):
    if not Invoice.objects.exists():
        order = office.submitted(line(2000), number="PO-77")
        books.receive(order)
        books.invoice(order, 10, number="OLD")
    credit = ubl(item(2, line=1, base=2, rate=19), root="CreditNote", corrects="OLD")
    content = data.draw(st.sampled_from([cii, credit, ubl(item(line=1), order="PO-77")]))

    for _change in range(data.draw(st.integers(1, 3))):
        place = data.draw(
            st.sampled_from([m.span(1) for m in re.finditer(rb">([^<\s][^<]*)</", content)])
        )
        value = data.draw(st.sampled_from(ODD_VALUES)).encode()
        content = content[: place[0]] + value + content[place[1] :]

    with suppress(Refusal):
        assert arrives(content, dry_run=True).number
