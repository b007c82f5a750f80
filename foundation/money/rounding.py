"""The only ways in which money is rounded or divided."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from decimal import ROUND_FLOOR, ROUND_HALF_UP, Context, Decimal, localcontext

from foundation.money.currencies import minor_unit

ZERO = Decimal(0)
ONE = Decimal(1)
HUNDRED = Decimal(100)

LIMIT = Decimal(10) ** 14
DECIMAL_PLACES = 10

# Quantity × price × discount can need 65 digits; Python's default of 28 would round silently.
EXACT = Context(prec=120, rounding=ROUND_HALF_UP)


def exact() -> AbstractContextManager[Context]:
    """A block in which products of stored numbers lose no digit."""
    return localcontext(EXACT)


def round_money(value: Decimal, currency: str) -> Decimal:
    """Round half away from zero to the currency's minor unit."""
    rounded = EXACT.quantize(value, minor_unit(currency))
    return rounded if rounded else rounded.copy_abs()


def convert(amount: Decimal, rate: Decimal, currency: str) -> Decimal:
    """An amount at an exchange rate, in the target `currency`."""
    return round_money(EXACT.multiply(amount, rate), currency)


def settle(total: Decimal, shares: Sequence[Decimal], currency: str) -> list[Decimal]:
    """Round exact shares so that they add up to `total`, which is their rounded sum.

    The largest remainders round up, and the earlier share wins a tie. A negative total mirrors a
    positive one, so that a credit undoes a charge line for line.
    """
    if total < 0:
        mirrored = settle(-total, [share.copy_negate() for share in shares], currency)
        return [round_money(-part, currency) for part in mirrored]

    unit = minor_unit(currency)
    with exact():
        parts = [share.quantize(unit, ROUND_FLOOR) for share in shares]
        spare_units = int((total - sum(parts, ZERO)) / unit)
        # Repeating decimals are cut at different places; equal remainders must still tie.
        by_remainder = sorted(range(len(parts)), key=lambda i: round(parts[i] - shares[i], 80))
        for index in by_remainder[:spare_units]:
            parts[index] += unit

    return [round_money(part, currency) for part in parts]


def spread(total: Decimal, weights: Sequence[Decimal], currency: str) -> list[Decimal]:
    """Divide `total` in proportion to `weights`, losing nothing."""
    with exact():
        if not sum(weights):
            weights = [abs(weight) for weight in weights] if any(weights) else [ONE] * len(weights)
        whole = sum(weights, ZERO)
        return settle(total, [total * weight / whole for weight in weights], currency)
