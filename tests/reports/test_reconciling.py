"""Each report against its documents, worked out again here: one at a time, in fractions.

Nothing here uses the reports' code, the product's rounding or the counters on orders.
"""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import product

import pytest

from invoices.models import Invoice
from procurement.models import PurchaseOrder
from reports.catalog import REPORTS
from tests.support.budgets import add_budget
from tests.support.chance import dice
from tests.support.reports import YEAR, UntidyYear

DAYS = [date(2025, 3, 31), date(2025, 5, 31), date(2025, 7, 31), date(2025, 12, 31)]


def rounded(value, currency="USD"):
    scale = 1 if currency == "JPY" else 100
    units = int(abs(Fraction(value)) * scale + Fraction(1, 2))
    return Decimal(units if value > 0 else -units) / scale


def rate_of(document):
    return (getattr(document, "credits", None) or document).exchange_rate


def nonzero(sums):
    return {key: value for key, value in sums.items() if value}


class Expected:
    """One figure, from each document's amount in its own currency."""

    def __init__(self, amounts):
        self.documents, self.vendors, self.apart = {}, defaultdict(Decimal), defaultdict(Decimal)
        for document, amount in amounts:
            if (rate := rate_of(document)) is None:
                self.apart[document.currency] += amount
            else:
                value = self.documents[document.number] = rounded(Fraction(amount) * Fraction(rate))
                self.vendors[document.vendor.code if document.vendor else ""] += value

    def check(self, reports, slug, figure, **query):
        assert reports.figure(slug, figure, **query) == nonzero(self.vendors)
        assert reports.figure(f"{slug}/documents", figure, **query) == nonzero(self.documents)
        assert reports.apart(slug, figure, **query) == nonzero(self.apart)
        return sum(self.documents.values())


def sign(invoice):
    return -1 if invoice.kind == "credit_note" else 1


def invoices():
    return list(Invoice.objects.filter(voided_at=None))


def orders():
    return list(PurchaseOrder.objects.filter(status__in=["ordered", "closed"]))


def received(line, day=date.max):
    rows = [row for row in line.receipt_lines.all() if row.receipt.received_on <= day]
    return sum(-row.quantity if row.receipt.kind == "return" else row.quantity for row in rows)


def invoiced(line, day=date.max):
    rows = [row for row in line.invoice_lines.all() if not row.is_price_correction]
    rows = [row for row in rows if row.invoice.is_counted and row.invoice.issue_date <= day]
    return max(sum(sign(row.invoice) * row.quantity for row in rows), 0)


def value(line, quantity):
    share = Fraction(line.net) * Fraction(quantity) / Fraction(line.quantity)
    return rounded(share, line.order.currency)


def beyond(line, quantity, less):
    return max(value(line, quantity) - value(line, less), 0)


def is_given_up(line):
    return line.is_closed or (line.order.status == "closed" and not line.order.closed_itself)


def is_delivered(line):
    return line.order.matching == "three_way" or line.receipt_lines.exists()


def due(line):
    return line.delivery_date or line.order.delivery_date


def check_spend(reports):
    for figure, counts in [("spend", True), ("held", False)]:
        own = [each for each in invoices() if each.is_counted == counts]
        own = [each for each in own if each.issue_date.year == 2025]
        expected = Expected((each, sign(each) * each.subtotal) for each in own)
        total = expected.check(reports, "spend", figure, **YEAR)
        assert total

        for by in ("month", "sku", "cost_center"):
            assert sum(reports.figure("spend", figure, by=by, **YEAR).values()) == total
            assert reports.apart("spend", figure, by=by, **YEAR) == nonzero(expected.apart)

        months = defaultdict(Decimal)
        for each in own:
            months[f"{each.issue_date:%Y-%m}"] += expected.documents.get(each.number, 0)
        assert reports.figure("spend", figure, by="month", **YEAR) == nonzero(months)


