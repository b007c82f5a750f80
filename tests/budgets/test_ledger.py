"""How an amount moves from pending to committed to spent, and back."""

from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from budgets.models import LedgerEntry
from budgets.queries import budget_against_actual
from counterfoil.verification import findings
from procurement.inputs import AllocationInput, LineInput
from procurement.services.lines import close_line, reopen_line
from procurement.services.placing import cancel_order, close_order, reactivate_order
from procurement.services.stopping import stop_order
from procurement.services.submission import (
    approve_order,
    reject_order,
    submit_order,
    withdraw_order,
)
from tests.support.books import billing, charge, extra
from tests.support.budgets import add_budget, figures, shares, standing, year
from tests.support.office import fresh, line, run_jobs
from tests.support.spreadsheets import run_import

pytestmark = pytest.mark.usefixtures("verified_afterwards")


def test_an_order_counts_once_on_its_way_and_without_its_tax(office, books, lab):
    office.rule(0)
    office.tax_code("VAT", VAT=20)
    order = office.draft(line(10, tax_code="VAT"), cost_center="LAB", shipping_cost=Decimal(7))
    assert figures(lab) == (0, 0, 0)

    submit_order(order.pk, actor=office.buyer)
    assert figures(lab) == (107, 0, 0)
    approve_order(order.pk, actor=office.approver)
    books.receive(order)
    assert figures(lab) == (0, 107, 0)

    books.invoice(order, lines=[billing(order.line_list[0], 4), charge(7)])
    assert figures(lab) == (0, 60, 47)
    books.pay(books.invoice(order, 6), 72)
    assert figures(lab) == (0, 0, 107)


@pytest.mark.parametrize("undo", [reject_order, withdraw_order, cancel_order])
def test_an_order_that_is_not_approved_gives_everything_back(office, lab, order_for, undo):
    office.rule(0)
    order = order_for(10)

    undo(order.pk, actor=office.approver if undo is reject_order else office.buyer, reason="No")
    assert figures(lab) == (0, 0, 0)


def test_closing_keeps_what_was_received_and_reactivating_takes_the_rest(
    office, books, lab, order_for
):
    order = order_for(10, shipping_cost=Decimal(5))
    books.receive(order, 4)

    close_order(order.pk, actor=office.buyer, reason="Enough")
    assert figures(lab) == (0, 45, 0)
    books.invoice(order, 4)
    assert figures(lab) == (0, 0, 40)
    reactivate_order(order.pk, actor=office.buyer)
    assert figures(lab) == (0, 65, 40)


def test_stopping_an_order_that_closed_itself_is_posted_too(office, books, lab, order_for):
    order = order_for(10, matching="two_way")
    invoice = books.invoice(order, 10)
    stop_order(order.pk, actor=office.buyer, reason="Gone")

    books.void(invoice)
    assert figures(lab) == (0, 0, 0)


def test_a_line_closed_short_gives_back_its_remainder(office, books, lab):
    order = office.submitted(line(10), line(1, "30.00"), cost_center="LAB")
    books.receive(order, 4)

    close_line(order.pk, order.line_list[0].pk, actor=office.buyer, reason="Enough")
    assert figures(lab) == (0, 70, 0)
    reopen_line(order.pk, order.line_list[0].pk, actor=office.buyer)
    assert figures(lab) == (0, 130, 0)


def test_credit_notes_and_voiding_move_an_amount_back(books, lab, order_for):
    order = order_for(10)
    books.receive(order)
    invoice = books.invoice(order, 10)

    books.send_back(order, 3)
    note = books.credit(order, 3, against=invoice)
    assert figures(lab) == (0, 30, 70)
    books.void(note)
    assert figures(lab) == (0, 0, 100)
    books.void(invoice)
    assert figures(lab) == (0, 100, 0)


def test_a_held_invoice_counts_only_once_it_is_accepted(books, lab, order_for):
    order = order_for(10)
    books.receive(order)

    invoice = books.invoice(order, lines=[billing(order.line_list[0], 5, 12), extra(9)])
    assert figures(lab) == (0, 100, 0)
    books.accept(invoice)
    assert figures(lab) == (0, 50, 69)
    books.void(invoice)
    assert figures(lab) == (0, 100, 0)


def test_only_the_increase_of_a_waiting_amendment_is_pending(office, books, lab, order_for):
    office.rule(120)
    order = order_for(10)

    books.change_line(order, quantity=15)
    assert figures(lab) == (50, 100, 0)
    reject_order(order.pk, actor=office.approver, reason="No")
    assert figures(lab) == (0, 100, 0)

    more = LineInput(id=order.line_list[0].pk, quantity=Decimal(13))
    books.amend(order, more, order_date=date(2030, 1, 1))
    assert figures(lab) == (30, 100, 0)
    approve_order(order.pk, actor=office.approver)
    assert figures(lab) == (0, 130, 0)
    books.change_line(order, quantity=2)
    assert figures(lab) == (0, 20, 0)


def test_an_amendment_can_give_an_order_a_cost_center_and_take_it_away(office, books, lab):
    order = books.order(10)
    office.rule(0)

    books.amend(order, cost_center="LAB")
    assert figures(lab) == (100, 0, 0)
    withdraw_order(order.pk, actor=office.buyer)
    assert figures(lab) == (0, 0, 0)

    for cost_center, committed in (("LAB", 100), (None, 0)):
        books.amend(order, cost_center=cost_center)
        approve_order(order.pk, actor=office.approver)
        assert figures(lab) == (0, committed, 0)


