"""An invoice for one order."""

from collections import defaultdict
from uuid import UUID

from django.utils.translation import gettext as _

from compat.exsited.answers.values import day
from compat.exsited.reading import names
from compat.exsited.reading.names import Values
from compat.exsited.reading.references import References
from compat.extras import Fields
from foundation.errors import FieldPath, Problem
from invoices.inputs import InvoiceInput, InvoiceLineInput
from procurement.models import PurchaseOrder

_BANK = "external_bank_details"


def read_invoice(
    values: Values, order: PurchaseOrder, root: str, problems: list[Problem]
) -> InvoiceInput:
    rows = values.get("lines", [])
    reader = _LineReader(order, References(rows, problems))
    lines = [reader.line(row, (root, "lines", index)) for index, row in enumerate(rows)]

    fields = {"issue_date": order.company.today(), **names.INVOICE.take(values)}
    return InvoiceInput(
        **fields, orders=[order.pk], lines=lines or None, bank_accounts=_bank_accounts(values)
    )


def invoice_extras(values: Values) -> Fields:
    dates = ("alternate_issue_date", "alternate_due_date")
    extras = {name: day(values[name]) for name in dates if name in values}
    return {
        **extras,
        "price_tax_inclusive": values.get("price_tax_inclusive"),
        "others": {**values["others"], **_bank_details(values)},
    }


def _bank_details(values: Values) -> Fields:
    details = dict(values.get(_BANK, {}))
    others = details.pop("others", {})
    return {_BANK: {**others, **details}} if details or others else {}


def _bank_accounts(values: Values) -> list[str]:
    """Matching holds an invoice that asks to be paid to an account that nobody has confirmed."""
    details = values.get(_BANK, {})
    return [details[name] for name in ("account_number", "bank_account_number") if name in details]


class _LineReader:
    def __init__(self, order: PurchaseOrder, references: References) -> None:
        self.references = references
        self.lines_by_sku: dict[UUID | None, list[UUID]] = defaultdict(list)
        for line in order.line_list:
            self.lines_by_sku[line.sku_id].append(line.pk)

    def line(self, row: Values, path: FieldPath) -> InvoiceLineInput:
        tax = row.get("item_price_tax", {})
        return InvoiceLineInput(
            **names.INVOICE_LINE.take(row),
            order_line=row.get("uuid") or self._line_with_item(row, path),
            quantity=row.get("item_quantity", row.get("item_purchase_order_quantity")),
            tax_code=self.references.tax_code(tax, (*path, "item_price_tax")),
        )

    def _line_with_item(self, row: Values, path: FieldPath) -> UUID | None:
        """None for an item that was not ordered, which matching then holds the invoice for."""
        sku = self.references.sku(row, path)
        lines = self.lines_by_sku[sku.pk] if sku else []
        if len(lines) > 1:
            message = _("The order has this item on several lines. Give the line's UUID.")
            self.references.problems.append(Problem((*path, "uuid"), "required", message))
        return lines[0] if lines else None
