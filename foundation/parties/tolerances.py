"""How far a delivery or an invoice may differ from its order and still pass."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from operator import le

from django.db import models
from django.utils.translation import gettext_lazy as _

from foundation.money.fields import AmountField, NumberField
from foundation.money.rounding import HUNDRED, ZERO, exact
from foundation.money.validators import validate_not_negative, validate_percent

_PER_LINE = _("For one line, without tax, in the company's currency.")


class ToleranceSettings(models.Model):
    """A company's settings. A vendor's, where it has them, take their place."""

    over_receipt_percent = NumberField(
        _("over-receipt tolerance %"), null=True, blank=True, validators=[validate_percent]
    )
    price_tolerance_percent = NumberField(
        _("price tolerance %"), null=True, blank=True, validators=[validate_percent]
    )
    price_tolerance_amount = AmountField(
        _("price tolerance amount"),
        null=True,
        blank=True,
        validators=[validate_not_negative],
        help_text=_PER_LINE,
    )
    quantity_tolerance_percent = NumberField(
        _("quantity tolerance %"), null=True, blank=True, validators=[validate_percent]
    )
    quantity_tolerance_amount = AmountField(
        _("quantity tolerance amount"),
        null=True,
        blank=True,
        validators=[validate_not_negative],
        help_text=_PER_LINE,
    )

    class Meta:
        abstract = True


TOLERANCE_FIELDS = tuple(field.name for field in ToleranceSettings._meta.fields)


@dataclass(frozen=True, slots=True)
class Tolerance:
    percent: Decimal | None = None
    amount: Decimal | None = None

    def allows(self, excess: Decimal, *, of: Decimal, in_base_currency: Decimal | None) -> bool:
        """An excess must be within every limit that is set, and one must be set."""
        with exact():
            by_percent = self.percent is None or excess * HUNDRED <= abs(of) * self.percent
        by_amount = self.amount is None or (
            in_base_currency is not None and in_base_currency <= self.amount
        )
        is_set = self.percent is not None or bool(self.amount)
        return is_set and by_percent and by_amount


@dataclass(frozen=True, slots=True, kw_only=True)
class Tolerances:
    over_receipt_percent: Decimal
    price: Tolerance
    quantity: Tolerance


def tolerances_of(company: ToleranceSettings, vendor: ToleranceSettings | None) -> Tolerances:
    setting = partial(_setting, company, vendor)
    return Tolerances(
        over_receipt_percent=setting("over_receipt_percent") or ZERO,
        price=Tolerance(setting("price_tolerance_percent"), setting("price_tolerance_amount")),
        quantity=Tolerance(
            setting("quantity_tolerance_percent"), setting("quantity_tolerance_amount")
        ),
    )


# Settings that apply together: an excess must be within each of them that is set.
_GROUPS = (
    ("over_receipt_percent",),
    ("price_tolerance_percent", "price_tolerance_amount"),
    ("quantity_tolerance_percent", "quantity_tolerance_amount"),
)
_NO_LIMIT = Decimal("Infinity")


def strictest_settings(
    vendor: ToleranceSettings, other: ToleranceSettings, companies: Sequence[ToleranceSettings]
) -> dict[str, Decimal | None]:
    """Settings that let nothing pass, in any company, which either vendor's would stop.

    They are one of the two vendors' own where that will do, so that an empty one stays empty.
    """
    settings: dict[str, Decimal | None] = {}
    for group in _GROUPS:
        first, second = (
            [_limits(company, each, group) for company in companies] for each in (vendor, other)
        )
        if _is_within(first, second) or _is_within(second, first):
            stricter = vendor if _is_within(first, second) else other
            settings |= {name: getattr(stricter, name) for name in group}
            continue

        for name, limits in zip(group, zip(*first, *second, strict=True), strict=True):
            settings[name] = None if min(limits) == _NO_LIMIT else min(limits)
    return settings


def _limits(
    company: ToleranceSettings, vendor: ToleranceSettings, group: Sequence[str]
) -> list[Decimal]:
    values = [_setting(company, vendor, name) for name in group]
    if ZERO in values or all(value is None for value in values):
        return [ZERO] * len(group)
    return [_NO_LIMIT if value is None else value for value in values]


def _is_within(limits: Sequence[list[Decimal]], others: Sequence[list[Decimal]]) -> bool:
    return all(all(map(le, own, other)) for own, other in zip(limits, others, strict=True))


def _setting(
    company: ToleranceSettings, vendor: ToleranceSettings | None, name: str
) -> Decimal | None:
    own: Decimal | None = getattr(vendor, name, None)
    return getattr(company, name) if own is None else own
