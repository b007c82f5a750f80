"""A line's stored figures as Peppol wants them: quantity × price without tax, then adjustments."""

from dataclasses import dataclass
from decimal import Decimal

from foundation.money.pricing import tax_of
from foundation.money.rounding import DECIMAL_PLACES, EXACT, HUNDRED, ZERO, exact
from procurement.models import OrderLine

# Peppol's amounts have two decimals at most, in any currency.
CENT = Decimal("0.01")


@dataclass(frozen=True, slots=True)
class LineAmounts:
    price: Decimal
    # Quantity × price.
    base: Decimal
    discount: Decimal
    # Only where it explains the whole discount.
    percent: Decimal | None
    # What is left between these and the line's net, as in a currency without cents.
    rounding: Decimal


def cents(value: Decimal) -> Decimal:
    return value.quantize(CENT, context=EXACT) if value else ZERO.quantize(CENT)


def amounts_of(line: OrderLine, *, prices_include_tax: bool) -> LineAmounts:
    is_discounted = bool(line.discount_percent or line.discount_amount)
    with exact():
        price = line.unit_price
        if prices_include_tax and line.taxes:
            price = _price_without_tax(line, is_discounted)

        base = cents(line.quantity * price)
        discount = max(base - line.net, ZERO) if is_discounted else ZERO
        is_explained = abs(base * line.discount_percent / HUNDRED - discount) <= CENT
        percent = line.discount_percent if is_explained and not line.discount_amount else None
        return LineAmounts(price, base, discount, percent, line.net - (base - discount))


def _price_without_tax(line: OrderLine, is_discounted: bool) -> Decimal:
    tax = tax_of(line.taxes)
    share = HUNDRED / (HUNDRED + (tax.rate if tax else ZERO))
    if line.total and (tax is None or line.stated_tax is not None):
        share = max(line.net / line.total, ZERO)

    if not line.quantity:
        return round(line.unit_price * share, 4)
    amount = cents(line.quantity * line.unit_price * share) if is_discounted else line.net
    return _plainest_price(max(amount, ZERO), line.quantity)


def _plainest_price(amount: Decimal, quantity: Decimal) -> Decimal:
    """With no more decimals than it takes to give the amount."""
    prices = [round(amount / quantity, places) for places in range(2, DECIMAL_PLACES + 1)]
    return next((each for each in prices if cents(each * quantity) == amount), prices[-1])
