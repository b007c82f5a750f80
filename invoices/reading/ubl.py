"""OASIS UBL 2.1 invoices and credit notes: Peppol BIS Billing, XRechnung and their relatives."""

from datetime import date

from foundation.money.rounding import ONE, ZERO
from invoices.reading.codes import CREDIT_NOTE_TYPES
from invoices.reading.documents import (
    Account,
    Adjustment,
    Discount,
    Document,
    Line,
    Party,
    Payment,
    TaxCategory,
    TaxSubtotal,
    Totals,
)
from invoices.reading.nodes import Node
from invoices.reading.terms import discounts_in


def read_invoice(root: Node) -> Document:
    return _document(root, "InvoiceLine", root.text("InvoiceTypeCode") or "380")


def read_credit_note(root: Node) -> Document:
    return _document(root, "CreditNoteLine", root.text("CreditNoteTypeCode") or "381")


def _document(root: Node, line_name: str, type_code: str) -> Document:
    currency = root.read_currency("DocumentCurrencyCode")
    tax_total = _tax_total(root, currency)
    embedded = "AdditionalDocumentReference/Attachment/EmbeddedDocumentBinaryObject"

    return Document(
        syntax="UBL",
        type_code=type_code,
        is_credit_note=line_name == "CreditNoteLine" or type_code in CREDIT_NOTE_TYPES,
        number=root.text("ID", required=True),
        issue_date=root.day("IssueDate", required=True) or date.min,
        currency=currency,
        seller=_party(root.one("AccountingSupplierParty/Party")),
        buyer=_party(root.one("AccountingCustomerParty/Party")),
        order_reference=_order_reference(root),
        buyer_reference=root.text("BuyerReference"),
        contract_reference=root.text("ContractDocumentReference/ID"),
        delivery_note=root.text("DespatchDocumentReference/ID"),
        preceding_invoices=root.texts("BillingReference/InvoiceDocumentReference/ID"),
        delivery_date=root.loose_day("Delivery/ActualDeliveryDate"),
        period_start=root.loose_day("InvoicePeriod/StartDate"),
        period_end=root.loose_day("InvoicePeriod/EndDate"),
        notes=root.texts("Note"),
        lines=[_line(node) for node in root.all(line_name)],
        adjustments=[_adjustment(node) for node in root.all("AllowanceCharge")],
        taxes=[_tax_subtotal(node) for node in tax_total.all("TaxSubtotal")],
        totals=_totals(root, tax_total),
        payment=_payment(root),
        enclosures=list(root.enclosures(embedded)),
    )


def _order_reference(node: Node) -> str:
    """Peppol has the seller write NA where it must give its own order number and has not ours."""
    reference = node.text("OrderReference/ID")
    return "" if reference.upper() in ("NA", "N/A") else reference


def _party(node: Node) -> Party:
    address = node.one("PostalAddress")
    return Party(
        name=node.text("PartyLegalEntity/RegistrationName|PartyName/Name"),
        trading_name=node.text("PartyName/Name"),
        # Swedish sellers put a sentence here.
        tax_ids=[
            text for text in node.texts("PartyTaxScheme/CompanyID") if any(map(str.isdigit, text))
        ],
        peppol_id=next(iter(node.ids("EndpointID")), ""),
        other_ids=node.ids("PartyLegalEntity/CompanyID|PartyIdentification/ID"),
        street=address.texts("StreetName|AdditionalStreetName|AddressLine/Line"),
        city=address.text("CityName"),
        region=address.text("CountrySubentity"),
        postal_code=address.text("PostalZone"),
        country=address.text("Country/IdentificationCode"),
        contact=node.text("Contact/Name"),
        email=node.text("Contact/ElectronicMail"),
        phone=node.text("Contact/Telephone"),
    )


