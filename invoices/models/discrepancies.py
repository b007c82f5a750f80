from dataclasses import dataclass
from decimal import Decimal
from typing import Any, TypeVar

from django.db import models
from django.utils.translation import gettext_lazy as _

from foundation.money.rounding import ZERO
from foundation.records.fields import ValueField

_Set = TypeVar("_Set", contravariant=True)
_Get = TypeVar("_Get", covariant=True)


class Code(models.TextChoices):
    PRICE = "price", _("Price")
    QUANTITY = "quantity", _("Quantity")
    MISSING_RECEIPT = "missing_receipt", _("Not received")
    TAX = "tax", _("Tax")
    CURRENCY = "currency", _("Currency")
    VENDOR = "vendor", _("Another vendor")
    UNKNOWN_VENDOR = "unknown_vendor", _("Vendor not known")
    INCOMPLETE = "incomplete", _("Not entered yet")
    NO_ORDER = "no_order", _("No order")
    UNORDERED_LINE = "unordered_line", _("Not ordered")
    UNORDERED_CHARGE = "unordered_charge", _("Charge not ordered")
    ORDER_CANCELLED = "order_cancelled", _("Order cancelled")
    ORDER_NOT_APPROVED = "order_not_approved", _("Order not approved")
    WRONG_COMPANY = "wrong_company", _("Another company")
    TOTALS = "totals", _("Totals do not add up")
    POSSIBLE_DUPLICATE = "possible_duplicate", _("Possible duplicate")
    BANK_ACCOUNT = "bank_account", _("Bank account")
    OVER_CREDIT = "over_credit", _("Credits too much")
    UNIT = "unit", _("Another unit")
    REPLACEMENT = "replacement", _("Replaces an invoice")
    ADVANCE = "advance", _("Advance not agreed")
    DOCUMENT_TYPE = "document_type", _("Type of document")


# Nobody can accept these away: the invoice or its order has to be put right.
UNACCEPTABLE = (
    Code.UNKNOWN_VENDOR,
    Code.INCOMPLETE,
    Code.ORDER_CANCELLED,
    Code.ORDER_NOT_APPROVED,
    Code.OVER_CREDIT,
)


@dataclass(frozen=True, slots=True)
class Discrepancy:
    """`message` is a sentence that a clerk can forward to the supplier."""

    code: Code
    message: str
    expected: str = ""
    actual: str = ""
    # Its size in the invoice's currency, if it has one.
    amount: Decimal | None = None
    # The position of the invoice's line, if it is about one.
    line: int | None = None
    # What it would cost, with tax, beyond anything that was approved.
    unapproved: Decimal = ZERO


class DiscrepanciesField(ValueField[_Set, _Get]):
    _pyi_private_set_type: tuple[Discrepancy, ...]
    _pyi_private_get_type: tuple[Discrepancy, ...]

    def load(self, data: Any) -> tuple[Discrepancy, ...]:
        return tuple(
            Discrepancy(
                Code(each["code"]),
                each["message"],
                each["expected"],
                each["actual"],
                None if each["amount"] is None else Decimal(each["amount"]),
                each["line"],
                Decimal(each["unapproved"]),
            )
            for each in data
        )
