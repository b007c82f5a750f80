"""What every door hands to the invoice services. A figure that is given is kept as stated."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from uuid import UUID

from foundation.money.pricing import Tax, TaxAmount
from foundation.money.rounding import ZERO
from foundation.records.inputs import KEEP, Maybe
from invoices.models import InvoiceKind, LineKind


@dataclass(frozen=True, slots=True, kw_only=True)
class InvoiceLineInput:
    """With an `order_line` and no `unit_price` or `net`, it is priced as its part of that line.

    With an `order_line` and `net` alone, as for a service, its quantity is what `net` is worth.
    """

    # In a correction: the stored line that this is, and whether its figures stay as they are.
    id: UUID | None = None
    keeps_figures: bool = False

    kind: str = LineKind.ITEM
    order_line: UUID | None = None
    description: str = ""
    line_reference: str = ""
    item_code: str = ""
    part_number: str = ""

    quantity: Decimal | None = None
    unit: str = ""
    unit_price: Decimal | None = None
    discount_percent: Decimal = ZERO
    discount_amount: Decimal = ZERO
    net: Decimal | None = None
    # If not said, a credit for less than its quantity is worth corrects the price only.
    is_price_correction: bool | None = None

    # A tax code, the supplier's own rates, or None for no tax. Otherwise it is the order's.
    tax_code: Maybe[str | Tax | None] = KEEP
    tax: Decimal | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class StatedTerms:
    """What a supplier's own file says of when to pay."""

    due_date: date | None = None
    discount_until: date | None = None
    discount: Decimal = ZERO


@dataclass(frozen=True, slots=True, kw_only=True)
class InvoiceInput:
    """What is left out follows from the orders. Without `lines` it bills what is left to bill."""

    number: str = ""
    issue_date: date | None = None
    kind: str = InvoiceKind.INVOICE
    orders: Sequence[UUID] = ()
    lines: Sequence[InvoiceLineInput] | None = None
    # They follow the lines. Without `lines`, they take the place of the orders' shipping.
    charges: Sequence[InvoiceLineInput] = ()
    credits: UUID | None = None
    replaces: Maybe[UUID | None] = KEEP
    is_advance: Maybe[bool] = KEEP

    # Only a file says these. A correction leaves them as they are.
    type_code: Maybe[str] = KEEP
    replaces_number: Maybe[str] = KEEP
    third_party_amount: Maybe[Decimal] = KEEP
    stated_terms: Maybe[StatedTerms] = KEEP

    company: str | None = None
    vendor: Maybe[str | None] = KEEP
    currency: str | None = None
    cost_center: str | None = None
    due_date: date | None = None

    prices_include_tax: bool | None = None
    tax_rounding: str | None = None
    subtotal: Decimal | None = None
    tax: Decimal | None = None
    taxes: Sequence[TaxAmount] | None = None
    total: Decimal | None = None
    prepaid: Decimal = ZERO
    rounding: Decimal = ZERO
    amount_due: Decimal | None = None

    order_reference: str = ""
    seller_name: str = ""
    seller_ids: list[str] = field(default_factory=list)
    buyer_name: str = ""
    buyer_ids: list[str] = field(default_factory=list)
    bank_accounts: list[str] = field(default_factory=list)
    payment_reference: str = ""
    comment: str = ""
    custom_attributes: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True, slots=True, kw_only=True)
class LinkInput:
    """What a held invoice belongs to. Its figures stay as they are."""

    vendor: Maybe[str] = KEEP
    # Besides those of its linked lines.
    orders: Maybe[Sequence[UUID]] = KEEP
    credits: Maybe[UUID | None] = KEEP
    replaces: Maybe[UUID | None] = KEEP
    is_advance: Maybe[bool] = KEEP
    cost_center: Maybe[str | None] = KEEP
    # By the id of the invoice's line: its order line, or None.
    order_lines: dict[UUID, UUID | None] = field(default_factory=dict)
    # By the id of the invoice's line: whether it is an item or a charge.
    line_kinds: dict[UUID, str] = field(default_factory=dict)


@dataclass(frozen=True, slots=True, kw_only=True)
class PaymentInput:
    """With `credit_note`, the amount comes from that instead of from the bank."""

    amount: Decimal
    paid_on: date | None = None
    credit_note: UUID | None = None
    discount: Decimal = ZERO
    method: str = ""
    reference: str = ""
    # If not given, it is the vendor's only confirmed account, if it has exactly one.
    bank_account: UUID | None = None
