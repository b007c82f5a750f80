"""Making the next revision of an order, from an input or from a stored amendment."""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import replace
from decimal import Decimal
from uuid import UUID

from django.db.models import Model, prefetch_related_objects
from django.utils.translation import gettext as _

from foundation.errors import Conflict, Problem
from foundation.money.formats import format_number
from foundation.money.parts import worth
from foundation.money.pricing import Item, line_amount
from foundation.money.rounding import ZERO
from foundation.records.inputs import KEEP, given
from foundation.records.snapshots import ROWS, Change, Snapshot, restore
from procurement.drafting import check_line_count
from procurement.drafting.catalog import Catalog
from procurement.drafting.custom import coding_of, coding_problems, form_problems
from procurement.drafting.header import apply_header
from procurement.drafting.lines import apply_lines
from procurement.inputs import LineInput, OrderInput
from procurement.models import Allocation, OrderLine, PurchaseOrder
from procurement.pricing import Rates, current_rates, kept_rates, price_order


def revise(order: PurchaseOrder, data: OrderInput) -> list[Problem]:
    """Of `data.lines`, one with an id changes that line, and one without is added at the end."""
    lines = () if data.lines is KEEP else data.lines
    check_line_count(len(order.line_list) + sum(line.id is None for line in lines))
    problems = list(_fixed_problems(order, data))

    kept = kept_rates(order)
    amounts = {line.pk: _amount(line, order.currency) for line in order.line_list}
    data = replace(data, vendor=KEEP, currency=KEEP, number=KEEP)
    catalog = Catalog(data)
    problems += apply_header(order, data, catalog)

    merged, places = _merged(order, lines)
    coding = coding_of(order)
    found = apply_lines(order, merged, catalog)
    found += [*form_problems(order), *coding_problems(order, catalog, had=coding)]
    if not found and not problems:
        _scale_stated_tax(order, data, merged, amounts)
        found += limit_problems(order)

    found += price_order(order, _rates(order, kept), known=[*problems, *found])
    _follow_addresses(order)
    return [*problems, *(_as_given(problem, places) for problem in found)]


def as_given(problems: Iterable[Problem], order: PurchaseOrder, data: OrderInput) -> list[Problem]:
    """Problems that were found in a revised order, pointing into the input that revised it."""
    lines = () if data.lines is KEEP else data.lines
    indexes = {line.pk: index for index, line in enumerate(order.line_list)}
    added = (index for index, line in enumerate(order.line_list) if line._state.adding)
    places = {indexes[each.id] if each.id else next(added): n for n, each in enumerate(lines)}
    return [_as_given(problem, places) for problem in problems]


def replay(order: PurchaseOrder, change: Change) -> None:
    """Give the order the values of a stored amendment."""
    _restore(order, change)

    allocations = [each for line in order.line_list for each in line.allocation_list]
    _load(order.line_list, "sku", "tax_code", "warehouse")
    _load(allocations, "cost_center")
    _load([order], "cost_center", "shipping_tax_code")


def as_amended(order: PurchaseOrder, change: Change) -> PurchaseOrder:
    """A copy with the figures of a stored amendment. What it refers to is not loaded."""
    amended = copy(order)
    amended.line_list = [copy(line) for line in order.line_list]
    _restore(amended, change)
    return amended


def _restore(order: PurchaseOrder, change: Change) -> None:
    restore(order, {name: value for name, value in change.after.items() if name != ROWS})

    lines = {str(line.pk): line for line in order.line_list}
    for key, values in change.after.get(ROWS, {}).items():
        line = lines.setdefault(key, OrderLine(id=UUID(key), order=order))
        restore(line, {name: value for name, value in values.items() if name != "allocations"})
        if "allocations" in values:
            line.allocation_list = _allocations(line, values["allocations"])

    order.line_list = sorted(lines.values(), key=lambda line: line.position)


def limit_problems(order: PurchaseOrder) -> Iterator[Problem]:
    """How the revised order conflicts with what was received and invoiced under the stored one."""
    yield from _quantity_problems(order)
    yield from _swapped_goods_problems(order)


def _quantity_problems(order: PurchaseOrder) -> Iterator[Problem]:
    """A quantity is never lowered below what is received or invoiced."""
    stored = dict(order.lines.values_list("pk", "quantity"))
    for index, line in enumerate(order.line_list):
        least = max(line.received_quantity, line.invoiced_quantity)
        if line.quantity < min(least, stored.get(line.pk, ZERO)):
            message = _(
                "%(line)s has %(received)s received and %(invoiced)s invoiced, so %(quantity)s is "
                "%(short)s too few. Order at least %(least)s, or record a return or credit first."
            )
            figures = {
                "received": line.received_quantity,
                "invoiced": line.invoiced_quantity,
                "quantity": line.quantity,
                "short": least - line.quantity,
                "least": least,
            }
            words = {name: format_number(figure) for name, figure in figures.items()}
            path = ("lines", index, "quantity")
            yield Problem(path, "below_fulfilled", message % {**words, "line": line})


