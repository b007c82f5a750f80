"""What an e-invoice says, in the terms of EN 16931. Every figure is as the file states it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _

from foundation.errors import Problem, Refusal
from foundation.money.rounding import DECIMAL_PLACES, EXACT, ONE, ZERO
from invoices.reading.codes import DOCUMENT_TYPES, PAYMENT_MEANS, UNITS


class Unreadable(Refusal):
    """A file that cannot be taken in. Each of `faults` is a sentence about one place in it."""

    def __init__(self, code: str, message: str, faults: Iterable[str] = ()) -> None:
        super().__init__(code, message, (Problem(("file",), code, fault) for fault in faults))


@dataclass(frozen=True, slots=True, kw_only=True)
class Party:
    name: str = ""
    trading_name: str = ""
    tax_ids: Sequence[str] = ()
    # Its electronic address, as scheme:value.
    peppol_id: str = ""
    # Registration numbers, GLNs and the like, as scheme:value.
    other_ids: Sequence[str] = ()

    street: Sequence[str] = ()
    city: str = ""
    region: str = ""
    postal_code: str = ""
    country: str = ""

    contact: str = ""
    email: str = ""
    phone: str = ""

    @property
    def ids(self) -> list[str]:
        return list(dict.fromkeys(filter(None, [*self.tax_ids, self.peppol_id, *self.other_ids])))

    @property
    def address_lines(self) -> list[str]:
        town = f"{self.postal_code} {self.city}".strip()
        return list(filter(None, [*self.street, town, self.region, self.country]))


@dataclass(frozen=True, slots=True)
class TaxCategory:
    """`code` is of UNTDID 5305: S for the standard rate, AE for reverse charge, and so on."""

    code: str = ""
    rate: Decimal | None = None
    scheme: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class TaxSubtotal:
    category: TaxCategory
    base: Decimal
    amount: Decimal
    exemption: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Adjustment:
    """A charge, or with a negative amount an allowance."""

    amount: Decimal
    reason: str = ""
    tax: TaxCategory = TaxCategory()


@dataclass(frozen=True, slots=True, kw_only=True)
class Line:
    name: str = ""
    details: Sequence[str] = ()
    order_reference: str = ""
    order_line_reference: str = ""
    seller_item_id: str = ""
    buyer_item_id: str = ""
    standard_item_id: str = ""

    quantity: Decimal
    unit: str = ""
    # What `base_quantity` units cost, such as 100 screws.
    price: Decimal | None = None
    base_quantity: Decimal | None = None
    adjustments: Sequence[Adjustment] = ()
    net: Decimal
    # The file gives no amount, as ZUGFeRD 1 BASIC need not, and `net` is zero.
    lacks_amount: bool = False
    tax: TaxCategory = TaxCategory()

    @property
    def unit_price(self) -> Decimal | None:
        if self.price is None or not self.base_quantity:
            return self.price
        each = EXACT.divide(self.price, self.base_quantity)
        return each.quantize(ONE.scaleb(-DECIMAL_PLACES), context=EXACT)

    @property
    def unit_name(self) -> str:
        return UNITS.get(self.unit, self.unit)


@dataclass(frozen=True, slots=True)
class Account:
    number: str
    bank_code: str = ""
    holder: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Discount:
    """For paying by `until`, or within `days`. It is `amount`, or `percent` of `base`."""

    until: date | None = None
    days: int | None = None
    amount: Decimal | None = None
    percent: Decimal | None = None
    base: Decimal | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Payment:
    due_date: date | None = None
    discounts: Sequence[Discount] = ()
    terms: Sequence[str] = ()
    # Of UNTDID 4461.
    means: Sequence[str] = ()
    reference: str = ""
    accounts: Sequence[Account] = ()
    # Whoever is to be paid, if that is not the seller.
    payee: str = ""

    @property
    def means_in_words(self) -> list[str]:
        named = (str(PAYMENT_MEANS[code]) for code in self.means if code in PAYMENT_MEANS)
        return list(dict.fromkeys(named))


@dataclass(frozen=True, slots=True, kw_only=True)
class Totals:
    subtotal: Decimal | None = None
    tax: Decimal | None = None
    total: Decimal | None = None
    prepaid: Decimal = ZERO
    rounding: Decimal = ZERO
    third_party_amount: Decimal = ZERO
    amount_due: Decimal | None = None


@dataclass(frozen=True, slots=True)
class Enclosure:
    name: str
    content: bytes


@dataclass(frozen=True, slots=True, kw_only=True)
class Document:
    syntax: str
    # Of UNTDID 1001.
    type_code: str
    is_credit_note: bool
    number: str
    issue_date: date
    currency: str
    seller: Party
    buyer: Party

    order_reference: str = ""
    buyer_reference: str = ""
    contract_reference: str = ""
    delivery_note: str = ""
    preceding_invoices: Sequence[str] = ()
    delivery_date: date | None = None
    period_start: date | None = None
    period_end: date | None = None
    notes: Sequence[str] = ()

    lines: Sequence[Line]
    adjustments: Sequence[Adjustment]
    taxes: Sequence[TaxSubtotal]
    totals: Totals
    payment: Payment
    enclosures: Sequence[Enclosure] = ()
    # What the reader has to say about it, such as that a figure was rounded.
    remarks: Sequence[str] = ()

    @property
    def title(self) -> str:
        usual = _("Credit note") if self.is_credit_note else _("Invoice")
        return f"{DOCUMENT_TYPES.get(self.type_code, usual)} {self.number}"


@dataclass(frozen=True, slots=True, kw_only=True)
class Reading:
    """What was found in a file. A PDF without an invoice's XML has no `document`."""

    document: Document | None
    xml: Enclosure | None = None
    is_pdf: bool = False
    enclosures: Sequence[Enclosure] = ()
    remarks: Sequence[str] = ()
