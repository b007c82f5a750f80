import codecs
import re
import zlib
from contextlib import suppress
from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pypdf import PdfWriter
from pypdf.generic import ArrayObject, NameObject

from invoices.reading.documents import Unreadable
from invoices.reading.files import read_file
from invoices.reading.limits import MAX_FILE_BYTES
from invoices.reading.unpacking import unpack
from tests.support.einvoices import enclosure, item, pdf, ubl
from tests.support.office import refused


def written(writer):
    output = BytesIO()
    writer.write(output)
    return output.getvalue()


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: codecs.BOM_UTF8 + text.encode(),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.encode("utf-32"),
        lambda text: text.replace("UTF-8", "utf-16").encode(),
        lambda text: text.replace("UTF-8", "windows-1252").encode("cp1252"),
        lambda text: ("\r\n  " + text.replace("\n", "\r\n")).encode(),
        lambda text: text.replace(">130.90<", ">\n 130.<!-- a comment -->90 <").encode(),
        lambda text: text.replace("rsm:", "x:").replace(":rsm", ":x").encode(),
        lambda text: (
            "<StandardBusinessDocument><StandardBusinessDocumentHeader/>"
            f"{text.partition('?>')[2]}</StandardBusinessDocument>"
        ).encode(),
        lambda text: pdf({"terms.xml": b"<terms/>", "Rechnung.XML": text.encode()}),
        lambda text: b"\r\n" + pdf({"factur-x.xml": text.encode()}),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(cii, resave):
    assert read_file(resave(cii.decode())).document == read_file(cii).document


def test_xml_is_found_where_a_pdf_lists_it_only_as_an_associated_file(cii):
    writer = PdfWriter()
    writer.add_blank_page(200, 200)
    file = writer.add_attachment("factur-x.xml", cii)
    writer.root_object[NameObject("/AF")] = ArrayObject([file.pdf_object.indirect_reference])
    del writer.root_object["/Names"]

    assert read_file(written(writer)).document.number == "R-2026/17"


@pytest.mark.parametrize(
    ("code", "is_credit"), [("380", False), ("389", False), ("381", True), ("261", True)]
)
def test_the_type_code_says_whether_it_is_a_credit_note(cii, code, is_credit):
    in_cii = cii.replace(b">380<", f">{code}<".encode())

    assert read_file(in_cii).document.is_credit_note is is_credit
    assert read_file(ubl(code=code)).document.is_credit_note is is_credit


def test_a_time_zone_does_not_move_the_date():
    assert read_file(ubl(day="2026-03-01+13:00")).document.issue_date == date(2026, 3, 1)


def test_fractions_of_a_cent_are_rounded_and_that_is_said():
    reading = read_file(ubl(item(1, "10.005")))

    assert reading.document.totals.total == Decimal("10.01")
    assert "rounded, such as 10.005" in reading.remarks[0]


def test_every_fault_is_named_with_its_place():
    content = ubl(number=None, day="02.03.2026").replace(b">10.00<", b">10,00<")
    content = content.replace(b"<cbc:PayableAmount>", b'<cbc:PayableAmount currencyID="EUR">')

    with refused("invalid_invoice") as caught:
        read_file(content)

    assert [each.message for each in caught.value.problems] == [
        "Line 2 of the XML, Invoice: ID is missing.",
        "Line 3 of the XML, IssueDate: “02.03.2026” is not a date such as 2026-03-31 or 20260331.",
        "Line 15 of the XML, PriceAmount: “10,00” is not a number such as 1234.50.",
        "Line 13 of the XML, PayableAmount: the amount is in EUR, and the invoice in USD.",
    ]


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (b"", "empty_file"),
        (b"PK\x03\x04", "not_an_invoice"),
        (b"<html><body>%PDF-1.7</body></html>", "not_an_invoice"),
        (b"%PDF-1.7 <script>alert(1)</script>", "damaged_pdf"),
        (ubl()[:-20], "malformed_xml"),
        (ubl().replace(b"Widget", b"&undeclared;"), "malformed_xml"),
        (ubl().decode().encode("cp1252"), "bad_encoding"),
        (ubl().replace(b"UTF-8", b"utf-7"), "bad_encoding"),
        (ubl(currency="XYZ"), "invalid_invoice"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_invoice_is_refused(content, code):
    with refused(code):
        read_file(content)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_dtd_is_never_read(encoding):
    doctype = '?><!-- a --><?b c?>\n<!DOCTYPE Invoice [<!ENTITY name "Widget">]>'

    with refused("doctype"):
        read_file(ubl().decode().replace("?>", doctype, 1).encode(encoding))


def test_a_pdf_with_damaged_xml_is_kept_as_a_plain_one_and_says_why():
    reading = read_file(pdf({"factur-x.xml": ubl()[:-20]}))

    assert (reading.is_pdf, reading.document) == (True, None)
    assert reading.remarks[0].startswith("The XML inside the PDF was not used.")


def test_an_encrypted_pdf_is_kept_as_a_plain_one(cii):
    reading = read_file(pdf({"factur-x.xml": cii}, password="open sesame"))

    assert (reading.is_pdf, reading.document) == (True, None)
    assert "encrypted" in reading.remarks[0]


def test_an_attachment_may_be_long():
    (file,) = read_file(ubl(xml=enclosure("scan.tif", bytes(9_000_000)))).enclosures

    assert len(file.content) == 9_000_000


def test_too_much_is_refused():
    with refused("file_too_large"):
        read_file(bytes(MAX_FILE_BYTES + 1))
    with refused("too_large"):
        read_file(ubl(xml="<a/>" * 1_200_000))
    with refused("too_many_lines"):
        read_file(ubl(xml="<cac:InvoiceLine/>" * 20_000))


@pytest.mark.parametrize("sizes", [[60], [30, 30]])
def test_a_small_pdf_that_unpacks_to_too_much_is_refused(sizes):
    writer = PdfWriter()
    writer.add_blank_page(200, 200)
    for index, megabytes in enumerate(sizes):
        file = writer.add_attachment(f"{index}.xml", zlib.compress(bytes(megabytes * 2**20)))
        file.pdf_object["/EF"]["/F"][NameObject("/Filter")] = NameObject("/FlateDecode")

    with refused("pdf_too_large"):
        read_file(written(writer))


@st.composite
def damaged(draw, content):
    for _cut in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(content)))
        end = start + draw(st.integers(0, 30))
        content = content[:start] + draw(st.binary(max_size=6)) + content[end:]
    return content


@settings(max_examples=200)
@given(data=st.data())
def test_damaged_xml_is_read_or_refused(cii, data):
    content = data.draw(st.sampled_from([cii, ubl(), cii.decode().encode("utf-16")]))

    with suppress(Unreadable):
        assert read_file(data.draw(damaged(content))).document.number


@settings(max_examples=200)
@given(data=st.data())
def test_xml_that_lacks_an_element_is_read_or_refused(cii, data):
    content = data.draw(st.sampled_from([cii, ubl(), ubl(root="CreditNote")]))
    name = data.draw(st.sampled_from(sorted(set(re.findall(rb"</([\w:]+)>", content)))))

    with suppress(Unreadable):
        assert read_file(re.sub(rb"(</?%s)\b" % name, rb"\1X", content)).document.number


@settings(max_examples=200)
@given(data=st.data())
def test_a_damaged_pdf_is_unpacked_or_refused(cii, data):
    outcome, _files = unpack(data.draw(damaged(pdf({"factur-x.xml": b"<a/>"}))))

    assert outcome in ("read", "damaged")
