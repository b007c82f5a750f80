"""A plain account of ordering and paying, to hold the product against. It imports none of it.

Quantities and prices are whole, with no tax and no tolerance, so nothing needs rounding. Every
figure is added up afresh from the documents. A method that raises `No` has changed nothing.
"""

from dataclasses import dataclass, field
from fractions import Fraction

APPROVAL_FROM = 20


class No(Exception):
    """The product has to refuse this."""


def require(condition):
    if not condition:
        raise No


@dataclass(eq=False)
class Line:
    quantity: int
    price: int
    needs_receipt: bool
    received: int = 0
    returned: int = 0
    credit_due: int = 0
    # The part of `credit_due` that is due only because the line was closed short.
    given_up: int = 0
    is_closed: bool = False


@dataclass(eq=False)
class Bill:
    """An invoice for one line, or a credit note that names one."""

    order: "Order"
    line: Line
    quantity: int
    price: int
    corrects: "Bill | None" = None
    # held, waiting (for approval), matched, accepted or void
    state: str = "held"
    accepted_faults: dict = field(default_factory=dict)
    was_netted: bool = False
    paid: int = 0

    @property
    def is_held(self):
        return self.state in ("held", "waiting")

    @property
    def counts(self):
        return self.state in ("matched", "accepted") and (not self.corrects or self.corrects.counts)

    @property
    def notes(self):
        return [bill for bill in self.order.bills if bill.corrects is self and bill.state != "void"]

    @property
    def net_quantity(self):
        return self.quantity - sum(note.quantity for note in self.notes)

    @property
    def outstanding(self):
        return 0 if self.state == "void" else self.quantity * self.price - self.paid


@dataclass(eq=False)
class Payment:
    bill: Bill
    amount: int
    note: Bill | None = None
    is_reversed: bool = False

    def book(self, sign):
        self.is_reversed = sign < 0
        for bill in filter(None, [self.bill, self.note]):
            bill.paid += sign * self.amount


