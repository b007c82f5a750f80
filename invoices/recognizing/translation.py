"""A supplier's document as the input that enters it. Every figure is passed on as stated."""

from datetime import timedelta
from uuid import UUID

from django.utils.translation import gettext as _

from foundation.money.choices import TaxRounding
from foundation.money.parts import worth
from foundation.money.pricing import Tax, TaxAmount, TaxRate
from foundation.money.rounding import HUNDRED, ONE, ZERO
from foundation.parties.banks import compact_account
from foundation.records.fields import MAX_LIST_ITEMS
from invoices.inputs import InvoiceInput, InvoiceLineInput, StatedTerms
from invoices.models import InvoiceKind, LineKind
from invoices.reading.codes import COLLECTED_MEANS, DOCUMENT_TYPES
from invoices.reading.documents import Adjustment, Document, Line, Party, TaxCategory, TaxSubtotal
from invoices.reading.types import FOR_PRICE, meaning_of
from invoices.recognizing import Links

# Longer texts are cut short here, and are whole in the original.
_SHORT, _DESCRIPTION, _COMMENT = 255, 4000, 20_000


def invoice_input(document: Document | None, links: Links) -> InvoiceInput:
    company, vendor = links.company.code, links.vendor.code if links.vendor else None
    orders = [order.pk for order in links.orders]
    if document is None:
        return InvoiceInput(company=company, vendor=vendor, orders=orders, lines=[])

    totals, payment, order_lines = document.totals, document.payment, links.order_lines
    quoted = [document.order_reference, *(line.order_reference for line in document.lines)]
    accounts = (compact_account(account.number) for account in payment.accounts)
    is_for_price = meaning_of(document.type_code) in FOR_PRICE
    return InvoiceInput(
        company=company,
        vendor=vendor,
        orders=orders,
        credits=links.credits.pk if links.credits else None,
        replaces=links.replaces.pk if links.replaces else None,
        replaces_number=links.replaces_number,
        is_advance=links.is_advance,
        type_code=document.type_code[:10],
        kind=InvoiceKind.CREDIT_NOTE if document.is_credit_note else InvoiceKind.INVOICE,
        number=document.number,
        issue_date=document.issue_date,
        stated_terms=_stated_terms(document),
        currency=document.currency,
        lines=[
            _item(line, order_lines.get(index), is_for_price)
            for index, line in enumerate(document.lines)
        ],
        # Without its lines, charges alone would look like the whole invoice.
        charges=[_charge(each) for each in document.adjustments if document.lines],
        prices_include_tax=False,
        tax_rounding=TaxRounding.DOCUMENT,
        subtotal=totals.subtotal,
        tax=totals.tax,
        taxes=[_tax_amount(each) for each in document.taxes] or None,
        total=totals.total,
        prepaid=totals.prepaid,
        rounding=totals.rounding,
        third_party_amount=totals.third_party_amount,
        amount_due=totals.amount_due,
        order_reference=", ".join(dict.fromkeys(filter(None, quoted)))[:_SHORT],
        seller_name=document.seller.name[:_SHORT],
        seller_ids=_ids(document.seller),
        buyer_name=document.buyer.name[:_SHORT],
        buyer_ids=_ids(document.buyer),
        bank_accounts=list(dict.fromkeys(filter(None, accounts))),
        payment_reference=payment.reference[:_SHORT],
        comment="\n".join([*_cautions(document), *document.notes])[:_COMMENT],
    )


def _stated_terms(document: Document) -> StatedTerms:
    """Of several discounts, the largest."""
    totals, offers = document.totals, []
    for each in document.payment.discounts:
        until = each.until
        if until is None and each.days is not None:
            until = document.issue_date + timedelta(each.days)

        base = each.base or totals.amount_due or totals.total or ZERO
        amount = each.amount or worth(base, HUNDRED, each.percent or ZERO, document.currency)
        if until and 0 < amount < abs(totals.amount_due or totals.total or ZERO):
            offers.append((amount, until))

    amount, until = max(offers, default=(ZERO, None))
    return StatedTerms(due_date=document.payment.due_date, discount_until=until, discount=amount)


def _cautions(document: Document) -> list[str]:
    """What whoever pays should know, and the figures do not show."""
    payment, cautions = document.payment, []
    if kind := DOCUMENT_TYPES.get(document.type_code):
        cautions.append(f"{kind}.")
    for code in payment.means:
        if code in COLLECTED_MEANS:
            cautions.append(
                _("The supplier collects the money itself: %s.") % COLLECTED_MEANS[code]
            )
    if payment.payee and payment.payee != document.seller.name:
        cautions.append(_("Payable to %s.") % payment.payee)
    return cautions


def _item(line: Line, order_line: UUID | None, is_for_price: bool) -> InvoiceLineInput:
    return InvoiceLineInput(
        order_line=order_line,
        description="\n".join(dict.fromkeys([line.name, *line.details])).strip()[:_DESCRIPTION],
        line_reference=line.order_line_reference[:_SHORT],
        item_code=(line.buyer_item_id or line.standard_item_id)[:_SHORT],
        part_number=line.seller_item_id[:_SHORT],
        quantity=line.quantity,
        unit=line.unit_name[:64],
        unit_price=line.unit_price,
        discount_amount=ZERO - sum((each.amount for each in line.adjustments), ZERO),
        net=line.net,
        is_price_correction=is_for_price or None,
        tax_code=_tax(line.tax),
    )


def _charge(adjustment: Adjustment) -> InvoiceLineInput:
    usual = _("Allowance") if adjustment.amount < 0 else _("Charge")
    return InvoiceLineInput(
        kind=LineKind.CHARGE,
        description=adjustment.reason[:_DESCRIPTION] or usual,
        quantity=ONE,
        net=adjustment.amount,
        tax_code=_tax(adjustment.tax),
    )


def _tax(category: TaxCategory) -> Tax | None:
    rate = category.rate
    return Tax(category.code[:_SHORT], (TaxRate(_tax_name(category), rate),)) if rate else None


def _tax_amount(subtotal: TaxSubtotal) -> TaxAmount:
    category = subtotal.category
    code, name = category.code[:_SHORT], _tax_name(category)
    return TaxAmount(code, name, category.rate, subtotal.base, subtotal.amount)


def _tax_name(category: TaxCategory) -> str:
    return category.scheme[:_SHORT] or "VAT"


def _ids(party: Party) -> list[str]:
    return [each[:_SHORT] for each in party.ids[:MAX_LIST_ITEMS]]
