"""Reading reports through the API, and a year of untidy purchasing to read them about."""

from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from urllib.parse import urlencode

from foundation.errors import Refusal
from foundation.money.rounding import ONE
from invoices.services.payments import reverse_payment
from procurement.inputs import AllocationInput
from procurement.receiving.inputs import ReceiptLineInput
from procurement.services.lines import close_line
from procurement.services.placing import cancel_order, close_order
from tests.support.api import Api
from tests.support.books import billing, charge, current, extra
from tests.support.office import fresh, line, run_jobs

YEAR = {"since": "2025-01-01", "until": "2025-12-31"}


class Reports:
    def __init__(self, office, actor=None):
        self.api = Api(office.key(actor or office.auditor))

    def read(self, path, **query):
        return self.api.read(f"reports/{path}/?{urlencode({'page_size': 200, **query})}")

    def figure(self, path, name, **query):
        """By each row's code, month or number: the figure, where it is not zero."""
        rows = self.read(path, **query)["results"]
        key = "key" if query.get("by") == "month" else "code"
        values = {row.get("number", row.get(key)): Decimal(row[name] or 0) for row in rows}
        return {code: value for code, value in values.items() if value}

    def total(self, path, name, **query):
        return Decimal(self.read(path, **query)["total"][name])

    def apart(self, path, name, **query):
        rows = self.read(path, **query)["without_rate"]
        return {row["currency"]: Decimal(row[name]) for row in rows if Decimal(row[name])}


def shared(**percents):
    return [AllocationInput(cost_center=code, percent=Decimal(p)) for code, p in percents.items()]


class UntidyYear:
    """Whatever the services refuse along the way is left out."""

    def __init__(self, books, dice):
        self.books, self.office, self.dice = books, books.office, dice
        office = self.office
        office.exchange_rate("EUR", "1.0837")
        office.exchange_rate("EUR", "1.1719", date(2025, 5, 1))
        office.exchange_rate("JPY", "0.006713")
        office.tax_code("VAT", VAT=19)
        for code in ("LAB", "OPS", "SHOP"):
            office.cost_center(code)
        for code in ("BOLT", "NUT"):
            office.sku(code)
        for code in ("NORD", "SUD"):
            office.add_vendor(code)

    def happen(self, orders):
        # There is no rate for CHF.
        currencies = ["USD", "EUR", "USD", "JPY", "USD", "EUR", "CHF"]
        for number in range(orders):
            self.day = date(2025, 1, 5) + timedelta(self.dice.randrange(200))
            order = self._order(currencies[number % len(currencies)])
            steps = [self._receive, self._bill, self._receive, self._bill, self._pay]
            steps += self.dice.sample(
                [self._send_back, self._credit, self._void, self._close, self._pay], 3
            )
            for step in steps[: self.dice.choice([0, 1, 2, 3, 5, 8, 8, 8, 8])]:
                self.day += timedelta(self.dice.randrange(15))
                with suppress(Refusal):
                    step(fresh(order))

        self._rest()
        run_jobs()

    def _order(self, currency):
        pick = self.dice.choice

        def charged(*choices):
            """A budget would refuse an order that has no rate."""
            return pick(choices[:1] if currency == "CHF" else choices)

        lines = [
            line(
                pick(["3", "7", "12.5"]),
                Decimal(self.dice.randrange(300, 99999)) / 1000,
                sku=pick(["BOLT", "NUT", None]),
                tax_code=pick(["VAT", None]),
                allocations=charged(
                    [], [], shared(LAB="33.3", SHOP="33.3"), shared(OPS=50, LAB=50)
                ),
                delivery_date=pick([None, self.day + timedelta(25)]),
            )
            for _each in range(pick([1, 2, 3]))
        ]
        return self.office.submitted(
            *lines,
            vendor=pick(["ACME", "NORD", "SUD"]),
            currency=currency,
            cost_center=charged(None, "OPS", "SHOP"),
            order_date=self.day,
            delivery_date=self.day + timedelta(20),
            shipping_cost=Decimal(pick([0, 0, 11])),
            matching=pick(["three_way"] * 4 + ["two_way"]),
            payment_days=pick([None, 30]),
        )

    def _receive(self, order):
        rows = [
            ReceiptLineInput(order_line=each.pk, quantity=self.dice.choice([ONE, left, left]))
            for each in order.line_list
            if (left := each.quantity - each.received_quantity)
        ]
        self.books.receive(order, lines=rows, received_on=self.day)

    def _send_back(self, order):
        self.books.send_back(order, 1, received_on=self.day)

    def _bill(self, order):
        pick = self.dice.choice
        rows = [
            billing(each, left, pick([None, None, each.unit_price + 2, each.unit_price / 2]))
            for each in order.line_list
            if (left := each.received_quantity - each.invoiced_quantity) > 0
        ]
        rows += pick([[], [], [charge(11)], [extra(7)]])
        day = self.day - timedelta(pick([0, 0, 30]))
        invoice = self.books.invoice(order, lines=rows, issue_date=day)
        if invoice.is_held and pick([True, True, False]):
            self.books.accept(invoice)

    def _credit(self, order):
        for invoice in self._invoices(order)[:1]:
            against = self.dice.choice([invoice, None])
            self.books.credit(order, 1, against=against, issue_date=self.day)

    def _void(self, order):
        for invoice in self._invoices(order)[-1:]:
            self.books.void(invoice)

    def _pay(self, order):
        for invoice in self._invoices(order)[:1]:
            amount = self.dice.choice([invoice.outstanding, 1])
            payment = self.books.pay(invoice, amount, paid_on=self.day)
            if self.dice.randrange(4) == 0:
                reverse_payment(payment.pk, actor=self.office.clerk, reason="It bounced")

    def _close(self, order):
        why = {"actor": self.office.buyer, "reason": "No longer needed"}
        if self.dice.randrange(2):
            close_order(order.pk, **why)
        else:
            close_line(order.pk, order.line_list[-1].pk, **why)

    def _invoices(self, order):
        return [current(link.invoice) for link in order.invoice_links.all()]

    def _rest(self):
        """What chance is not left to bring."""
        books, office, day = self.books, self.office, date(2025, 3, 3)
        dated = {"order_date": day, "delivery_date": day}
        office.draft(**dated)
        cancel_order(office.submitted(**dated).pk, actor=office.buyer, reason="A mistake")

        books.accept(books.invoice(None, vendor="SUD", lines=[extra("19.99")], issue_date=day))
        unknown = {"seller_name": "Somebody", "source": "file", "currency": "USD"}
        books.invoice(None, lines=[extra(5)], subtotal=Decimal(6), issue_date=day, **unknown)

        order = office.submitted(line(10), line(5), **dated)
        books.receive(order, 4, received_on=day)
        books.void(books.invoice(order, 4, issue_date=day))
        invoice = books.invoice(order, 3, issue_date=day)
        books.pay(invoice, 30, paid_on=date(2025, 5, 2))
        books.credit(order, 1, issue_date=date(2025, 4, 1))
        books.invoice(order, 1, "99.00", issue_date=day)
        close_order(order.pk, actor=office.buyer, reason="They have no more")