@dataclass(eq=False)
class Order:
    lines: list[Line]
    # open, done (it closed itself), closed or cancelled
    state: str = "open"
    revision: int = 1
    pending: tuple | None = None
    bills: list[Bill] = field(default_factory=list)
    payments: list[Payment] = field(default_factory=list)

    # Figures

    def invoiced(self, line):
        return sum(bill.net_quantity for bill in self._invoices() if bill.line is line)

    def invoiced_amount(self, line):
        bills = [bill for bill in self._invoices() if bill.line is line]
        return sum(bill.net_quantity * bill.price for bill in bills)

    def is_short(self, line):
        return line.is_closed or self.state == "closed"

    def billable(self, line):
        return line.received if self.is_short(line) else self.billable_if_open(line)

    def billable_if_open(self, line):
        if line.needs_receipt:
            return line.received
        return max(line.quantity - line.returned, line.received)

    def faults(self, bill):
        """By code: how much of it nobody has approved."""
        line, quantity = bill.line, bill.net_quantity
        faults = {"order_cancelled": 0} if self.state == "cancelled" else {}

        after = self.invoiced(line) + quantity
        if quantity and after > self.billable(line):
            approved = line.received if self.is_short(line) else line.quantity
            beyond = min(max(after - approved, 0), quantity)
            is_late = line.needs_receipt and not beyond
            faults["missing_receipt" if is_late else "quantity"] = beyond * line.price
        if quantity and bill.price > line.price:
            faults["price"] = quantity * (bill.price - line.price)
        return faults

    def payable(self, bill):
        """Credits that are due or unapplied come off the newest invoices."""
        kept = sum(note.outstanding for note in self.bills if note.corrects and note.counts)
        for line in self.lines:
            if line.credit_due:
                cents = 100 * self.invoiced_amount(line) * line.credit_due
                kept += Fraction((2 * cents // self.invoiced(line) + 1) // 2, 100)

        invoices = self._invoices()
        kept -= sum(newer.outstanding for newer in invoices[invoices.index(bill) + 1 :])
        return max(bill.outstanding - max(kept, 0), 0)

    # Goods

    def receive(self, line, quantity):
        require(self.state in ("open", "done") and not line.is_closed)
        require(line.received + quantity <= line.quantity)
        line.received += quantity
        self._settle()

    def send_back(self, line, quantity):
        require(self.state != "cancelled" and quantity <= line.received)
        unbilled = max(line.received - self.invoiced(line), 0)
        line.credit_due += max(quantity - unbilled, 0)
        line.received -= quantity
        line.returned += quantity
        self._settle()

    # The order itself

    def amend(self, line, quantity, price):
        require(self.state == "open" and not self.pending)
        require((quantity, price) != (line.quantity, line.price) and self._fits(line, quantity))

        others = sum(each.quantity * each.price for each in self.lines if each is not line)
        is_less = quantity <= line.quantity and price <= line.price
        self.pending = line, quantity, price
        if is_less or others + quantity * price < APPROVAL_FROM:
            self.decide_amendment(True)

    def decide_amendment(self, approving):
        require(self.pending)
        if approving:
            line, quantity, price = self.pending
            require(self._fits(line, quantity))
            line.quantity, line.price = quantity, price
            self.revision += 1
        self.pending = None
        self._settle()

    def set_line_closed(self, line, is_closed):
        require(self.state == "open" and line.is_closed != is_closed)
        require(not is_closed or line.received < line.quantity)
        line.is_closed = is_closed
        self._give_up([line] if is_closed else [])
        self._settle()

    def close(self):
        is_awaited = any(not x.is_closed and x.received < x.quantity for x in self.lines)
        require(self.state == "open" or (self.state == "done" and is_awaited))
        self.state, self.pending = "closed", None
        self._give_up([line for line in self.lines if not line.is_closed])

    def cancel(self):
        require(self.state == "open")
        require(not any(line.received or self.invoiced(line) for line in self.lines))
        self.state, self.pending = "cancelled", None

    def reactivate(self):
        require(self.state != "open")
        self.state = "open"
        self._give_up([])

    # Invoices

    def invoice(self, line, quantity, price):
        require(self.state != "cancelled")
        self.bills.append(Bill(self, line, quantity, price))

    def credit(self, bill, quantity):
        require(self.state != "cancelled" and bill.state != "void")
        note = Bill(self, bill.line, quantity, bill.price, corrects=bill, state="matched")
        self.bills.append(note)
        if amount := min(note.outstanding, bill.outstanding):
            self._book(Payment(bill, amount, note))
        if bill.counts:
            self._unbill(bill.line, quantity)

    def accept(self, bill):
        require(bill.state == "held" and self.state != "cancelled")
        bill.accepted_faults = self.faults(bill)
        if sum(bill.accepted_faults.values()) >= APPROVAL_FROM:
            bill.state = "waiting"
        else:
            self._release(bill, "accepted")

    def decide_invoice(self, bill, approving):
        require(bill.state == "waiting")
        if approving:
            self._release(bill, "accepted")
        else:
            bill.state = "held"

    def void(self, bill):
        require(bill.state != "void" and not bill.notes and not self._is_paid(bill))
        counted, corrected = bill.counts, bill.corrects
        require(not (bill.was_netted and self._is_paid(corrected)))
        require(not (bill.was_netted and any(self._is_paid(note) for note in corrected.notes)))
        require(not (corrected and counted and not bill.was_netted and self.state == "cancelled"))

        for payment in self.payments:
            if payment.note is bill and not payment.is_reversed:
                payment.book(-1)
        quantity = (corrected if bill.was_netted else bill).net_quantity
        bill.state = "void"

        if bill.was_netted:
            corrected.state = "held"
            for note in corrected.notes:
                note.was_netted = False
        if counted and corrected and not bill.was_netted:
            due, if_open = (
                min(quantity, max(self.invoiced(bill.line) - limit(bill.line), 0))
                for limit in (self.billable, self.billable_if_open)
            )
            bill.line.credit_due += due
            bill.line.given_up += max(due - if_open, 0)
            self._settle()
        elif counted:
            self._unbill(bill.line, quantity)

    def match_held(self):
        for bill in [each for each in self.bills if each.is_held]:
            faults, seen = self.faults(bill), bill.accepted_faults
            if any(code not in seen or size > seen[code] for code, size in faults.items()):
                bill.state = "held"
            bill.accepted_faults = faults

            if not faults:
                # What it takes is gone for the older ones too.
                self._release(bill, "matched")
                self.match_held()
                return

    # Payments

    def pay(self, bill, amount):
        """On a credit note, it is a refund."""
        require(bill.counts)
        require(amount <= (bill.outstanding if bill.corrects else self.payable(bill)))
        self._book(Payment(bill, amount))

    def reverse(self, payment):
        require(not payment.is_reversed)
        payment.book(-1)

    def _give_up(self, closed):
        """On lines that were just closed. Those that are open again are expected again."""
        takes_receipts = any(x.needs_receipt or x.received or x.returned for x in self.lines)
        for line in closed if takes_receipts else []:
            missing = min(self.invoiced(line), line.quantity) - line.received - line.credit_due
            line.given_up += max(missing, 0)
            line.credit_due += max(missing, 0)

        for line in self.lines:
            if not self.is_short(line):
                line.credit_due, line.given_up = line.credit_due - line.given_up, 0

    def _invoices(self):
        return [bill for bill in self.bills if bill.counts and not bill.corrects]

    def _fits(self, line, quantity):
        return quantity >= min(line.quantity, max(line.received, self.invoiced(line)))

    def _is_paid(self, bill):
        return any(p.bill is bill and not p.note and not p.is_reversed for p in self.payments)

    def _book(self, payment):
        self.payments.append(payment)
        payment.book(1)

    def _release(self, bill, state):
        bill.state = state
        for note in bill.notes:
            note.was_netted = True
        self._settle()

    def _unbill(self, line, quantity):
        line.credit_due = max(line.credit_due - quantity, 0)
        self._settle()

    def _settle(self):
        for line in self.lines:
            line.credit_due = min(line.credit_due, max(self.invoiced(line) - line.received, 0))
            line.given_up = min(line.given_up, line.credit_due)

        is_done = any(map(self.invoiced, self.lines)) and all(map(self._is_done, self.lines))
        if self.state in ("open", "done"):
            self.state = "done" if is_done and not self.pending else "open"

    def _is_done(self, line):
        expected = line.received if line.is_closed else line.quantity
        is_here = line.received >= expected or not line.needs_receipt
        return is_here and self.invoiced(line) >= expected and not line.credit_due
