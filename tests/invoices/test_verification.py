"""`counterfoil verify` finds what was changed behind the services' back."""

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from counterfoil.verification import findings
from tests.support.books import assert_verified

ALTERATIONS = [
    ("procurement_orderline", "received_quantity = quantity", "received_quantity"),
    ("procurement_orderline", "returned_quantity = quantity", "returned_quantity"),
    ("procurement_orderline", "invoiced_quantity = quantity", "invoiced_quantity"),
    ("procurement_orderline", "invoiced_net = 0", "invoiced_net"),
    ("procurement_orderline", "credit_due_quantity = discount_percent", "credit_due"),
    ("invoices_invoice", "outstanding = amount_due", "outstanding"),
    ("invoices_payment", "amount = 10000", "amount"),
    ("inventory_stockmovement", "quantity = 1", "stock movements"),
]


@pytest.mark.parametrize(("table", "assignment", "word"), ALTERATIONS)
def test_a_figure_altered_by_sql_is_found(office, books, table, assignment, word):
    order = books.order(sku=office.sku("BOLT").code)
    books.receive(order, 6)
    books.pay(books.invoice(order, 6), 20)
    books.send_back(order, 1)
    assert_verified()

    with connection.cursor() as cursor:
        cursor.execute(f"UPDATE {table} SET {assignment}")

    assert any(word in finding for finding in findings())
    with pytest.raises(CommandError):
        call_command("verify")