def _line(node: Node) -> Line:
    item, price, ordered = node.one("Item"), node.one("Price"), node.one("OrderLineReference")
    quantity = node.number("InvoicedQuantity|CreditedQuantity")
    return Line(
        name=item.text("Name"),
        details=[*item.texts("Description"), *node.texts("Note")],
        order_reference=_order_reference(ordered),
        order_line_reference=ordered.text("LineID"),
        seller_item_id=item.text("SellersItemIdentification/ID"),
        buyer_item_id=item.text("BuyersItemIdentification/ID"),
        standard_item_id=item.text("StandardItemIdentification/ID"),
        quantity=ONE if quantity is None else quantity,
        unit=node.one("InvoicedQuantity|CreditedQuantity").attribute("unitCode"),
        # An allowance inside Price only explains how the price came about.
        price=price.number("PriceAmount"),
        base_quantity=price.number("BaseQuantity"),
        adjustments=[_adjustment(each) for each in node.all("AllowanceCharge")],
        net=node.amount("LineExtensionAmount", required=True) or ZERO,
        tax=_category(item.one("ClassifiedTaxCategory")),
    )


def _adjustment(node: Node) -> Adjustment:
    return Adjustment(
        amount=node.signed_amount("Amount", is_charge="ChargeIndicator"),
        reason=node.text("AllowanceChargeReason"),
        tax=_category(node.one("TaxCategory")),
    )


def _category(node: Node) -> TaxCategory:
    return TaxCategory(node.text("ID"), node.number("Percent"), node.text("TaxScheme/ID"))


def _tax_total(root: Node, currency: str) -> Node:
    """There is a second one if the seller accounts for tax in another currency."""
    in_currency = [
        node
        for node in root.all("TaxTotal")
        if node.one("TaxAmount").attribute("currencyID").upper() in ("", currency)
    ]
    itemized = (node for node in in_currency if node.one("TaxSubtotal"))
    return next(itemized, in_currency[0] if in_currency else root.one("TaxTotal"))


def _tax_subtotal(node: Node) -> TaxSubtotal:
    return TaxSubtotal(
        category=_category(node.one("TaxCategory")),
        base=node.amount("TaxableAmount") or ZERO,
        amount=node.amount("TaxAmount") or ZERO,
        exemption=node.one("TaxCategory").text("TaxExemptionReason|TaxExemptionReasonCode"),
    )


def _totals(root: Node, tax_total: Node) -> Totals:
    node = root.require("LegalMonetaryTotal")
    # In spite of the name, XRechnung adds these to the amount due. In plain UBL they list what
    # was prepaid.
    is_xrechnung = "xrechnung" in root.text("CustomizationID").lower()
    others = root.all("PrepaidPayment") if is_xrechnung or not node.amount("PrepaidAmount") else ()
    return Totals(
        subtotal=node.amount("TaxExclusiveAmount"),
        tax=tax_total.amount("TaxAmount"),
        total=node.amount("TaxInclusiveAmount"),
        prepaid=node.amount("PrepaidAmount") or ZERO,
        rounding=node.amount("PayableRoundingAmount") or ZERO,
        third_party_amount=sum((each.amount("PaidAmount") or ZERO for each in others), ZERO),
        amount_due=node.amount("PayableAmount", required=True),
    )


def _payment(root: Node) -> Payment:
    accounts = (
        Account(node.text("ID"), node.text("FinancialInstitutionBranch/ID"), node.text("Name"))
        for node in root.all("PaymentMeans/PayeeFinancialAccount")
    )
    texts = root.texts("PaymentTerms/Note")
    discounts = (
        Discount(
            until=node.loose_day("SettlementPeriod/EndDate"),
            amount=node.amount("SettlementDiscountAmount"),
            percent=node.number("SettlementDiscountPercent"),
        )
        for node in root.all("PaymentTerms")
        if node.one("SettlementDiscountPercent|SettlementDiscountAmount")
    )
    return Payment(
        due_date=root.day("DueDate|PaymentMeans/PaymentDueDate"),
        discounts=[*discounts, *discounts_in(texts)],
        terms=texts,
        means=root.texts("PaymentMeans/PaymentMeansCode"),
        reference=root.text("PaymentMeans/PaymentID"),
        accounts=[account for account in dict.fromkeys(accounts) if account.number],
        payee=root.text("PayeeParty/PartyName/Name"),
    )
