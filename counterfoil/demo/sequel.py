"""The words for what follows an order's placing. A line is named by its number on the order."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, Self
from uuid import UUID
from zlib import crc32

from counterfoil.demo.story import Story, work_off_outbox
from invoices.inputs import InvoiceInput, InvoiceLineInput, PaymentInput
from invoices.models import Invoice, InvoiceKind, LineKind
from invoices.queries.invoices import get_invoice
from invoices.queries.payable import payable_of
from invoices.services.acceptance import accept_invoice
from invoices.services.entry import enter_invoice
from invoices.services.payments import record_payment
from procurement.inputs import LineInput, OrderInput
from procurement.models import OrderLine, PurchaseOrder, ReceiptKind
from procurement.progress import to_invoice
from procurement.queries.orders import get_order
from procurement.receiving.inputs import ReceiptInput, ReceiptLineInput
from procurement.services.amendments import amend_order
from procurement.services.lines import close_line
from procurement.services.receipts import record_receipt


class Sequel(Story):
    """Goes on to the order's receipts, and to one invoice at a time."""

    invoice: Invoice
    # How many delivery notes and invoices the vendors have sent.
    papers = 0

    def amended(
        self, reason: str, quantities: Mapping[int, int] | None = None, **fields: Any
    ) -> Self:
        """`fields` are those of `OrderInput`."""
        lines = [
            LineInput(id=self._line_id(number), quantity=Decimal(quantity))
            for number, quantity in (quantities or {}).items()
        ]
        self.clock.wait(minutes=18)
        data = OrderInput(lines=lines, **fields)
        amend_order(self.order.pk, data, actor=self.staff.buyer, reason=reason)
        return self._caught_up()

    def closed_short(self, line: int, reason: str) -> Self:
        self.clock.wait(minutes=47)
        close_line(self.order.pk, self._line_id(line), actor=self.staff.buyer, reason=reason)
        return self._caught_up()

    def received(self, short: Mapping[int, int] | None = None, *, batch: str = "") -> Self:
        """All that is outstanding, less the quantities that came `short`."""
        missing = short or {}
        lines = [
            ReceiptLineInput(order_line=line.pk, quantity=quantity, batch=batch)
            for line in self.order.line_list
            if (quantity := line.quantity - line.received_quantity - missing.get(line.position, 0))
        ]
        return self._record(ReceiptInput(lines=lines, delivery_note=self._vendors_number("DN")))

    def received_by_amount(self, line: int, amount: str, comment: str) -> Self:
        part = ReceiptLineInput(order_line=self._line_id(line), amount=Decimal(amount))
        return self._record(ReceiptInput(lines=[part], comment=comment))

    def returned(self, line: int, quantity: int, comment: str) -> Self:
        part = ReceiptLineInput(order_line=self._line_id(line), quantity=Decimal(quantity))
        return self._record(ReceiptInput(kind=ReceiptKind.RETURN, lines=[part], comment=comment))

    def invoiced(self, *, together_with: Sequence[PurchaseOrder] = (), **fields: Any) -> Self:
        """For what is left to bill, unless `fields`, which are those of `InvoiceInput`, say."""
        self.invoice = self._enter("INV", [*together_with, self.order], **fields)
        return self._caught_up()

    def invoiced_as_ordered(self, **fields: Any) -> Self:
        lines = [_billing(line, line.quantity) for line in self.order.line_list]
        return self.invoiced(lines=lines, **fields)

    def invoiced_as_received(self, *, prices: Mapping[int, str] | None = None) -> Self:
        lines = [
            _billing(line, line.received_quantity, (prices or {}).get(line.position))
            for line in self.order.line_list
            if line.received_quantity
        ]
        return self.invoiced(lines=lines)

    def invoiced_with_freight(self, amount: str) -> Self:
        lines = [_billing(line, to_invoice(line, self.order)) for line in self.order.line_list]
        freight = InvoiceLineInput(kind=LineKind.CHARGE, description="Freight", net=Decimal(amount))
        return self.invoiced(lines=[*lines, freight])

    def invoiced_with_no_order(self, vendor: str, text: str, price: str, **fields: Any) -> Self:
        line = InvoiceLineInput(description=text, unit_price=Decimal(price), tax_code="SALES")
        self.invoice = self._enter("INV", [], vendor=vendor, lines=[line], **fields)
        return self._caught_up()

    def credited(self) -> Self:
        """For what went back after it was invoiced."""
        self._enter("CN", [self.order], kind=InvoiceKind.CREDIT_NOTE, credits=self.invoice.pk)
        return self._caught_up()

    def accepted(self, reason: str) -> Self:
        self.clock.wait(minutes=64)
        accept_invoice(self.invoice.pk, actor=self.staff.second_payables, reason=reason)
        return self._caught_up()

    def paid(self, amount: str | None = None) -> Self:
        """In full, less any early-payment discount, unless there is an `amount`."""
        self.clock.wait(minutes=31)
        invoice = get_invoice(self.invoice.pk, actor=self.staff.payables)
        payable = payable_of(invoice)

        data = PaymentInput(
            amount=Decimal(amount) if amount else payable.to_transfer,
            discount=Decimal(0) if amount else payable.discount,
            method="Bank transfer",
            reference=f"Payment run {self.clock.today:%Y-%m-%d}",
        )
        record_payment(invoice.pk, data, actor=self.staff.payables)
        return self._caught_up()

    def _record(self, data: ReceiptInput) -> Self:
        self.clock.wait(minutes=26)
        record_receipt(self.order.pk, data, actor=self.staff.receiver)
        return self._caught_up()

    def _enter(self, prefix: str, orders: Sequence[PurchaseOrder], **fields: Any) -> Invoice:
        self.clock.wait(minutes=73)
        data = InvoiceInput(
            number=self._vendors_number(prefix),
            issue_date=self.clock.today,
            orders=[order.pk for order in orders],
            **fields,
        )
        return enter_invoice(data, actor=self.staff.payables)

    def _vendors_number(self, prefix: str) -> str:
        """Numbers that look like another firm's, and are the same in every demo."""
        self.papers += 1
        return f"{prefix}-{crc32(str(self.papers).encode()) % 90_000 + 10_000}"

    def _line_id(self, number: int) -> UUID:
        return self.order.line_list[number - 1].pk

    def _caught_up(self) -> Self:
        work_off_outbox()
        self.order = get_order(self.order.pk, actor=self.staff.buyer)
        return self


def _billing(line: OrderLine, quantity: Decimal, price: str | None = None) -> InvoiceLineInput:
    unit_price = Decimal(price) if price else None
    return InvoiceLineInput(order_line=line.pk, quantity=quantity, unit_price=unit_price)