def check_splits(reports):
    """Each invoice's share is within a cent for each of the parts that were rounded in it."""
    exact, parts = defaultdict(Fraction), defaultdict(int)

    def add(invoice, name, code, amount):
        exact[name, code, invoice.number] += sign(invoice) * amount * Fraction(rate_of(invoice))
        parts[name, code, invoice.number] += 2

    for invoice in invoices():
        if not invoice.is_counted or rate_of(invoice) is None or invoice.issue_date.year != 2025:
            continue
        for row in invoice.line_list:
            line, left = row.order_line, Fraction(row.net)
            add(invoice, "sku", line and line.sku and line.sku.code, left)
            for each in line.allocation_list if line else ():
                share = Fraction(row.net) * Fraction(each.net) / Fraction(line.net)
                add(invoice, "cost_center", each.cost_center.code, share)
                left -= share
            center = invoice.link_list[0].order.cost_center if invoice.link_list else None
            add(invoice, "cost_center", center and center.code, left)

    filters = [
        *product(["sku"], ["BOLT", "NUT"]),
        *product(["cost_center"], ["LAB", "OPS", "SHOP"]),
    ]
    for name, code in filters:
        shown = reports.figure("spend/documents", "spend", **{name: code}, **YEAR)
        for number in {*shown, *(key[2] for key in exact)}:
            error = Fraction(shown.get(number, 0)) - exact[name, code, number]
            assert abs(error) <= Fraction(parts[name, code, number], 100), (name, code, number)


def check_commitments(reports):
    def committed(order):
        amounts = [
            beyond(line, received(line) if is_given_up(line) else line.quantity, invoiced(line))
            for line in order.line_list
        ]
        charged = order.invoice_links.filter(invoice__is_counted=True)
        shipping = max(order.shipping - sum(link.shipping for link in charged), 0)
        return sum(amounts) + (shipping if order.status == "ordered" or any(amounts) else 0)

    total = Expected((each, committed(each)) for each in orders()).check(
        reports, "commitments", "committed"
    )
    assert total
    for by in ("sku", "cost_center"):
        assert sum(reports.figure("commitments", "committed", by=by).values()) == total


def check_accruals(reports):
    totals = set()
    for day in DAYS:
        amounts = [
            (each, sum(beyond(n, received(n, day), invoiced(n, day)) for n in each.line_list))
            for each in orders()
        ]
        total = Expected(amounts).check(reports, "received-not-invoiced", "accrual", as_of=day)
        by_center = reports.figure("received-not-invoiced", "accrual", as_of=day, by="cost_center")
        assert sum(by_center.values()) == total
        totals.add(total)
    assert len(totals) > 2


