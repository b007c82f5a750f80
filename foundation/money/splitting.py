"""Splits a line's amount into cost allocations."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from foundation.money.rounding import HUNDRED, ZERO, exact, settle


@dataclass(frozen=True, slots=True, kw_only=True)
class Share:
    """A fixed amount, or else a percentage of the whole."""

    amount: Decimal | None = None
    percent: Decimal | None = None


class OverAllocated(ValueError):
    """The shares claim more than the whole."""


def split(whole: Decimal, shares: Sequence[Share], currency: str) -> tuple[list[Decimal], Decimal]:
    """Each share's part and the unallocated rest, which together are exactly `whole`.

    Fixed amounts must have the sign of `whole`.
    """
    with exact():
        claims = [
            whole * (share.percent or ZERO) / HUNDRED if share.amount is None else share.amount
            for share in shares
        ]
        claimed = sum(claims, ZERO)
        if abs(claimed) > abs(whole) or sum(share.percent or ZERO for share in shares) > HUNDRED:
            raise OverAllocated

        *parts, rest = settle(whole, [*claims, whole - claimed], currency)
        return parts, rest
