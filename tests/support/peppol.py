"""Checks a document against the fatal rules of Peppol BIS Order 3, named by their numbers."""

import re
from datetime import date
from decimal import Decimal
from functools import cache

from lxml import etree

from tests.support import needs

SLACK = Decimal("0.02")

_ADDRESS = (
    "Country! StreetName AdditionalStreetName CityName PostalZone CountrySubentity AddressLine"
)
_PARTY = "EndpointID! PartyLegalEntity! PartyIdentification PartyName Contact"
_CATEGORY = "ID! Percent TaxScheme!"
_ADJUSTMENT = (
    "ChargeIndicator! Amount! AllowanceChargeReasonCode MultiplierFactorNumeric BaseAmount"
)
# The part of Peppol's data model that we use, which is far narrower than UBL's. ! is required.
_MODEL = {
    "Order": "CustomizationID! ProfileID! ID! IssueDate! DocumentCurrencyCode! OrderLine! "
    "BuyerCustomerParty! SellerSupplierParty! OrderTypeCode Note CustomerReference ValidityPeriod "
    "QuotationDocumentReference AdditionalDocumentReference Delivery DeliveryTerms PaymentTerms "
    "AllowanceCharge TaxTotal AnticipatedMonetaryTotal",
    "ValidityPeriod": "EndDate!",
    "QuotationDocumentReference": "ID!",
    "AdditionalDocumentReference": "ID! DocumentType",
    "BuyerCustomerParty": "Party!",
    "SellerSupplierParty": "Party!",
    "BuyerCustomerParty/Party": f"{_PARTY} PostalAddress PartyTaxScheme",
    "SellerSupplierParty/Party": f"{_PARTY} PostalAddress!",
    "PartyIdentification": "ID!",
    "PartyName": "Name!",
    "PostalAddress": _ADDRESS,
    "Address": _ADDRESS,
    "AddressLine": "Line!",
    "Country": "IdentificationCode!",
    "PartyTaxScheme": "CompanyID! TaxScheme!",
    "TaxScheme": "ID!",
    "PartyLegalEntity": "RegistrationName! CompanyID",
    "Contact": "Name Telephone ElectronicMail",
    "Order/Delivery": "DeliveryLocation RequestedDeliveryPeriod DeliveryParty",
    "LineItem/Delivery": "RequestedDeliveryPeriod!",
    "DeliveryLocation": "Address!",
    "RequestedDeliveryPeriod": "StartDate EndDate",
    "DeliveryParty": "PartyName! Contact",
    "DeliveryTerms": "SpecialTerms",
    "PaymentTerms": "Note!",
    "Order/AllowanceCharge": f"{_ADJUSTMENT} AllowanceChargeReason! TaxCategory",
    "LineItem/AllowanceCharge": f"{_ADJUSTMENT} AllowanceChargeReason",
    "TaxCategory": _CATEGORY,
    "ClassifiedTaxCategory": _CATEGORY,
    "TaxTotal": "TaxAmount!",
    "AnticipatedMonetaryTotal": "LineExtensionAmount! PayableAmount! TaxExclusiveAmount "
    "TaxInclusiveAmount AllowanceTotalAmount ChargeTotalAmount",
    "OrderLine": "LineItem! Note",
    "LineItem": "ID! Quantity! Item! LineExtensionAmount Delivery AllowanceCharge Price",
    "Price": "PriceAmount!",
    "Item": "Name! Description BuyersItemIdentification SellersItemIdentification "
    "ClassifiedTaxCategory AdditionalItemProperty",
    "BuyersItemIdentification": "ID!",
    "SellersItemIdentification": "ID!",
    "AdditionalItemProperty": "Name! Value!",
}


class Node:
    """An element, whose paths need no namespaces: node["Price/PriceAmount"]."""

    def __init__(self, element):
        self.element, self.name = element, etree.QName(element).localname

    def all(self, path):
        steps = (step if step in (".", "") else f"{{*}}{step}" for step in path.split("/"))
        return [Node(each) for each in self.element.findall("/".join(steps))]

    def texts(self, path):
        return [each.element.text for each in self.all(path)]

    def __getitem__(self, path):
        return next(iter(self.texts(path)), None)

    def number(self, path):
        return Decimal(self[path] or 0)

    def adjustments(self, is_charge):
        own = (each for each in self.all("AllowanceCharge") if each["ChargeIndicator"] == is_charge)
        return sum(each.number("Amount") for each in own)


