"""The document, element by element in the order that UBL's schema fixes."""

from decimal import Decimal

from django.utils.translation import gettext as _

from foundation.money.formats import plain_number
from foundation.money.rounding import ZERO
from organization.models import TaxCategory
from procurement.models import PurchaseOrder
from procurement.printing.sheet import sheet_of
from procurement.ubl.amounts import amounts_of, cents
from procurement.ubl.content import Adjustment, Category, Content, Item
from procurement.ubl.elements import Element, group, order_document, value
from procurement.ubl.parties import buyer_party, delivery, seller_party, tax_scheme

_CUSTOMIZATION = "urn:fdc:peppol.eu:poacc:trns:order:3"
# The other profile promises to read order responses.
_PROFILE = "urn:fdc:peppol.eu:poacc:bis:order_only:3"
_PURCHASE_ORDER = "220"
_DISCOUNT = "95"


def write_order(content: Content) -> bytes:
    order, currency = content.order, content.order.currency
    assert content.seller
    terms = "; ".join(filter(None, [order.shipping_terms, order.shipping_method]))

    return order_document(
        value("CustomizationID", _CUSTOMIZATION),
        value("ProfileID", _PROFILE),
        value("ID", order.number),
        value("IssueDate", order.order_date),
        value("OrderTypeCode", _PURCHASE_ORDER),
        value("Note", _note(order)),
        value("DocumentCurrencyCode", currency),
        value("CustomerReference", order.reference),
        group("ValidityPeriod", value("EndDate", order.expiry_date)),
        group("QuotationDocumentReference", value("ID", order.vendor_reference)),
        _revision(order),
        group("BuyerCustomerParty", buyer_party(content.buyer, order)),
        group("SellerSupplierParty", seller_party(content.seller)),
        delivery(order),
        group("DeliveryTerms", value("SpecialTerms", terms)),
        group("PaymentTerms", value("Note", _payment_terms(order))),
        *(_adjustment(each, currency) for each in content.adjustments),
        group("TaxTotal", _amount("TaxAmount", order.tax, currency)),
        _totals(content),
        *(_line(item, order) for item in content.items),
    )


def _note(order: PurchaseOrder) -> str:
    """All that the PDF says in words, since Peppol has room for one note."""
    sheet = sheet_of(order)
    paragraphs = [sheet.mark.explanation] if sheet.mark else []
    if order.revision > 1:
        message = _("Revision %d replaces every earlier version. It is not a second order.")
        paragraphs.append(message % order.revision)

    facts = [*sheet.before_lines, *sheet.after_lines, *sheet.small_print]
    return "\n\n".join([*paragraphs, *(f"{fact.label}: {fact.value}" for fact in facts)])


def _revision(order: PurchaseOrder) -> Element | None:
    if order.revision == 1:
        return None
    number = value("ID", str(order.revision))
    return group("AdditionalDocumentReference", number, value("DocumentType", "Revision"))


def _payment_terms(order: PurchaseOrder) -> str:
    due = _("Due on %s") % order.due_date.isoformat() if order.due_date else ""
    advance = _("Advance: %s") % order.advance_summary if order.advance_percent else ""
    return "; ".join(filter(None, [order.payment_summary, due, advance]))


def _totals(content: Content) -> Element | None:
    order, currency = content.order, content.order.currency
    lines = sum((item.line.net for item in content.items), ZERO)
    allowances = -sum((min(each.amount, ZERO) for each in content.adjustments), ZERO)
    charges = sum((max(each.amount, ZERO) for each in content.adjustments), ZERO)

    return group(
        "AnticipatedMonetaryTotal",
        _amount("LineExtensionAmount", lines, currency),
        _amount("TaxExclusiveAmount", order.subtotal + order.shipping, currency),
        _amount("TaxInclusiveAmount", order.total, currency),
        _amount("AllowanceTotalAmount", allowances, currency) if allowances else None,
        _amount("ChargeTotalAmount", charges, currency) if charges else None,
        _amount("PayableAmount", order.total, currency),
    )


def _line(item: Item, order: PurchaseOrder) -> Element | None:
    line, currency = item.line, order.currency
    amounts = amounts_of(line, prices_include_tax=order.prices_include_tax)
    discount = Adjustment(_DISCOUNT, _("Discount"), -amounts.discount, None)
    rounding = Adjustment("", _("Rounding"), amounts.rounding, None)

    line_item = group(
        "LineItem",
        value("ID", str(line.position)),
        value("Quantity", line.quantity, unitCode=item.unit_code),
        _amount("LineExtensionAmount", line.net, currency),
        group("Delivery", group("RequestedDeliveryPeriod", value("EndDate", line.delivery_date))),
        _adjustment(discount, currency, amounts.percent, of=amounts.base),
        _adjustment(rounding, currency),
        group("Price", value("PriceAmount", amounts.price, currencyID=currency)),
        _item(item),
    )
    return group("OrderLine", value("Note", line.note), line_item)


def _item(item: Item) -> Element | None:
    line = item.line
    pack = [value("Name", _("Pack size")), value("Value", plain_number(line.pack_size))]
    return group(
        "Item",
        value("Description", line.description if line.description.strip() != item.name else ""),
        value("Name", item.name),
        group("BuyersItemIdentification", value("ID", line.item_code)),
        group("SellersItemIdentification", value("ID", line.part_number)),
        _category("ClassifiedTaxCategory", item.category),
        group("AdditionalItemProperty", *pack) if line.pack_size != 1 else None,
    )


def _adjustment(
    adjustment: Adjustment, currency: str, percent: Decimal | None = None, *, of: Decimal = ZERO
) -> Element | None:
    if not adjustment.amount:
        return None
    return group(
        "AllowanceCharge",
        value("ChargeIndicator", "true" if adjustment.amount > 0 else "false"),
        value("AllowanceChargeReasonCode", adjustment.reason_code),
        value("AllowanceChargeReason", adjustment.reason),
        value("MultiplierFactorNumeric", percent) if percent else None,
        _amount("Amount", abs(adjustment.amount), currency),
        _amount("BaseAmount", of, currency) if percent else None,
        _category("TaxCategory", adjustment.category),
    )


def _category(name: str, category: Category | None) -> Element | None:
    if category is None:
        return None
    rate = None if category.code == TaxCategory.OUT_OF_SCOPE else category.rate
    return group(name, value("ID", category.code), value("Percent", rate), tax_scheme())


def _amount(name: str, amount: Decimal, currency: str) -> Element | None:
    return value(name, f"{cents(amount):f}", currencyID=currency)
