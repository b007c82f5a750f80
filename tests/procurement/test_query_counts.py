"""The work that an order takes does not grow with its lines, batched inserts aside."""

from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from procurement.inputs import AllocationInput, LineInput, OrderInput
from procurement.queries.orders import get_order
from procurement.services.drafts import copy_order, update_order
from procurement.services.submission import approve_order, submit_order

UNCOUNTED = (
    'INSERT INTO "procurement_orderline"',
    'INSERT INTO "procurement_allocation"',
    "SAVEPOINT",
    "RELEASE",
)


@pytest.mark.parametrize("size", [3, 200])
def test_each_step_takes_a_fixed_number_of_queries(office, size):
    office.rule(0)
    office.cost_center("LAB")
    office.tax_code("GST", CGST=9, SGST=9)
    for n in range(min(size, 10)):
        office.price(office.sku(f"S{n}"), "1.50")
    office.draft()

    counts = {}

    def counted(name, service, *arguments, **keywords):
        with CaptureQueriesContext(connection) as queries:
            result = service(*arguments, **keywords)
        counts[name] = sum(not query["sql"].startswith(UNCOUNTED) for query in queries)
        return result

    half = [AllocationInput(cost_center="LAB", percent=Decimal(50))]
    lines = [
        LineInput(sku=f"S{n % 10}", quantity=Decimal(2), tax_code="GST", allocations=half)
        for n in range(size)
    ]
    order = counted("create", office.draft, *lines)

    more = [LineInput(id=each.pk, quantity=Decimal(3)) for each in order.line_list]
    counted("edit", update_order, order.pk, OrderInput(lines=more), actor=office.buyer)
    counted("read", lambda: get_order(order.pk, actor=office.buyer).snapshot())
    counted("copy", copy_order, order.pk, actor=office.buyer)
    counted("submit", submit_order, order.pk, actor=office.buyer)
    counted("approve", approve_order, order.pk, actor=office.approver)

    assert counts == {"create": 16, "edit": 8, "read": 4, "copy": 14, "submit": 29, "approve": 26}
