"""What every door hands to `record_receipt`."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from uuid import UUID

from procurement.models import ReceiptKind


@dataclass(frozen=True, slots=True, kw_only=True)
class ReceiptLineInput:
    """Either `quantity`, in the order line's unit, or the `amount` without tax that it is worth."""

    order_line: UUID
    quantity: Decimal | None = None
    amount: Decimal | None = None
    warehouse: str | None = None
    batch: str = ""
    comment: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class ReceiptInput:
    """Without `lines`, it is for everything outstanding. A line may have a row for each batch."""

    kind: str = ReceiptKind.RECEIPT
    lines: Sequence[ReceiptLineInput] | None = None
    number: str = ""
    received_on: date | None = None
    delivery_note: str = ""
    # For lines that name none. Otherwise it is the order line's.
    warehouse: str | None = None
    comment: str = ""
    # For a return: the receipt whose goods go back, from where it put them.
    receipt: UUID | None = None
