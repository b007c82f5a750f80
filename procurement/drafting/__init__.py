"""Applies an input to an order in memory, and names everything wrong with the result.

Nothing here writes, so a preview and a save cannot disagree.
"""

from django.utils.translation import gettext as _

from foundation.errors import Invalid, Problem
from foundation.records.inputs import KEEP
from procurement.drafting.catalog import Catalog
from procurement.drafting.custom import coding_of, coding_problems, form_problems
from procurement.drafting.header import apply_header
from procurement.drafting.lines import apply_lines, renumber_parts
from procurement.inputs import MAX_LINES, OrderInput
from procurement.models import PurchaseOrder
from procurement.pricing import current_rates, price_order


def apply_input(
    order: PurchaseOrder, data: OrderInput, catalog: Catalog | None = None
) -> list[Problem]:
    """Several orders may share a `catalog` that was made from all of their inputs."""
    if data.lines is not KEEP:
        check_line_count(len(data.lines))

    catalog = catalog or Catalog(data)
    earlier_vendor_id, earlier_coding = order.vendor_id, coding_of(order)
    problems = apply_header(order, data, catalog)
    if order.vendor_id != earlier_vendor_id:
        renumber_parts(order, had_vendor=earlier_vendor_id is not None)
    if data.lines is not KEEP:
        problems += apply_lines(order, data.lines, catalog)
    problems += [*form_problems(order), *coding_problems(order, catalog, had=earlier_coding)]

    return problems + price_order(order, current_rates(order), known=problems)


def check_line_count(count: int) -> None:
    """Doors call this before they parse the lines, so that the refusal is quick."""
    if count > MAX_LINES:
        message = _("An order has at most 10,000 lines; this has %s. Split it into several.")
        raise Invalid.field("lines", "too_many", message % f"{count:,}")