def _fixed_problems(order: PurchaseOrder, data: OrderInput) -> Iterator[Problem]:
    fixed = {
        "vendor": order.vendor.code if order.vendor else "",
        "currency": order.currency,
        "number": order.number,
    }
    message = _("An issued order keeps this. Cancel or close it, and raise another.")
    for name, value in given(data).items():
        if name == "vendor" and order.vendor and order.vendor.has_code(value):
            continue
        if name in fixed and (value or "").upper() != fixed[name].upper():
            yield Problem((name,), "fixed", message)


def _merged(
    order: PurchaseOrder, lines: Sequence[LineInput]
) -> tuple[list[LineInput], dict[int, int]]:
    """An input for every line in the order's own order, and where each was in `lines`."""
    merged = [LineInput(id=line.pk) for line in order.line_list]
    unchanged: dict[UUID | None, int] = {line.pk: n for n, line in enumerate(order.line_list)}
    places = {}

    for place, line in enumerate(lines):
        if line.id not in unchanged:
            merged.append(line)
        index = unchanged.pop(line.id, len(merged) - 1)
        merged[index], places[index] = line, place
    return merged, places


def _as_given(problem: Problem, places: dict[int, int]) -> Problem:
    """Point at the caller's own list. A line that it left out is named in words."""
    match problem.path:
        case ("lines", int(index), *rest) if index in places:
            return replace(problem, path=("lines", places[index], *rest))
        case ("lines", int(), *_rest):
            return Problem((), problem.code, str(problem))
    return problem


def _swapped_goods_problems(order: PurchaseOrder) -> Iterator[Problem]:
    used = {
        index: line
        for index, line in enumerate(order.line_list)
        if line.received_quantity or line.returned_quantity or line.invoiced_quantity
    }
    if not used:
        return

    if not PurchaseOrder.objects.filter(pk=order.pk, kind=order.kind).exists():
        yield Problem(("kind",), "fixed", _("This is fixed once anything is received or invoiced."))

    stored = set(order.lines.values_list("pk", "sku", "unit", "pack_size"))
    message = _("%s has receipts or invoices, so its SKU and unit are fixed. Add a new line.")
    for index, line in used.items():
        if (line.pk, line.sku_id, line.unit, line.pack_size) not in stored:
            yield Problem(("lines", index, "sku"), "fixed", message % line)


def _amount(line: OrderLine, currency: str) -> Decimal:
    item = Item(
        quantity=line.quantity,
        unit_price=line.unit_price,
        discount_percent=line.discount_percent,
        discount_amount=line.discount_amount,
    )
    return line_amount(item, currency)


def _scale_stated_tax(
    order: PurchaseOrder,
    data: OrderInput,
    inputs: Sequence[LineInput],
    earlier: dict[UUID, Decimal],
) -> None:
    """Tax that another system stated, and that is not stated again, follows its amount."""
    now = {line.pk: _amount(line, order.currency) for line in order.line_list}
    for line, entry in zip(order.line_list, inputs, strict=True):
        if line.stated_tax and entry.stated_tax is KEEP and earlier.get(line.pk):
            line.stated_tax = worth(line.stated_tax, earlier[line.pk], now[line.pk], order.currency)

    if order.stated_tax and data.stated_tax is KEEP and (whole := sum(earlier.values(), ZERO)):
        if all(line.stated_tax is not None for line in order.line_list) and not order.shipping_cost:
            order.stated_tax = sum((line.stated_tax or ZERO for line in order.line_list), ZERO)
        else:
            order.stated_tax = worth(
                order.stated_tax, whole, sum(now.values(), ZERO), order.currency
            )


def _rates(order: PurchaseOrder, kept: Rates) -> Rates:
    """The order's own rates. Only a tax code that is new to it takes today's."""
    current = current_rates(order)
    return Rates({**current.taxes, **kept.taxes}, kept.exchange or current.exchange)


def _follow_addresses(order: PurchaseOrder) -> None:
    if order.issuer_copy:
        order.issuer_copy = replace(order.issuer_copy, address=order.bill_to)
    if order.supplier_copy:
        order.supplier_copy = replace(order.supplier_copy, address=order.vendor_address)


def _allocations(line: OrderLine, rows: Sequence[Snapshot]) -> list[Allocation]:
    allocations = [Allocation(line=line, position=index + 1) for index in range(len(rows))]
    for allocation, values in zip(allocations, rows, strict=True):
        restore(allocation, values)
    return allocations


def _load(rows: Sequence[Model], *relations: str) -> None:
    """An amendment holds no foreign key, so what only it refers to may have been deleted."""
    prefetch_related_objects(rows, *relations)
    if any(
        getattr(row, f"{name}_id") and not getattr(row, name) for row in rows for name in relations
    ):
        message = _("The amendment uses a record that has been deleted since. Reject it.")
        raise Conflict("reference_deleted", message)
