"""The advance that an order agrees to, and when its invoices fall due."""

from decimal import Decimal

import pytest

from procurement.printing.sheet import sheet_of
from procurement.services.drafts import copy_order
from procurement.services.submission import approve_order
from tests.support.api import Api, ok, problems, url
from tests.support.office import fresh, line


def printed(order):
    return {fact.label: fact.value for fact in sheet_of(fresh(order)).facts}


def test_the_advance_is_a_part_of_the_total_with_tax(office):
    office.tax_code("VAT", VAT=20)
    order = office.submitted(line(10, "100.00", tax_code="VAT"), advance_percent=Decimal(30))

    assert order.agreed_advance == Decimal("360.00")
    assert printed(order)["Advance"] == "30% (USD 360.00)"
    assert copy_order(order.pk, actor=office.buyer).advance_percent == 30


def test_the_advance_is_rounded_and_is_nothing_unless_agreed(office):
    assert office.draft(line(1, "0.05"), advance_percent=Decimal(50)).agreed_advance == Decimal(
        "0.03"
    )
    assert office.draft().agreed_advance == 0
    assert "Advance" not in printed(office.draft())


@pytest.mark.parametrize(
    ("before", "after", "waits"),
    [(None, 30, True), (30, 31, True), (30, 20, False), (30, None, False)],
)
def test_only_a_higher_advance_needs_approval(office, books, before, after, waits):
    order = office.submitted(advance_percent=before and Decimal(before))
    office.rule(0)

    order = books.amend(order, advance_percent=after and Decimal(after))

    assert order.advance_percent == (before if waits else after)
    if waits:
        assert approve_order(order.pk, actor=office.approver).advance_percent == after
    assert "dvance" in sheet_of(fresh(order)).before_lines[0].value


def test_the_form_takes_an_advance_and_the_end_of_the_month(office, visit):
    order = office.draft(line(10, "100.00"))
    form = visit(office.buyer).get(f"/orders/{order.pk}/edit/").form()
    lines = f'[{{"id": "{order.line_list[0].pk}", "quantity": "10", "unit_price": "100"}}]'

    page = form.send(advance_percent="25", payment_days_from="end_of_month", lines=lines)

    assert "25% (USD 250.00)" in page.text
    assert fresh(order).payment_days_from == "end_of_month"


def test_the_api_takes_them_too(office):
    api, order = Api(office.key(office.buyer)), office.draft(payment_days_from="end_of_month")

    answer = ok(api.patch(url(order), {"advance_percent": "25", "payment_days_from": ""}))

    assert (answer["agreed_advance"], answer["payment_days_from"]) == ("2.50", "invoice_date")
    assert api.rows("purchase-orders/")[0]["agreed_advance"] == "2.50"
    assert list(problems(api.patch(url(order), {"advance_percent": "101"}))) == ["/advance_percent"]