def test_what_an_invoice_adds_follows_its_order_to_another_cost_center(
    office, books, lab, order_for
):
    shop = add_budget(office, 1000, "SHOP")
    order = order_for(10, matching="two_way")
    books.accept(books.invoice(order, lines=[billing(order.line_list[0], 5), extra(9)]))

    books.amend(order, cost_center="SHOP")
    run_jobs()
    assert (figures(lab), figures(shop)) == ((0, 0, 0), (0, 50, 59))


def test_lines_follow_their_allocations_and_the_rest_falls_to_the_order(office, books, lab):
    shop, yard = add_budget(office, 1000, "SHOP"), add_budget(office, 1000, "YARD")
    allocations = [*shares(SHOP=25), AllocationInput(cost_center="YARD", amount=Decimal(40))]
    allocations.append(AllocationInput(account_code="6100", percent=Decimal(10)))
    order = office.submitted(
        line(10, allocations=allocations), cost_center="LAB", shipping_cost=Decimal(5)
    )
    assert [figures(each) for each in (shop, yard, lab)] == [(0, 25, 0), (0, 40, 0), (0, 40, 0)]

    books.receive(order)
    books.invoice(order, lines=[billing(order.line_list[0], 2)])
    assert [figures(each) for each in (shop, yard, lab)] == [(0, 20, 5), (0, 32, 8), (0, 33, 7)]


def test_thirds_in_another_currency_neither_lose_nor_shift_a_cent(office, books, lab):
    budgets = [lab, add_budget(office, 1000, "SHOP"), add_budget(office, 1000, "YARD")]
    office.exchange_rate("EUR", "1.0837")
    thirds = shares(SHOP="33.3333", YARD="33.3333")
    order = office.submitted(
        line(7, "14.29", allocations=thirds), cost_center="LAB", currency="EUR", matching="two_way"
    )
    used = [standing(each).used for each in budgets]
    assert sum(used) == order.base_total == Decimal("108.40")

    for _each in range(7):
        books.invoice(order, 1)
        assert [standing(each).used for each in budgets] == used
    assert [figures(each) for each in budgets] == [(0, 0, each) for each in used]


def test_an_invoice_with_no_order_counts_by_its_own_date_and_so_does_its_credit(office, books):
    earlier, later = (add_budget(office, 100, **year(number)) for number in (2025, 2026))
    fields = {"vendor": office.vendor.code, "lines": [extra(80)], "cost_center": "LAB"}
    invoice = books.accept(books.invoice(None, issue_date=date(2025, 12, 30), **fields))
    assert figures(earlier) == (0, 0, 80)

    books.credit(None, against=invoice, vendor=office.vendor.code, lines=[extra(30)])
    assert (figures(earlier), figures(later)) == ((0, 0, 50), (0, 0, 0))


def test_an_invoice_in_another_currency_counts_for_what_it_costs(office, books, lab, order_for):
    office.exchange_rate("EUR", "1.25")
    order = order_for(10, matching="two_way")

    books.accept(books.invoice(order, 10, "9.00", currency="EUR"))
    assert figures(lab) == (0, 0, Decimal("112.50"))


def test_a_budget_counts_the_orders_of_its_company_and_days_whenever_it_is_made(office, order_for):
    office.cost_center("LAB")
    for day in (date(2025, 12, 31), date(2026, 1, 1), date(2026, 12, 31), date(2027, 1, 1)):
        order_for(10, order_date=day)
    order_for(10, order_date=date(2026, 6, 1), company=office.add_company("OTHER").code)

    add_budget(office, 150, **year(2026))
    add_budget(office, 150, **year(2027))
    rows = budget_against_actual(office.auditor, until=date(2026, 3, 31))
    assert [(each.committed, each.available) for each in rows] == [(200, -50)]


def test_an_order_without_a_rate_is_shown_apart_until_it_gets_one(office, books, order_for):
    office.cost_center("LAB")
    order = order_for(10, currency="EUR")
    lab = add_budget(office, 1000)
    assert (standing(lab).without_rate, standing(lab).used) == (1, 0)

    office.exchange_rate("EUR", 2)
    books.change_line(order, quantity=9)
    run_jobs()
    assert (standing(lab).without_rate, standing(lab).used) == (0, 180)


@pytest.mark.parametrize(("status", "committed"), [("ordered", 5000), ("closed", 0), ("draft", 0)])
def test_imported_history_counts_and_is_never_blocked(office, lab, status, committed):
    file = (
        "PO No,Date,Supplier,Description,Qty,Price,Cost center\nP-1,2026-03-10,ACME,Ink,50,100,LAB"
    )
    assert office.vendor

    run_import("orders", file, office.admin, status=status)
    assert figures(lab) == (0, committed, 0)


def test_an_order_with_no_cost_center_asks_the_budgets_nothing(office, lab):
    order = office.draft()
    with CaptureQueriesContext(connection) as queries:
        submit_order(order.pk, actor=office.buyer)

    assert fresh(order).status == "ordered"
    assert not [query for query in queries if "budgets_" in query["sql"]]


def test_verify_finds_a_ledger_that_was_tampered_with(office, books, lab, order_for):
    order = order_for(10, order_date=date(2026, 3, 1))
    entry = LedgerEntry.objects.first()
    stored = LedgerEntry.objects.filter(pk=entry.pk)

    stored.update(committed=Decimal(1))
    assert list(findings()) == [
        f"purchase order {order}: in the budget ledger, LAB on 2026-03-01: "
        "committed is 1, but should be 100"
    ]
    stored.update(committed=entry.committed, company=office.add_company("OTHER"))
    assert list(findings()) == [
        f"budget ledger entry {entry.pk}: its company has no document {order}"
    ]
    stored.update(company=office.company)
