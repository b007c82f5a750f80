"""An order's lines."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import ROUND_CEILING, Decimal
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from foundation.errors import FieldPath, Problem
from foundation.money.currencies import MINOR_DIGITS
from foundation.money.rounding import DECIMAL_PLACES, HUNDRED, LIMIT, ONE, ZERO, exact
from foundation.money.validators import too_large, validate_not_negative, validate_number
from foundation.records.inputs import given
from foundation.records.references import refer, refer_all
from foundation.records.validation import field_problems, problems_of
from inventory.models import Sku, VendorPrice
from inventory.queries import best_prices
from organization.queries import taxes_by_id
from procurement.drafting.catalog import Catalog
from procurement.inputs import MAX_ALLOCATIONS, AllocationInput, LineInput
from procurement.models import Allocation, OrderLine, PurchaseOrder


def apply_lines(
    order: PurchaseOrder, inputs: Sequence[LineInput], catalog: Catalog
) -> list[Problem]:
    """Make the order's lines those of `inputs`, in that order."""
    unclaimed = {line.pk: line for line in order.line_list}
    builder = _LineBuilder(order, inputs, catalog)
    problems = []

    order.line_list = []
    for index, data in enumerate(inputs):
        line = unclaimed.pop(data.id, None) if data.id else None
        if data.id and line is None:
            message = _("This is not a line of the order, or it is listed twice.")
            problems.append(Problem(("lines", index, "id"), "unknown", message))

        line = line or builder.new_line()
        line.position = index + 1
        problems += builder.apply(line, data, ("lines", index))
        order.line_list.append(line)

    problems += builder.add_tax_to_list_prices()
    return [*problems, *_repeated_external_ids(order.line_list)]


def renumber_parts(order: PurchaseOrder, *, had_vendor: bool) -> None:
    """A part number means something only to the vendor who gave it. Prices and packs stay."""
    numbers = vendor_part_numbers(order)
    for line in order.line_list:
        if line.sku and (had_vendor or not line.part_number):
            line.part_number = numbers.get(line.sku.code, "")


def vendor_part_numbers(order: PurchaseOrder) -> dict[str, str]:
    """By SKU code: what the order's vendor calls the SKUs on its lines."""
    skus = {line.sku for line in order.line_list if line.sku}
    prices = best_prices(order.vendor, skus, order.currency) if order.vendor and skus else {}
    return {sku.code: prices[sku.pk].part_number for sku in skus if sku.pk in prices}


