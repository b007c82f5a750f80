"""Exchange rates that are allowed, but are probably a slip, such as 1165 for 1.165."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _

from foundation.errors import Problem
from foundation.money.formats import format_number
from foundation.money.rounding import ONE, exact
from organization.models import ExchangeRate

# How many times higher or lower than a known rate a new one may be.
_SWING = Decimal("1.5")
# With no rate to compare. A decimal mark that was read as a group mark lands above this range.
_LOWEST, _HIGHEST = Decimal("0.00001"), Decimal(200)
_PLACES = 6


def rate_doubts(
    name: str, rate: Decimal, *, currency: str, base_currency: str, on: date
) -> Iterator[Problem]:
    known = _nearest_rate(currency, base_currency, on)
    if known is None and (opposite := _nearest_rate(base_currency, currency, on)):
        with exact():
            known = round(ONE / opposite, _PLACES)

    words = {"currency": currency, "base": base_currency, "rate": format_number(rate)}
    message = _("This makes 1 %(currency)s worth %(rate)s %(base)s.") % words
    if known and not known / _SWING <= rate <= known * _SWING:
        comparison = _("The last known rate is %s.") % format_number(known)
        yield Problem((name,), "unlikely", f"{message} {comparison}")
    elif not known and not _LOWEST <= rate <= _HIGHEST:
        yield Problem((name,), "unlikely", f"{message} {_('Check the decimal mark.')}")


def _nearest_rate(currency: str, base_currency: str, on: date) -> Decimal | None:
    rates = ExchangeRate.objects.filter(currency=currency, base_currency=base_currency)
    newest_first = rates.order_by("-valid_from").values_list("rate", flat=True)
    return newest_first.filter(valid_from__lte=on).first() or newest_first.last()
