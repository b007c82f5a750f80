"""What happens to an order after it is placed. Everything goes through the real services."""

from datetime import date, timedelta
from decimal import Decimal
from itertools import count

from counterfoil.verification import findings
from invoices.inputs import InvoiceInput, InvoiceLineInput, PaymentInput
from invoices.models import Payment
from invoices.queries.invoices import get_invoice
from invoices.queries.payments import withheld_from
from invoices.services.acceptance import accept_invoice
from invoices.services.entry import enter_invoice
from invoices.services.payments import record_payment
from invoices.services.replacing import replace_invoice
from invoices.services.voiding import void_invoice
from procurement.inputs import LineInput, OrderInput
from procurement.receiving.inputs import ReceiptInput, ReceiptLineInput
from procurement.services.amendments import amend_order
from procurement.services.receipts import record_receipt
from tests.support.office import SYSTEM, fresh, line
from vendors.models import BankAccount
from vendors.services.banking import confirm_bank_account, propose_bank_account


def billing(order_line, quantity=None, unit_price=None, **fields):
    """An invoice's line."""
    return InvoiceLineInput(
        order_line=order_line and order_line.pk,
        quantity=None if quantity is None else Decimal(quantity),
        unit_price=None if unit_price is None else Decimal(unit_price),
        **fields,
    )


def charge(net, **fields):
    return InvoiceLineInput(kind="charge", description="Freight", net=Decimal(net), **fields)


def extra(net, **fields):
    """An invoice's line that is on no order."""
    return InvoiceLineInput(description="Gift wrap", net=Decimal(net), **fields)


def current(invoice):
    """The invoice as it is stored now."""
    return get_invoice(invoice.pk, actor=SYSTEM)


def codes(invoice):
    return [each.code for each in current(invoice).discrepancies]


def reasons(invoice):
    """Each discrepancy's code, sentence and size."""
    return [(each.code, each.message, each.amount) for each in current(invoice).discrepancies]


def withheld(invoice):
    return withheld_from([current(invoice)])[invoice.pk]


def paid(*invoices):
    """The money that has left the bank for them, less refunds."""
    payments = Payment.objects.filter(invoice__in=invoices, reversed_at=None, credit_note=None)
    return sum(-each.amount if each.invoice.is_credit else each.amount for each in payments)


def counters(order):
    """Received and invoiced, of the first line."""
    first = fresh(order).line_list[0]
    return first.received_quantity, first.invoiced_quantity


def assert_verified():
    assert list(findings()) == []


class Books:
    """A bare quantity means the order's first line. Each invoice gets its own number and day."""

    def __init__(self, office):
        self.office = office
        self._serial = count(1)

    def order(self, quantity=10, unit_price="10.00", **fields):
        return self.office.submitted(line(quantity, unit_price, **fields))

    def delivered(self, quantity=10, unit_price="10.00", **fields):
        """An order that has arrived in full."""
        order = self.order(quantity, unit_price, **fields)
        self.receive(order)
        return order

    def bank_account(self, number, **fields):
        """A confirmed account of the vendor."""
        account = BankAccount(vendor=self.office.vendor, number=number, **fields)
        propose_bank_account(account, actor=self.office.clerk)
        return confirm_bank_account(account.pk, actor=self.office.second_clerk)

    def receive(self, order, quantity=None, by=None, **fields):
        if quantity is not None:
            row = ReceiptLineInput(order_line=order.line_list[0].pk, quantity=Decimal(quantity))
            fields["lines"] = [row]
        return record_receipt(order.pk, ReceiptInput(**fields), actor=by or self.office.receiver)

    def send_back(self, order, quantity, **fields):
        return self.receive(order, quantity, kind="return", **fields)

    def invoice(self, order, quantity=None, unit_price=None, by=None, source="entered", **fields):
        serial = next(self._serial)
        defaults = {
            "number": f"INV-{serial}",
            "issue_date": date(2026, 1, 1) + timedelta(serial),
            "orders": [order.pk] if order else [],
        }
        if quantity is not None:
            defaults["lines"] = [billing(order.line_list[0], quantity, unit_price)]
        data = InvoiceInput(**{**defaults, **fields})
        return enter_invoice(data, actor=by or self.office.clerk, source=source)

    def credit(self, order, quantity=None, unit_price=None, against=None, **fields):
        fields |= {"kind": "credit_note", "credits": against and against.pk}
        return self.invoice(order, quantity, unit_price, **fields)

    def advance(self, order, net=None, **fields):
        """Without `net`, all that the order agrees."""
        lines = None if net is None else [extra(net)]
        return self.invoice(order, is_advance=True, lines=lines, **fields)

    def replace(self, invoice):
        return replace_invoice(invoice.pk, actor=self.office.clerk, reason="Corrected")

    def accept(self, invoice, by=None):
        return accept_invoice(invoice.pk, actor=by or self.office.second_clerk, reason="Agreed")

    def void(self, invoice):
        return void_invoice(invoice.pk, actor=self.office.clerk, reason="A mistake")

    def pay(self, invoice, amount, **fields):
        data = PaymentInput(amount=Decimal(amount), **fields)
        return record_payment(invoice.pk, data, actor=self.office.clerk)

    def amend(self, order, *lines, by=None, **fields):
        data = OrderInput(lines=lines, **fields)
        return amend_order(order.pk, data, actor=by or self.office.buyer, reason="As agreed")

    def change_line(self, order, by=None, **figures):
        values = {name: Decimal(figure) for name, figure in figures.items()}
        return self.amend(order, LineInput(id=order.line_list[0].pk, **values), by=by)
