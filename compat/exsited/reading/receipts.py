"""An item receipt."""

from compat.exsited.reading import names
from compat.exsited.reading.bodies import RECEIPT
from compat.exsited.reading.names import Values
from compat.exsited.reading.references import References
from foundation.errors import Problem
from procurement.receiving.inputs import ReceiptInput, ReceiptLineInput


def read_receipt(values: Values, problems: list[Problem]) -> ReceiptInput:
    references = References([], problems)

    def line(index: int, row: Values) -> ReceiptLineInput:
        fields: Values = {"order_line": None, **names.RECEIPT_LINE.take(row)}
        if "warehouse" in row:
            place = (RECEIPT, "receipts", index, "warehouse")
            fields["warehouse"] = references.warehouse(row["warehouse"], place)
        return ReceiptLineInput(**fields)

    rows = values.get("receipts")
    lines = None if rows is None else [line(*each) for each in enumerate(rows)]
    return ReceiptInput(**names.RECEIPT.take(values), lines=lines)
