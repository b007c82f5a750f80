"""What every door hands to the order services. Other records are named by code."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from uuid import UUID

from foundation.parties.values import Address
from foundation.records.inputs import KEEP, Maybe

MAX_LINES = 10_000
MAX_ALLOCATIONS = 100


@dataclass(frozen=True, slots=True, kw_only=True)
class AllocationInput:
    """Either `percent` or `amount`."""

    cost_center: str | None = None
    account_code: Maybe[str] = KEEP
    percent: Decimal | None = None
    amount: Decimal | None = None
    custom_attributes: Maybe[dict[str, str]] = KEEP


@dataclass(frozen=True, slots=True, kw_only=True)
class LineInput:
    """With an `id`, changes to that line; without, a new line. A SKU prefills what is left out."""

    id: UUID | None = None
    sku: Maybe[str | None] = KEEP
    item_code: Maybe[str] = KEEP
    part_number: Maybe[str] = KEEP
    description: Maybe[str] = KEEP
    note: Maybe[str] = KEEP

    quantity: Maybe[Decimal] = KEEP
    # In the SKU's own unit, in place of `quantity`: it is rounded up to whole packs.
    needed_quantity: Decimal | None = None
    unit: Maybe[str] = KEEP
    pack_size: Maybe[Decimal] = KEEP
    unit_price: Maybe[Decimal] = KEEP
    discount_percent: Maybe[Decimal] = KEEP
    discount_amount: Maybe[Decimal] = KEEP
    tax_code: Maybe[str | None] = KEEP
    stated_tax: Maybe[Decimal | None] = KEEP

    delivery_date: Maybe[date | None] = KEEP
    warehouse: Maybe[str | None] = KEEP
    matching: Maybe[str] = KEEP
    account_code: Maybe[str] = KEEP
    expense_type: Maybe[str] = KEEP
    external_id: Maybe[str] = KEEP
    requested_by: Maybe[str] = KEEP
    custom_attributes: Maybe[dict[str, str]] = KEEP
    allocations: Maybe[Sequence[AllocationInput]] = KEEP


@dataclass(frozen=True, slots=True, kw_only=True)
class OrderInput:
    """`lines`, if given, is the whole list. An address is written out, or is an address's code."""

    company: Maybe[str] = KEEP
    number: Maybe[str] = KEEP
    vendor: Maybe[str | None] = KEEP
    lines: Maybe[Sequence[LineInput]] = KEEP

    title: Maybe[str] = KEEP
    description: Maybe[str] = KEEP
    kind: Maybe[str] = KEEP
    matching: Maybe[str] = KEEP
    requested_by: Maybe[str] = KEEP
    order_date: Maybe[date] = KEEP
    delivery_date: Maybe[date | None] = KEEP
    needed_by: Maybe[date | None] = KEEP
    due_date: Maybe[date | None] = KEEP
    expiry_date: Maybe[date | None] = KEEP
    reference: Maybe[str] = KEEP
    external_id: Maybe[str] = KEEP
    origin: Maybe[str] = KEEP
    cost_center: Maybe[str | None] = KEEP
    ledger_code: Maybe[str] = KEEP
    custom_form: Maybe[str | None] = KEEP
    custom_attributes: Maybe[dict[str, str]] = KEEP

    vendor_address: Maybe[Address | str | None] = KEEP
    vendor_reference: Maybe[str] = KEEP
    vendor_account_number: Maybe[str] = KEEP
    stated_tax_id: Maybe[str] = KEEP
    stated_provincial_tax_id: Maybe[str] = KEEP
    supplier_note: Maybe[str] = KEEP
    terms_and_conditions: Maybe[str] = KEEP
    send_email: Maybe[bool] = KEEP
    sent_elsewhere: Maybe[bool] = KEEP
    supplier_emails: Maybe[list[str] | None] = KEEP
    cc_emails: Maybe[list[str] | None] = KEEP

    payment_terms: Maybe[str] = KEEP
    payment_days: Maybe[int | None] = KEEP
    discount_terms: Maybe[str] = KEEP
    early_discount_percent: Maybe[Decimal | None] = KEEP
    early_discount_days: Maybe[int | None] = KEEP
    payment_days_from: Maybe[str] = KEEP
    advance_percent: Maybe[Decimal | None] = KEEP

    bill_to: Maybe[Address | str | None] = KEEP
    ship_to: Maybe[Address | str | None] = KEEP
    delivery_contact: Maybe[str] = KEEP
    delivery_phone: Maybe[str] = KEEP
    delivery_instructions: Maybe[str] = KEEP
    shipping_method: Maybe[str] = KEEP
    shipping_terms: Maybe[str] = KEEP

    currency: Maybe[str] = KEEP
    prices_include_tax: Maybe[bool] = KEEP
    tax_rounding: Maybe[str] = KEEP
    shipping_cost: Maybe[Decimal] = KEEP
    shipping_tax_code: Maybe[str | None] = KEEP
    stated_tax: Maybe[Decimal | None] = KEEP
