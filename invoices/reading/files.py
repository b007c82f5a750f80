"""Tells what a file is from its content, never from its name, and reads it."""

from collections.abc import Callable
from dataclasses import replace

from django.utils.translation import gettext as _

from foundation.xml import BadXml, Element, local_name, parse_xml
from invoices.reading import cii, limits, ubl
from invoices.reading.documents import Document, Enclosure, Reading, Unreadable
from invoices.reading.nodes import Findings, Node
from invoices.reading.pdfs import files_in, is_pdf

_UBL = "urn:oasis:names:specification:ubl:schema:xsd"
_CII = "urn:un:unece:uncefact:data:standard:CrossIndustryInvoice:100"
_READERS: dict[str, Callable[[Node], Document]] = {
    f"{{{_UBL}:Invoice-2}}Invoice": ubl.read_invoice,
    f"{{{_UBL}:CreditNote-2}}CreditNote": ubl.read_credit_note,
    f"{{{_CII}}}CrossIndustryInvoice": cii.read_invoice,
    "{urn:ferd:CrossIndustryDocument:invoice:1p0}CrossIndustryDocument": cii.read_invoice,
}
# What the standards call the invoice inside a PDF.
_INVOICE_NAMES = ("factur-x.xml", "zugferd-invoice.xml", "xrechnung.xml")


def read_file(data: bytes) -> Reading:
    check_size(len(data))
    if not data:
        raise Unreadable("empty_file", _("The file is empty. Get a new copy of it."))
    if is_pdf(data):
        return _read_pdf(data)

    document = read_xml(data)
    return Reading(document=document, enclosures=document.enclosures, remarks=document.remarks)


def check_size(size: int) -> None:
    if size > limits.MAX_FILE_BYTES:
        message = _("The file is over %d MB, which is the limit. Ask for a smaller one.")
        raise Unreadable("file_too_large", message % (limits.MAX_FILE_BYTES // limits.MEGABYTE))


def read_xml(data: bytes) -> Document:
    root = _root_of(data)
    reader = _READERS.get(root.tag)
    if reader is None:
        message = _("This XML holds “%s”, which is not a UBL or CII invoice or credit note.")
        raise Unreadable("not_an_invoice", message % local_name(root)[:60])

    findings = Findings()
    document = reader(Node(root, findings))
    return replace(document, remarks=findings.conclude())


def _root_of(data: bytes) -> Element:
    try:
        root = parse_xml(data, max_bytes=limits.MAX_FILE_BYTES)
    except BadXml as error:
        if error.code != "not_xml":
            raise Unreadable(error.code, error.message) from None
        message = _("This is neither an XML e-invoice nor a PDF. Unpack it, or save it as a PDF.")
        raise Unreadable("not_an_invoice", message) from None

    # A Peppol access point may hand the invoice on in its envelope.
    if local_name(root) == "StandardBusinessDocument" and len(root):
        return root[-1]
    return root


def _read_pdf(data: bytes) -> Reading:
    files = files_in(data)
    if files is None:
        remark = _("The PDF is encrypted, so any e-invoice inside it could not be read.")
        return Reading(document=None, is_pdf=True, remarks=[remark])

    for file in sorted(files, key=lambda each: each.name.lower() not in _INVOICE_NAMES):
        try:
            document = _invoice_in(file)
        except Unreadable as error:
            remarks = [error.message, *(each.message for each in error.problems)]
            return Reading(document=None, is_pdf=True, enclosures=files, remarks=remarks)

        if document:
            others = [each for each in files if each is not file]
            return Reading(
                document=document,
                xml=file,
                is_pdf=True,
                enclosures=[*others, *document.enclosures],
                remarks=document.remarks,
            )
    return Reading(document=None, is_pdf=True, enclosures=files)


def _invoice_in(file: Enclosure) -> Document | None:
    """None for any other attachment. A damaged invoice raises, so that the clerk is told why."""
    try:
        return read_xml(file.content)
    except Unreadable as error:
        is_invoice = error.code in ("invalid_invoice", "too_many_lines")
        if not is_invoice and file.name.lower() not in _INVOICE_NAMES:
            return None
        message = _("The XML inside the PDF was not used. %s") % error.message
        raise Unreadable(error.code, message, (each.message for each in error.problems)) from None
