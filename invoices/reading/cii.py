"""UN/CEFACT Cross Industry Invoice: Factur-X, ZUGFeRD 2 and XRechnung.

ZUGFeRD 1 is an earlier release of it, with the same shape. Its names follow the `|` in each path.
"""

from datetime import date, timedelta
from decimal import Decimal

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

_REFERENCE = "IssuerAssignedID|ID"
_LINE_SETTLEMENT = "SpecifiedLineTradeSettlement|SpecifiedSupplyChainTradeSettlement"
_LINE_DELIVERY = "SpecifiedLineTradeDelivery|SpecifiedSupplyChainTradeDelivery"
_LINE_SUMS = (
    "SpecifiedTradeSettlementLineMonetarySummation|SpecifiedTradeSettlementMonetarySummation"
)
_DUE = "DueDateDateTime/DateTimeString"
_DISCOUNT = "ApplicableTradePaymentDiscountTerms"
_SUMS = "SpecifiedTradeSettlementHeaderMonetarySummation|SpecifiedTradeSettlementMonetarySummation"


def read_invoice(root: Node) -> Document:
    header = root.require("ExchangedDocument|HeaderExchangedDocument")
    trade = root.require("SupplyChainTradeTransaction|SpecifiedSupplyChainTradeTransaction")
    agreement = trade.one("ApplicableHeaderTradeAgreement|ApplicableSupplyChainTradeAgreement")
    delivery = trade.one("ApplicableHeaderTradeDelivery|ApplicableSupplyChainTradeDelivery")
    settlement = trade.require(
        "ApplicableHeaderTradeSettlement|ApplicableSupplyChainTradeSettlement"
    )

    currency = settlement.read_currency("InvoiceCurrencyCode")
    type_code = header.text("TypeCode") or "380"
    lines = trade.all("IncludedSupplyChainTradeLineItem")
    return Document(
        syntax="CII" if root.one("ExchangedDocument") else "ZUGFeRD 1",
        type_code=type_code,
        is_credit_note=type_code in CREDIT_NOTE_TYPES,
        number=header.text("ID", required=True),
        issue_date=header.day("IssueDateTime/DateTimeString|IssueDateTime/DateTime", required=True)
        or date.min,
        currency=currency,
        seller=_party(agreement.one("SellerTradeParty")),
        buyer=_party(agreement.one("BuyerTradeParty")),
        order_reference=agreement.one("BuyerOrderReferencedDocument").text(_REFERENCE),
        buyer_reference=agreement.text("BuyerReference"),
        contract_reference=agreement.one("ContractReferencedDocument").text(_REFERENCE),
        delivery_note=delivery.one(
            "DespatchAdviceReferencedDocument|DeliveryNoteReferencedDocument"
        ).text(_REFERENCE),
        preceding_invoices=settlement.texts("InvoiceReferencedDocument/IssuerAssignedID"),
        delivery_date=delivery.loose_day(
            "ActualDeliverySupplyChainEvent/OccurrenceDateTime/DateTimeString"
        ),
        period_start=settlement.loose_day("BillingSpecifiedPeriod/StartDateTime/DateTimeString"),
        period_end=settlement.loose_day("BillingSpecifiedPeriod/EndDateTime/DateTimeString"),
        notes=header.texts("IncludedNote/Content"),
        lines=[_line(node) for node in lines if _is_billed(node)],
        adjustments=[
            *map(_adjustment, settlement.all("SpecifiedTradeAllowanceCharge")),
            *map(_freight, settlement.all("SpecifiedLogisticsServiceCharge")),
        ],
        taxes=[_tax_subtotal(node) for node in settlement.all("ApplicableTradeTax")],
        totals=_totals(settlement.require(_SUMS)),
        payment=_payment(settlement),
        enclosures=list(
            agreement.enclosures("AdditionalReferencedDocument/AttachmentBinaryObject")
        ),
    )


def _party(node: Node) -> Party:
    address, contact = node.one("PostalTradeAddress"), node.one("DefinedTradeContact")
    return Party(
        name=node.text("Name"),
        trading_name=node.text("SpecifiedLegalOrganization/TradingBusinessName"),
        tax_ids=[
            text
            for text in node.texts("SpecifiedTaxRegistration/ID")
            if any(map(str.isdigit, text))
        ],
        peppol_id=next(iter(node.ids("URIUniversalCommunication/URIID")), ""),
        other_ids=node.ids("SpecifiedLegalOrganization/ID|GlobalID"),
        street=address.texts("LineOne|LineTwo|LineThree"),
        city=address.text("CityName"),
        region=address.text("CountrySubDivisionName"),
        postal_code=address.text("PostcodeCode"),
        country=address.text("CountryID"),
        contact=contact.text("PersonName|DepartmentName"),
        email=contact.text("EmailURIUniversalCommunication/URIID"),
        phone=contact.text("TelephoneUniversalCommunication/CompleteNumber"),
    )


def _is_billed(node: Node) -> bool:
    """The extended profiles also have lines that only sum up others, or hold only a remark."""
    about = node.one("AssociatedDocumentLineDocument")
    if about.text("LineStatusReasonCode") in ("GROUP", "INFORMATION"):
        return False

    has_figures = node.one(_LINE_SETTLEMENT).one(_LINE_SUMS) or node.one(_LINE_DELIVERY)
    return bool(has_figures or not about.one("IncludedNote"))


