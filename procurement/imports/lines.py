"""From a row to a line's input."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from foundation.errors import Problem
from foundation.money.formats import format_amount, format_number
from foundation.money.pricing import Item, line_amount
from foundation.money.rounding import DECIMAL_PLACES, HUNDRED, ONE, ZERO, exact, round_money
from foundation.records.queries import CodeIndex
from foundation.tabular.tables import Row
from imports.importers import Run
from inventory.models import Sku
from procurement.imports.custom import attributes_in
from procurement.imports.fields import LINE_FIELDS
from procurement.inputs import AllocationInput, LineInput
from procurement.models import OrderLine

_FIGURES = {"quantity", "unit_price", "amount", "discount_percent", "discount_amount"}
# The columns to blame for a problem with one of a line's fields, where its own is not all.
_COLUMNS = {
    "item_code": "sku",
    "description": "description sku",
    "quantity": "quantity amount",
    "unit_price": "unit_price amount",
    "allocations": "cost_center",
    "custom_attributes": "line_attributes",
}


class LineReader:
    """Reads rows whose SKUs it has looked up together."""

    def __init__(self, run: Run, rows: Iterable[Row]) -> None:
        self.run = run
        self.skus = CodeIndex(Sku.objects.all(), (row.values.get("sku") for row in rows))

    def read(self, row: Row, *, without: Iterable[str] = ()) -> LineInput:
        """`without` names the fields that the order holds for all of its lines."""
        names = {field.name for field in LINE_FIELDS} - {"amount", *without}
        values = {name: value for name, value in row.values.items() if name in names}

        if "sku" in values and self.skus.get(values["sku"]) is None:
            values["item_code"] = values.pop("sku")
            values.setdefault("description", values["item_code"])
            self.run.remark(row, _("An item code that is no SKU was kept as text on its line."))
        if values.pop("line_attributes", None):
            values["custom_attributes"] = attributes_in(self.run, row, "line_attributes")
        if center := values.pop("cost_center", None):
            values["allocations"] = [AllocationInput(cost_center=center, percent=HUNDRED)]

        if _FIGURES.issuperset(row.values) and self.run.table.column_of("description", "sku"):
            message = _("This row has only figures. Describe the line, or take a totals row out.")
            self.run.refuse(row, "description sku", "required", message)
        if _FIGURES.isdisjoint(row.unreadable):
            self._complete_figures(row, values)
        return LineInput(**values)

    def check_amounts(self, rows: Sequence[Row], lines: Sequence[OrderLine], currency: str) -> None:
        """Compare with the priced lines, which may have a price from the vendor's list."""
        for row, line in zip(rows, lines, strict=True):
            if not _FIGURES.isdisjoint(row.unreadable):
                continue
            if "amount" in row.values:
                self._check_amount(row, line, currency)
            elif line.quantity and not line.unit_price and "unit_price" not in row.values:
                self.run.remark(row, _("Some lines have no price, and count as zero."))

    def refuse(self, row: Row, problem: Problem) -> None:
        """Pass on what the order services found wrong with a line."""
        name = str(problem.path[2])
        self.run.refuse_for(row, problem, _COLUMNS.get(name, name))

    def _complete_figures(self, row: Row, values: dict[str, Any]) -> None:
        """Any two of quantity, price and amount give the third. An amount alone is one of it."""
        has_price, amount = "unit_price" in values, row.values.get("amount")
        if amount is None or (has_price and "quantity" in values):
            self._require_figures(row, values)
            return

        with exact():
            share = (HUNDRED - values.get("discount_percent", ZERO)) / HUNDRED
            before_discount = (amount + values.get("discount_amount", ZERO)) / (share or ONE)
            known = values["unit_price"] if has_price else values.setdefault("quantity", ONE)
            missing = round(before_discount / known, DECIMAL_PLACES) if known else ZERO

        if has_price:
            values["quantity"] = missing if known else ONE
        else:
            values["unit_price"] = missing

    def _require_figures(self, row: Row, values: dict[str, Any]) -> None:
        table = self.run.table
        if "quantity" not in values and ("unit_price" in values or "sku" in values):
            if table.has("quantity"):
                self.run.refuse(row, "quantity", "required", _("Enter the quantity."))
            else:
                values["quantity"] = ONE
                self.run.remark(row, _("No column gives a quantity, so it is 1."), "map")

        is_priced = "unit_price" in values or "sku" in values
        if values.get("quantity") and not is_priced and table.column_of("unit_price", "amount"):
            message = _("Enter a price or an amount. For something free, enter 0.")
            self.run.refuse(row, "unit_price amount", "required", message)

    def _check_amount(self, row: Row, line: OrderLine, currency: str) -> None:
        stated: Decimal = row.values["amount"]
        item = Item(
            quantity=line.quantity,
            unit_price=line.unit_price,
            discount_percent=line.discount_percent,
            discount_amount=line.discount_amount,
        )
        computed = line_amount(item, currency)

        if round_money(stated, currency) != computed:
            if line.discount_percent or line.discount_amount:
                message = _(
                    "%(quantity)s × %(price)s less the discount is %(computed)s, not %(stated)s."
                )
            else:
                message = _("%(quantity)s × %(price)s is %(computed)s, not %(stated)s.")
            words = {
                "quantity": format_number(line.quantity),
                "price": format_amount(line.unit_price, currency),
                "computed": format_amount(computed, currency),
                "stated": format_amount(stated, currency),
            }
            advice = _("Correct one of them, or ignore this column.")
            self.run.refuse(row, "amount", "amount_mismatch", f"{message % words} {advice}")
        elif stated != computed:
            self.run.remark(row, _("Amounts were rounded to the currency's smallest unit."))