class _LineBuilder:
    def __init__(self, order: PurchaseOrder, inputs: Sequence[LineInput], catalog: Catalog) -> None:
        self.order = order
        self.catalog = catalog
        self.prices: Mapping[UUID, VendorPrice] = {}
        named = (catalog.skus.get(data.sku) for data in inputs if isinstance(data.sku, str))
        if order.vendor and (skus := set(filter(None, named))):
            self.prices = best_prices(order.vendor, skus, order.currency)
        self.at_list_price: list[OrderLine] = []

        default = order.vendor.tax_code if order.vendor else None
        self.default_tax_code = default if default and default.is_active else None

    def new_line(self) -> OrderLine:
        return OrderLine(order=self.order, tax_code=self.default_tax_code)

    def apply(self, line: OrderLine, data: LineInput, path: FieldPath) -> list[Problem]:
        values = given(data)
        del values["id"], values["needed_quantity"]
        problems = []

        if "sku" in values:
            problems += self._choose_sku(line, values, path)
        problems += refer_all(
            line, values, path, tax_code=self.catalog.tax_codes, warehouse=self.catalog.warehouses
        )
        if "allocations" in values:
            problems += self._allocate(line, values.pop("allocations"), path)

        for name, value in values.items():
            setattr(line, name, value)
        if line.sku:
            line.item_code = line.item_code or line.sku.code

        problems += field_problems(line, path)
        if data.needed_quantity is not None and not problems:
            problems += _order_whole_packs(line, data.needed_quantity, "quantity" in values, path)
        return problems

    def add_tax_to_list_prices(self) -> Iterator[Problem]:
        """Vendor prices are without tax, so a tax-inclusive order has to add it."""
        if not self.order.prices_include_tax or self.order.currency not in MINOR_DIGITS:
            return

        taxes = taxes_by_id(line.tax_code_id for line in self.at_list_price)
        for line in self.at_list_price:
            if line.tax_code_id:
                with exact():
                    gross = line.unit_price * (HUNDRED + taxes[line.tax_code_id].rate) / HUNDRED
                    line.unit_price = round(gross, DECIMAL_PLACES)
                if line.unit_price > LIMIT:
                    place = ("lines", line.position - 1, "unit_price")
                    yield Problem(place, "too_large", too_large())

    def _choose_sku(
        self, line: OrderLine, values: dict[str, Any], path: FieldPath
    ) -> list[Problem]:
        earlier_id = line.sku_id
        problems = refer(line, "sku", values.pop("sku"), self.catalog.skus, path)

        if line.sku_id != earlier_id:
            line.item_code = line.part_number = ""
            line.pack_size = ONE
            if line.sku:
                self._prefill(line, line.sku, values)
        return problems

    def _prefill(self, line: OrderLine, sku: Sku, values: Mapping[str, Any]) -> None:
        """Fill in from the SKU and the vendor's price. The caller then sets what was given."""
        line.description = "\n".join(filter(None, [sku.name, sku.description]))[:4000]
        line.unit = sku.unit.code if sku.unit else ""
        line.account_code = sku.account_code
        line.unit_price = ZERO
        if sku.tax_code and sku.tax_code.is_active:
            line.tax_code = sku.tax_code

        price = self.prices.get(sku.pk)
        if price is None:
            self._take_standard_price(line, sku, values)
            return
        line.part_number = price.part_number

        # A buyer who names another unit is not buying the vendor's pack.
        pack_unit = price.unit.code if price.unit else line.unit
        if (values.get("unit") or pack_unit).upper() != pack_unit.upper():
            return
        line.unit, line.pack_size = pack_unit, price.pack_size

        is_same_pack = values.get("pack_size", price.pack_size) == price.pack_size
        if is_same_pack and price.currency == self.order.currency and "unit_price" not in values:
            line.unit_price = price.price
            self.at_list_price.append(line)

    def _take_standard_price(self, line: OrderLine, sku: Sku, values: Mapping[str, Any]) -> None:
        if sku.standard_price is None or "unit_price" in values:
            return

        is_own_unit = (values.get("unit") or line.unit).upper() == line.unit.upper()
        is_single = values.get("pack_size", ONE) == ONE
        if is_own_unit and is_single and sku.currency == self.order.currency:
            line.unit_price = sku.standard_price
            self.at_list_price.append(line)

    def _allocate(
        self, line: OrderLine, inputs: Sequence[AllocationInput], path: FieldPath
    ) -> Iterator[Problem]:
        if len(inputs) > MAX_ALLOCATIONS:
            message = _("A line has at most %d allocations.") % MAX_ALLOCATIONS
            yield Problem((*path, "allocations"), "too_many", message)
            return

        earlier = {allocation.cost_center_id for allocation in line.allocation_list}
        line.allocation_list = []
        for index, data in enumerate(inputs):
            place = (*path, "allocations", index)
            values = given(data)
            code = values.pop("cost_center")
            allocation = Allocation(line=line, position=index + 1, **values)

            # An archived cost center that the line already had may stay.
            if (center := self.catalog.cost_centers.get(code)) and center.pk in earlier:
                allocation.cost_center = center
            yield from refer(allocation, "cost_center", code, self.catalog.cost_centers, place)

            yield from field_problems(allocation, place)
            if (data.percent is None) == (data.amount is None):
                yield Problem((*place, "amount"), "invalid", _("Give a percent or an amount."))
            line.allocation_list.append(allocation)


def _order_whole_packs(
    line: OrderLine, needed: Decimal, has_quantity: bool, path: FieldPath
) -> Iterator[Problem]:
    place = (*path, "needed_quantity")
    if has_quantity:
        yield Problem(place, "invalid", _("Give the quantity or the needed quantity, not both."))
        return

    try:
        validate_number(needed)
        validate_not_negative(needed)
        with exact():
            packs = (needed / line.pack_size).to_integral_value(ROUND_CEILING)
        validate_number(packs)
    except ValidationError as error:
        yield from problems_of(error, place)
    else:
        line.quantity = needed if line.pack_size == ONE else packs


def _repeated_external_ids(lines: Sequence[OrderLine]) -> Iterator[Problem]:
    first: dict[str, OrderLine] = {}
    for index, line in enumerate(lines):
        if line.external_id and first.setdefault(line.external_id, line) is not line:
            message = _("%s has the same external ID.") % first[line.external_id]
            yield Problem(("lines", index, "external_id"), "duplicate", message)
