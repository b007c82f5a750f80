"""What a part of a line is worth, so that the parts add up to the line."""

from decimal import Decimal

from foundation.money.rounding import DECIMAL_PLACES, ZERO, exact, round_money


def worth(amount: Decimal, whole: Decimal, part: Decimal, currency: str) -> Decimal:
    """`part` of a quantity `whole` that is worth `amount`."""
    with exact():
        return round_money(amount * part / whole if whole else ZERO, currency)


def quantity_worth(
    value: Decimal, *, amount: Decimal, whole: Decimal, so_far: Decimal, currency: str
) -> Decimal:
    """The quantity that is worth `value` more than the quantity `so_far`.

    Running totals are converted, not each part, so that thirds of a fee come to exactly one.
    """
    with exact():
        reached = worth(amount, whole, so_far, currency) + value
        return round(whole * reached / amount, DECIMAL_PLACES) - so_far
