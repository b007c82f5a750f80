"""Comparing the figures that a caller computed with our own."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from uuid import UUID

from django.utils.translation import gettext as _

from compat.lightyear.inputs import Values
from foundation.errors import FieldPath, Problem
from foundation.money.currencies import MINOR_DIGITS
from foundation.money.formats import format_money, plain_price
from procurement.inputs import LineInput
from procurement.models import PurchaseOrder


def figure_problems(
    values: Values, priced: PurchaseOrder, inputs: Sequence[LineInput]
) -> Iterator[Problem]:
    """Rounding explains one minor unit for each line that goes into a figure."""
    unit = Decimal(1).scaleb(-MINOR_DIGITS[priced.currency])

    def compare(
        sent: Decimal | None, ours: Decimal, path: FieldPath, lines: int
    ) -> Iterator[Problem]:
        if sent is not None and abs(sent - ours) > unit * lines:
            message = _("This comes to %(ours)s, not %(sent)s. Correct it, or leave it out.")
            words = {
                "ours": format_money(ours, priced.currency),
                "sent": plain_price(sent, priced.currency),
            }
            yield Problem(path, "figure_mismatch", message % words)

    nets = _nets_as_given(priced, inputs)
    for index, (item, net) in enumerate(zip(values.get("lineItems", ()), nets, strict=False)):
        yield from compare(item.get("amountExclTax"), net, ("lineItems", index, "amountExclTax"), 1)

    totals = {
        "subtotal": priced.subtotal,
        "calculatedTax": priced.tax,
        "calculatedTotal": priced.total,
    }
    for name, total in totals.items():
        yield from compare(values.get(name), total, (name,), len(priced.line_list))


def _nets_as_given(priced: PurchaseOrder, inputs: Sequence[LineInput]) -> list[Decimal]:
    """An amendment keeps the order's own sequence of lines, with the new ones last."""
    named = {each.id for each in inputs}
    nets: dict[UUID, Decimal] = {line.pk: line.net for line in priced.line_list}
    added = (line.net for line in priced.line_list if line.pk not in named)
    return [nets[each.id] if each.id else next(added) for each in inputs]
