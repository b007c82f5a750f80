"""Receiving and matching take no more queries for more lines, batched writes aside."""

from decimal import Decimal

from django.db import connection
from django.test.utils import CaptureQueriesContext

from invoices.services.holding import match_again
from procurement.receiving.inputs import ReceiptLineInput
from tests.support.books import billing, current
from tests.support.office import line

BATCHED = tuple(
    f'INSERT INTO "{table}"'
    for table in (
        *("procurement_orderline", "procurement_receiptline"),
        *("inventory_stockmovement", "invoices_invoiceline"),
    )
)


def queries_by_step(office, books, size):
    order = office.submitted(*[line(2, sku="BOLT", tax_code="VAT")] * size)
    counts = {}

    def counted(name, act, *arguments, **keywords):
        with CaptureQueriesContext(connection) as queries:
            result = act(*arguments, **keywords)
        counts[name] = sum(not query["sql"].startswith(BATCHED) for query in queries)
        return result

    billed = [billing(each, 2) for each in order.line_list]
    invoice = counted("hold", books.invoice, order, lines=billed)
    counted("receive", books.receive, order)
    counted("release", match_again, invoice.pk)

    back = [ReceiptLineInput(order_line=each.pk, quantity=Decimal(1)) for each in order.line_list]
    counted("return", books.receive, order, kind="return", lines=back)
    counted("credit", books.credit, order, against=invoice)
    counted("pay", books.pay, invoice, 12 * size)

    assert current(invoice).outstanding == 0
    return counts


def test_50_and_500_lines_take_the_same_queries(office, books):
    office.sku("BOLT")
    office.tax_code("VAT", VAT=20)
    # The first documents also create their number sequences.
    queries_by_step(office, books, 1)

    assert queries_by_step(office, books, 50) == queries_by_step(office, books, 500)