def checked(content):
    """The document, which must break no rule."""
    order = Node(etree.fromstring(content))
    assert broken_rules(order) == []
    return order


def assert_valid_ubl(content):
    _schema().assertValid(etree.fromstring(content))


@cache
def _schema():
    return etree.XMLSchema(file=str(needs.sample("ubl-2.1-xsd/maindoc/UBL-Order-2.1.xsd")))


def broken_rules(order):
    checks = [*_element_rules(order), *_total_rules(order), *_line_rules(order)]
    return [rule for rule, holds in checks if not holds]


def _element_rules(order):
    yield "customization", order["CustomizationID"] == "urn:fdc:peppol.eu:poacc:trns:order:3"
    yield "R031", order["ProfileID"] == "urn:fdc:peppol.eu:poacc:bis:order_only:3"

    for element in order.element.iter():
        node, text = Node(element), (element.text or "").strip()
        parent = "" if node.name == "Order" else Node(element.getparent()).name
        yield "COMMON-R001", bool(len(element) or text)

        if len(element):
            model = (_MODEL.get(f"{parent}/{node.name}") or _MODEL[node.name]).split()
            present = {Node(child).name for child in element}
            required = {name[:-1] for name in model if name.endswith("!")}
            yield f"model of {node.name}", required <= present <= {*model, *required}
        if node.name.endswith("Amount"):
            yield "R003", element.get("currencyID") == order["DocumentCurrencyCode"]
            yield "R028", parent == "Price" or len(text.partition(".")[2]) <= 2
        if node.name.endswith("Date"):
            yield "COMMON-R030", date.fromisoformat(text).isoformat() == text
        if node.name == "EndpointID":
            yield "scheme", re.fullmatch(r"\d{4}", element.get("schemeID"))
        if node.name == "PartyTaxScheme":
            yield "R026", re.match("[A-Z]{2}", node["CompanyID"])
        if node.name.endswith("TaxCategory"):
            yield "R029", node["Percent"] or node["ID"] == "O"
            yield "R030", node["ID"] != "S" or node.number("Percent") > 0
        if node.name == "AllowanceCharge":
            yield from _adjustment_rules(node)


def _adjustment_rules(node):
    yield "R020 and R021", bool(node["MultiplierFactorNumeric"]) == bool(node["BaseAmount"])
    if node["BaseAmount"]:
        expected = node.number("BaseAmount") * node.number("MultiplierFactorNumeric") / 100
        yield "R022", abs(node.number("Amount") - expected) <= SLACK
    yield "R023", node["AllowanceChargeReason"] or node["AllowanceChargeReasonCode"]
    yield "R032", node.number("Amount") >= 0


def _total_rules(order):
    (totals,) = order.all("AnticipatedMonetaryTotal")
    names = ("LineExtension", "AllowanceTotal", "ChargeTotal", "TaxExclusive", "TaxInclusive")
    lines, allowances, charges, net, gross = (totals.number(f"{name}Amount") for name in names)

    yield "R006", totals.number("PayableAmount") >= 0
    yield "R007", lines >= 0
    yield "R008", lines == sum(map(Decimal, order.texts("OrderLine/LineItem/LineExtensionAmount")))
    yield "R009", allowances == order.adjustments("false")
    yield "R010", charges == order.adjustments("true")
    yield "R011", net == lines - allowances + charges
    yield "R016", totals.number("PayableAmount") == gross
    yield "R017", gross == net + order.number("TaxTotal/TaxAmount")


def _line_rules(order):
    lines = order.all("OrderLine/LineItem")
    yield "R001", len({line["ID"] for line in lines}) == len(lines)

    for line in lines:
        quantity, price = line.number("Quantity"), line.number("Price/PriceAmount")
        expected = quantity * price + line.adjustments("true") - line.adjustments("false")
        yield "R004", quantity >= 0
        yield "R005", price >= 0
        yield "R024", abs(line.number("LineExtensionAmount") - expected) <= SLACK
        yield "unit", re.fullmatch("[A-Z0-9]{2,3}", line.all("Quantity")[0].element.get("unitCode"))
