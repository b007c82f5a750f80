"""Two suppliers' files that wait for a clerk: an e-invoice that misquotes its order, and a PDF."""

import typst
from django.core.files.base import ContentFile

from counterfoil.demo.clock import Clock
from counterfoil.demo.company import Staff
from counterfoil.demo.sequel import Sequel
from counterfoil.demo.story import described
from invoices.services.intake import take_in
from procurement.models import PurchaseOrder

_UBL = "urn:oasis:names:specification:ubl:schema:xsd"

_E_INVOICE = """\
<?xml version="1.0" encoding="UTF-8"?>
<Invoice xmlns="{ubl}:Invoice-2" xmlns:cac="{ubl}:CommonAggregateComponents-2"
         xmlns:cbc="{ubl}:CommonBasicComponents-2">
  <cbc:ID>RE-20931</cbc:ID>
  <cbc:IssueDate>{day}</cbc:IssueDate>
  <cbc:InvoiceTypeCode>380</cbc:InvoiceTypeCode>
  <cbc:Note>Demo data. Export delivery, free of German VAT.</cbc:Note>
  <cbc:DocumentCurrencyCode>EUR</cbc:DocumentCurrencyCode>
  <cac:OrderReference><cbc:ID>Bestellung {serial}</cbc:ID></cac:OrderReference>
  <cac:AccountingSupplierParty><cac:Party>
    <cac:PostalAddress>
      <cbc:StreetName>Zahnradstraße 12</cbc:StreetName>
      <cbc:CityName>Schweinfurt</cbc:CityName>
      <cbc:PostalZone>97421</cbc:PostalZone>
      <cac:Country><cbc:IdentificationCode>DE</cbc:IdentificationCode></cac:Country>
    </cac:PostalAddress>
    <cac:PartyTaxScheme>
      <cbc:CompanyID>{order.vendor.tax_id}</cbc:CompanyID>
      <cac:TaxScheme><cbc:ID>VAT</cbc:ID></cac:TaxScheme>
    </cac:PartyTaxScheme>
    <cac:PartyLegalEntity>
      <cbc:RegistrationName>{order.vendor.legal_name}</cbc:RegistrationName>
    </cac:PartyLegalEntity>
  </cac:Party></cac:AccountingSupplierParty>
  <cac:AccountingCustomerParty><cac:Party>
    <cac:PartyLegalEntity>
      <cbc:RegistrationName>{order.company.name}</cbc:RegistrationName>
    </cac:PartyLegalEntity>
  </cac:Party></cac:AccountingCustomerParty>
  <cac:TaxTotal><cbc:TaxAmount currencyID="EUR">0.00</cbc:TaxAmount></cac:TaxTotal>
  <cac:LegalMonetaryTotal>
    <cbc:LineExtensionAmount currencyID="EUR">{order.total:.2f}</cbc:LineExtensionAmount>
    <cbc:TaxExclusiveAmount currencyID="EUR">{order.total:.2f}</cbc:TaxExclusiveAmount>
    <cbc:TaxInclusiveAmount currencyID="EUR">{order.total:.2f}</cbc:TaxInclusiveAmount>
    <cbc:PayableAmount currencyID="EUR">{order.total:.2f}</cbc:PayableAmount>
  </cac:LegalMonetaryTotal>
{lines}</Invoice>
"""

_LINE = """\
  <cac:InvoiceLine>
    <cbc:ID>{line.position}</cbc:ID>
    <cbc:InvoicedQuantity unitCode="H87">{line.quantity:.0f}</cbc:InvoicedQuantity>
    <cbc:LineExtensionAmount currencyID="EUR">{line.net:.2f}</cbc:LineExtensionAmount>
    <cac:Item><cbc:Name>{name}</cbc:Name></cac:Item>
    <cac:Price><cbc:PriceAmount currencyID="EUR">{line.unit_price:.2f}</cbc:PriceAmount></cac:Price>
  </cac:InvoiceLine>
"""

_PAPER_INVOICE = """\
#set page(paper: "us-letter")
#set text(size: 13pt)
= {order.vendor.name}
Invoice 7741 · {day} · Your order {order.number}

To {order.company.name}
#table(
  columns: (1fr, auto, auto),
  align: (left, right, right),
  [*Item*], [*Quantity*], [*USD*],
  [{line.description}], [{line.quantity:.0f}], [{line.net:.2f}],
  [Sales tax], [], [{order.tax:.2f}],
  [*Total*], [], [*{order.total:.2f}*],
)
Demo data.
"""


def add_inbox(staff: Staff, clock: Clock) -> None:
    story = Sequel(staff, clock)

    tools = [described("Belt tension gauge", 4, "38.50"), described("Hub oil kit", 12, "21.90")]
    story.raised(12, "TALBACH", "Service tools", tools).placed().later(2).received().later(1)
    xml = _e_invoice(story.order, clock, ["Tension gauge for belts", "Ölwechsel-Set"])
    take_in(ContentFile(xml, "RE-20931.xml"), actor=staff.payables)

    wheels = [described("Grinding wheel, 8 in", 6, "24.75")]
    story.raised(9, "ANVIL", "Grinding wheels", wheels).placed().later(2).received().later(1)
    clock.wait(minutes=240)
    take_in(ContentFile(_paper_invoice(story.order, clock), "scan-7741.pdf"), actor=staff.payables)


def _e_invoice(order: PurchaseOrder, clock: Clock, names: list[str]) -> bytes:
    named = zip(order.line_list, names, strict=True)
    lines = "".join(_LINE.format(line=line, name=name) for line, name in named)
    serial = order.number.rpartition("-")[2].lstrip("0")
    text = _E_INVOICE.format(ubl=_UBL, order=order, day=clock.today, serial=serial, lines=lines)
    return text.encode()


def _paper_invoice(order: PurchaseOrder, clock: Clock) -> bytes:
    source = _PAPER_INVOICE.format(order=order, line=order.line_list[0], day=clock.today)
    return typst.compile(source.encode(), ignore_system_fonts=True)