def _line(node: Node) -> Line:
    product, delivery = node.one("SpecifiedTradeProduct"), node.one(_LINE_DELIVERY)
    agreement = node.one("SpecifiedLineTradeAgreement|SpecifiedSupplyChainTradeAgreement")
    settlement = node.one(_LINE_SETTLEMENT)
    sums = settlement.one(_LINE_SUMS)
    ordered = agreement.one("BuyerOrderReferencedDocument")
    # The gross price and its allowance only explain how this came about.
    price = agreement.one("NetPriceProductTradePrice")

    quantity = delivery.number("BilledQuantity")
    return Line(
        name=product.text("Name"),
        details=[
            *product.texts("Description"),
            *node.texts("AssociatedDocumentLineDocument/IncludedNote/Content"),
        ],
        order_reference=ordered.text(_REFERENCE),
        order_line_reference=ordered.text("LineID"),
        seller_item_id=product.text("SellerAssignedID"),
        buyer_item_id=product.text("BuyerAssignedID"),
        standard_item_id=product.text("GlobalID"),
        quantity=ONE if quantity is None else quantity,
        unit=delivery.one("BilledQuantity").attribute("unitCode"),
        price=price.number("ChargeAmount"),
        base_quantity=price.number("BasisQuantity"),
        adjustments=[_adjustment(each) for each in settlement.all("SpecifiedTradeAllowanceCharge")],
        net=sums.amount("LineTotalAmount", required=True) or ZERO,
        lacks_amount=not sums,
        tax=_category(settlement.one("ApplicableTradeTax")),
    )


def _adjustment(node: Node) -> Adjustment:
    indicator = "ChargeIndicator/Indicator|ChargeIndicator/IndicatorString"
    return Adjustment(
        amount=node.signed_amount("ActualAmount", is_charge=indicator),
        reason=node.text("Reason"),
        tax=_category(node.one("CategoryTradeTax")),
    )


def _freight(node: Node) -> Adjustment:
    return Adjustment(
        amount=node.amount("AppliedAmount", required=True) or ZERO,
        reason=node.text("Description"),
        tax=_category(node.one("AppliedTradeTax")),
    )


def _category(node: Node) -> TaxCategory:
    rate = node.number("RateApplicablePercent|ApplicablePercent")
    return TaxCategory(node.text("CategoryCode"), rate, node.text("TypeCode"))


def _tax_subtotal(node: Node) -> TaxSubtotal:
    return TaxSubtotal(
        category=_category(node),
        base=node.amount("BasisAmount") or ZERO,
        amount=node.amount("CalculatedAmount") or ZERO,
        exemption=node.text("ExemptionReason|ExemptionReasonCode"),
    )


def _totals(node: Node) -> Totals:
    return Totals(
        subtotal=node.amount("TaxBasisTotalAmount"),
        tax=_tax_total(node),
        total=node.amount("GrandTotalAmount", required=True),
        prepaid=node.amount("TotalPrepaidAmount") or ZERO,
        rounding=node.amount("RoundingAmount") or ZERO,
        amount_due=node.amount("DuePayableAmount"),
    )


def _tax_total(sums: Node) -> Decimal | None:
    """There is a second one if the seller accounts for tax in another currency."""
    for node in sums.all("TaxTotalAmount"):
        if node.attribute("currencyID").upper() in ("", sums.findings.currency):
            return node.amount(".")
    return None


def _payment(settlement: Node) -> Payment:
    accounts = (
        Account(
            node.one("PayeePartyCreditorFinancialAccount").text("IBANID|ProprietaryID"),
            node.text("PayeeSpecifiedCreditorFinancialInstitution/BICID"),
            node.text("PayeePartyCreditorFinancialAccount/AccountName"),
        )
        for node in settlement.all("SpecifiedTradeSettlementPaymentMeans")
    )
    terms = list(settlement.all("SpecifiedTradePaymentTerms"))
    texts = settlement.texts("SpecifiedTradePaymentTerms/Description")

    # With several terms, those with a discount have the discount's last day as their date.
    in_full = [node.day(_DUE) for node in terms if not node.one(_DISCOUNT)]
    days = [*filter(None, in_full)] or [*filter(None, (node.day(_DUE) for node in terms))]
    return Payment(
        due_date=days[0] if any(in_full) else max(days, default=None),
        discounts=[
            *(_discount(node) for node in terms if node.one(_DISCOUNT)),
            *discounts_in(texts),
        ],
        terms=texts,
        means=settlement.texts("SpecifiedTradeSettlementPaymentMeans/TypeCode"),
        reference=settlement.text("PaymentReference"),
        accounts=[account for account in dict.fromkeys(accounts) if account.number],
        payee=settlement.text("PayeeTradeParty/Name"),
    )


def _discount(terms: Node) -> Discount:
    node = terms.one(_DISCOUNT)
    days, start = node.number("BasisPeriodMeasure"), node.loose_day("BasisDateTime/DateTimeString")
    within = int(days) if days is not None and 0 <= days <= 999 else None

    until = terms.loose_day(_DUE) if within is None else None
    return Discount(
        until=start + timedelta(within) if start and within is not None else until,
        days=within,
        amount=node.amount("ActualDiscountAmount"),
        percent=node.number("CalculationPercent"),
        base=node.amount("BasisAmount"),
    )
