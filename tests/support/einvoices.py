"""Suppliers' files, written for the tests. Acme bills 10 widgets at 10.00 unless told otherwise."""

import base64
from decimal import Decimal
from io import BytesIO
from xml.sax.saxutils import escape

from django.core.files.uploadedfile import SimpleUploadedFile
from pypdf import PdfWriter

UBL = "urn:oasis:names:specification:ubl:schema:xsd"
ACME_VAT = "DE123456788"


def tag(path, text, **attributes):
    """tag("cac:Item/cbc:Name", "Widget"). Nothing if there is no text."""
    if text in (None, ""):
        return ""
    *outer, inner = path.split("/")
    pairs = "".join(f' {name}="{value}"' for name, value in attributes.items())
    xml = f"<{inner}{pairs}>{escape(str(text))}</{inner}>"
    for name in reversed(outer):
        xml = f"<{name}>{xml}</{name}>"
    return xml


def item(quantity=10, price="10.00", name="Widget", *, net=None, rate=0, **more):
    """`more` may have line, order, part, code, base, unit and xml."""
    net = Decimal(net or Decimal(quantity) * Decimal(price) / more.get("base", 1))
    return {"quantity": quantity, "price": price, "name": name, "net": net, "rate": rate, **more}


def adjustment(amount, reason, rate=None):
    return (
        "<cac:AllowanceCharge>"
        + tag("cbc:ChargeIndicator", "false" if amount.startswith("-") else "true")
        + tag("cbc:AllowanceChargeReason", reason)
        + tag("cbc:Amount", amount.removeprefix("-"))
        + tag("cac:TaxCategory/cbc:Percent", rate)
        + "</cac:AllowanceCharge>"
    )


def enclosure(name, content):
    path = "cac:AdditionalDocumentReference/cac:Attachment/cbc:EmbeddedDocumentBinaryObject"
    return tag(path, base64.encodebytes(content).decode(), filename=name)


def party(name, tax_id=None, peppol_id=None):
    scheme, _colon, value = (peppol_id or "").partition(":")
    return (
        "<cac:Party>"
        + tag("cbc:EndpointID", value, schemeID=scheme)
        + "<cac:PostalAddress><cbc:StreetName>Mühlweg 1</cbc:StreetName>"
        + "<cbc:CityName>Köln</cbc:CityName>"
        + tag("cac:Country/cbc:IdentificationCode", "DE")
        + "</cac:PostalAddress>"
        + tag("cac:PartyTaxScheme/cbc:CompanyID", tax_id)
        + tag("cac:PartyLegalEntity/cbc:RegistrationName", name)
        + "</cac:Party>"
    )


def ubl(*items, root="Invoice", number="A-1", order=None, corrects=None, xml="", **more):
    """`more` may have day, code, currency, seller, buyer, subtotal, prepaid and rounding."""
    items = items or [item()]
    subtotal = Decimal(more.get("subtotal") or sum(each["net"] for each in items))
    tax = round(sum(each["net"] * each["rate"] / 100 for each in items), 2)
    due = subtotal + tax - Decimal(more.get("prepaid", 0)) + Decimal(more.get("rounding", 0))
    seller = more.get("seller") or party("Acme Supplies GmbH", ACME_VAT)

    parts = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<{root} xmlns="{UBL}:{root}-2" xmlns:cac="{UBL}:CommonAggregateComponents-2"'
        f' xmlns:cbc="{UBL}:CommonBasicComponents-2">',
        tag("cbc:ID", number),
        tag("cbc:IssueDate", more.get("day", "2026-03-02")),
        tag(f"cbc:{root}TypeCode", more.get("code")),
        tag("cbc:DocumentCurrencyCode", more.get("currency", "USD")),
        tag("cac:OrderReference/cbc:ID", order),
        tag("cac:BillingReference/cac:InvoiceDocumentReference/cbc:ID", corrects),
        f"<cac:AccountingSupplierParty>{seller}</cac:AccountingSupplierParty>",
        "<cac:AccountingCustomerParty>",
        more.get("buyer") or party("Example Ltd"),
        "</cac:AccountingCustomerParty>",
        xml,
        tag("cac:TaxTotal/cbc:TaxAmount", tax),
        "<cac:LegalMonetaryTotal>",
        tag("cbc:TaxExclusiveAmount", subtotal),
        tag("cbc:TaxInclusiveAmount", subtotal + tax),
        tag("cbc:PrepaidAmount", more.get("prepaid")),
        tag("cbc:PayableRoundingAmount", more.get("rounding")),
        tag("cbc:PayableAmount", due),
        "</cac:LegalMonetaryTotal>",
        *(_ubl_line(root, each) for each in items),
        f"</{root}>",
    ]
    return "\n".join(filter(None, parts)).encode()


def _ubl_line(root, each):
    quantity = "cbc:InvoicedQuantity" if root == "Invoice" else "cbc:CreditedQuantity"
    return (
        f"<cac:{root}Line>"
        + tag(quantity, each["quantity"], unitCode=each.get("unit", "C62"))
        + tag("cbc:LineExtensionAmount", each["net"])
        + "<cac:OrderLineReference>"
        + tag("cbc:LineID", each.get("line"))
        + tag("cac:OrderReference/cbc:ID", each.get("order"))
        + "</cac:OrderLineReference>"
        + each.get("xml", "")
        + "<cac:Item>"
        + tag("cbc:Name", each["name"])
        + tag("cac:BuyersItemIdentification/cbc:ID", each.get("code"))
        + tag("cac:SellersItemIdentification/cbc:ID", each.get("part"))
        + tag("cac:ClassifiedTaxCategory/cbc:Percent", each["rate"])
        + "</cac:Item><cac:Price>"
        + tag("cbc:PriceAmount", each["price"])
        + tag("cbc:BaseQuantity", each.get("base"))
        + f"</cac:Price></cac:{root}Line>"
    )


def pdf(files=None, *, password=None):
    """One blank page, with these files inside it."""
    writer = PdfWriter()
    writer.add_blank_page(200, 200)
    for name, content in (files or {}).items():
        writer.add_attachment(name, content)
    if password:
        writer.encrypt(password, algorithm="RC4-128")

    output = BytesIO()
    writer.write(output)
    return output.getvalue()


def upload(content, name="invoice.xml"):
    return SimpleUploadedFile(name, content)
