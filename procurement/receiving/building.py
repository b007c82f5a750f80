from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from foundation.errors import FieldPath, Invalid, Problem
from foundation.money.parts import quantity_worth
from foundation.money.validators import validate_amount, validate_positive
from foundation.records.queries import CodeIndex
from foundation.records.references import refer
from foundation.records.validation import field_problems, problems_of
from inventory.models import Warehouse
from procurement.drafting import check_line_count
from procurement.models import OrderLine, PurchaseOrder, Receipt, ReceiptLine
from procurement.progress import to_receive
from procurement.queries.receipts import arrivals_of
from procurement.receiving.inputs import ReceiptInput, ReceiptLineInput


def build_receipt(order: PurchaseOrder, data: ReceiptInput) -> Receipt:
    """An unsaved receipt whose input is sound. Whether the order has room for it is not checked."""
    receipt = Receipt(
        company=order.company,
        order=order,
        kind=data.kind,
        number=data.number,
        received_on=data.received_on or order.company.today(),
        delivery_note=data.delivery_note,
        comment=data.comment,
    )
    problems = field_problems(receipt)
    if receipt.received_on > order.company.today():
        message = _("This is in the future. Record goods once they have moved.")
        problems.append(Problem(("received_on",), "in_the_future", message))
    if data.receipt and not (receipt.is_return and arrivals_of(order).filter(pk=data.receipt)):
        message = _("Only a return can name a receipt, and it must be one of %s.") % order
        problems.append(Problem(("receipt",), "unknown", message))

    lines = data.lines
    if lines is None:
        lines = [] if receipt.is_return else outstanding_lines(order)
    check_line_count(len(lines))
    if not lines:
        message = _("Give a quantity for at least one line.")
        problems.append(Problem(("lines",), "required", message))

    if problems := [*problems, *_LineBuilder(receipt, data, lines).problems()]:
        raise Invalid(problems)
    return receipt


def outstanding_lines(order: PurchaseOrder) -> list[ReceiptLineInput]:
    return [
        ReceiptLineInput(order_line=line.pk, quantity=quantity)
        for line in order.line_list
        if (quantity := to_receive(line, order))
    ]


class _LineBuilder:
    def __init__(
        self, receipt: Receipt, data: ReceiptInput, lines: Sequence[ReceiptLineInput]
    ) -> None:
        self.receipt, self.lines, self.default_code = receipt, lines, data.warehouse
        self.order_lines = {line.pk: line for line in receipt.order.line_list}
        self.warehouses = CodeIndex(
            Warehouse.objects.all(), [data.warehouse, *(line.warehouse for line in lines)]
        )
        self.moved: dict[OrderLine, Decimal] = defaultdict(Decimal)

    def problems(self) -> Iterator[Problem]:
        """Fills the receipt's lines as it goes."""
        default = ReceiptLine()
        yield from self._choose_warehouse(default, self.default_code, ())

        for index, data in enumerate(self.lines):
            path = ("lines", index)
            order_line = self.order_lines.get(data.order_line)
            if order_line is None:
                message = _("This is not a line of %s. Record it against its own order.")
                yield Problem((*path, "order_line"), "unknown", message % self.receipt.order)
                continue

            line = ReceiptLine(
                receipt=self.receipt,
                position=index + 1,
                order_line=order_line,
                warehouse=default.warehouse,
                batch=data.batch,
                comment=data.comment,
            )
            self.receipt.line_list.append(line)
            yield from self._choose_warehouse(line, data.warehouse, path)
            if not self.receipt.is_return:
                line.warehouse = line.warehouse or order_line.warehouse

            problems = list(self._set_quantity(line, data, path)) or field_problems(line, path)
            yield from problems
            if not problems:
                self.moved[order_line] += self.receipt.signed(line.quantity)

    def _choose_warehouse(
        self, line: ReceiptLine, code: str | None, path: FieldPath
    ) -> list[Problem]:
        if not code:
            return []
        if self.receipt.is_return:
            # Goods may leave a warehouse that has been archived since they came.
            line.warehouse = self.warehouses.get(code)
        return refer(line, "warehouse", code, self.warehouses, path)

    def _set_quantity(
        self, line: ReceiptLine, data: ReceiptLineInput, path: FieldPath
    ) -> Iterator[Problem]:
        if data.quantity is not None and data.amount is None:
            line.quantity = data.quantity
            return
        if data.amount is None or data.quantity is not None:
            yield Problem((*path, "quantity"), "required", _("Give a quantity or an amount."))
            return

        ordered = line.order_line
        try:
            validate_amount(data.amount)
            validate_positive(data.amount)
        except ValidationError as error:
            yield from problems_of(error, (*path, "amount"))
            return
        if ordered.net <= 0:
            message = _("%s has no amount to take a part of. Give a quantity.") % ordered
            yield Problem((*path, "amount"), "invalid", message)
            return

        moved = quantity_worth(
            self.receipt.signed(data.amount),
            amount=ordered.net,
            whole=ordered.quantity,
            so_far=ordered.received_quantity + self.moved[ordered],
            currency=self.receipt.order.currency,
        )
        line.quantity = self.receipt.signed(moved)