def check_payables(reports):
    def balance(invoice, day):
        def is_made(payment):
            both = [payment.invoice, payment.credit_note] if payment.credit_note else []
            days = [payment.paid_on, *(each.issue_date for each in both)]
            return not payment.reversed_at and max(days) <= day

        paid = sum(each.amount + each.discount for each in invoice.payments.all() if is_made(each))
        used = sum(each.amount for each in invoice.applications.all() if is_made(each))
        return sign(invoice) * (invoice.amount_due - paid - used)

    def column(invoice, day):
        days = (day - (invoice.due_date or invoice.issue_date)).days
        if not invoice.is_counted or invoice.kind == "credit_note":
            return "credits" if invoice.is_counted else "held"
        return ages[min(max((days + 29) // 30, 0), 4)]

    ages = ["not_due", "days_1_to_30", "days_31_to_60", "days_61_to_90", "over_90_days"]
    for day in DAYS[::2]:
        issued = [each for each in invoices() if each.issue_date <= day]
        totals = {
            name: Expected((e, balance(e, day)) for e in issued if column(e, day) == name).check(
                reports, "payables", name, as_of=day
            )
            for name in [*ages, "credits", "held"]
        }
        assert totals.pop("held")
        assert reports.total("payables", "owed", as_of=day) == sum(totals.values()) != 0


def check_late_deliveries(reports, today):
    late = {
        order: [n for n in order.line_list if is_delivered(n) and not n.is_closed]
        for order in orders()
        if order.status == "ordered"
    }
    late = {order: [n for n in own if received(n) < n.quantity] for order, own in late.items()}
    amounts = [(o, sum(beyond(n, n.quantity, received(n)) for n in own)) for o, own in late.items()]
    assert Expected(amounts).check(reports, "late-deliveries", "outstanding")

    days = {o.number: (today - min(map(due, own))).days for o, own in late.items() if own}
    assert reports.figure("late-deliveries/documents", "days_late") == days
    assert reports.total("late-deliveries", "days_late") == max(days.values())
    assert reports.total("late-deliveries", "lines") == sum(map(len, late.values()))


def check_performance(reports):
    lines_due, on_time = defaultdict(int), defaultdict(int)
    for line in (line for order in orders() for line in order.line_list if is_delivered(line)):
        if expected := received(line) if is_given_up(line) else line.quantity:
            lines_due[line.order.vendor.code] += 1
            on_time[line.order.vendor.code] += received(line, due(line)) >= expected
    assert 0 < sum(on_time.values()) < sum(lines_due.values())
    assert reports.figure("vendor-performance", "lines_due", **YEAR) == lines_due
    assert reports.figure("vendor-performance", "on_time", **YEAR) == nonzero(on_time)

    def variance(invoice):
        rows = [row for row in invoice.line_list if row.order_line]
        gaps = [row.net - value(row.order_line, row.quantity) for row in rows]
        cent = 1 if invoice.currency == "JPY" else Decimal("0.01")
        gaps = [
            row.net if row.is_price_correction else gap if abs(gap) > cent else 0
            for row, gap in zip(rows, gaps, strict=True)
        ]
        return sign(invoice) * sum(gaps)

    counted = [each for each in invoices() if each.is_counted and each.issue_date.year == 2025]
    expected = Expected((each, variance(each)) for each in counted)
    assert expected.check(reports, "vendor-performance", "price_variance", **YEAR)


def check_budgets(reports):
    """The budgets' ledger is kept by other code than the reports on invoices and orders."""
    ever = {"since": "2020-01-01", "until": "2030-01-01", "by": "cost_center"}
    for figure, slug, its_figure, query in [
        ("spent", "spend", "spend", ever),
        ("committed", "commitments", "committed", {"by": "cost_center"}),
    ]:
        in_budgets = reports.figure("budgets", figure, in_force_on="2025-06-01")
        elsewhere = reports.figure(slug, its_figure, **query)
        assert in_budgets
        for code in ("LAB", "OPS", "SHOP"):
            documents = reports.read(f"{slug}/documents", cost_center=code, **query)["count"]
            gap = in_budgets.get(code, 0) - elsewhere.get(code, 0)
            assert abs(gap) <= Decimal("0.02") * documents, (figure, code)


def check_every_row_against_its_documents(reports):
    dates = {**YEAR, "as_of": "2025-05-31", "in_force_on": "2025-06-01"}
    for report, by in ((each, by) for each in REPORTS for by in each.groupings):
        query = {name: day for name, day in dates.items() if name in report.filters}
        answer = reports.read(report.slug, by=by.name, **query)
        names = [each.name for each in report.figures if each.has_documents]

        for row in [*answer["results"], answer["total"], *answer["without_rate"]]:
            behind = reports.api.read(row["documents"])["total"]
            assert [behind[name] for name in names] == [row[name] for name in names], row


@pytest.mark.parametrize("turn", [1, 2])
def test_every_report_agrees_with_a_year_of_untidy_documents(office, books, reports, turn):
    year = UntidyYear(books, dice(turn))
    for code in ("LAB", "OPS", "SHOP"):
        period = {"starts_on": date(2025, 1, 1), "ends_on": date(2025, 12, 31)}
        add_budget(office, 2000, code, control="warn", **period)
    year.happen(orders=21)

    check_spend(reports)
    check_splits(reports)
    check_commitments(reports)
    check_accruals(reports)
    check_payables(reports)
    check_late_deliveries(reports, office.company.today())
    check_performance(reports)
    check_budgets(reports)
    check_every_row_against_its_documents(reports)
