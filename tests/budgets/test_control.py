"""What a budget refuses, and what it only warns of."""

from datetime import date
from decimal import Decimal
from functools import partial

import pytest

from budgets.models import Budget
from foundation.audit.authors import Door
from foundation.audit.queries import history_of
from invoices.services.acceptance import approve_invoice
from organization.access import Actor
from organization.queries import usable_key
from procurement.services.lines import close_line, reopen_line
from procurement.services.placing import cancel_order, reactivate_order
from procurement.services.submission import approve_order, submit_order
from tests.support.books import current, extra
from tests.support.budgets import add_budget, figures, set_amount, shares, standing, year
from tests.support.office import events, fresh, line, refused, run_jobs
from tests.support.races import committed, race

pytestmark = pytest.mark.usefixtures("verified_afterwards")


def test_6000_spent_of_10000_and_a_new_order_of_3000_leave_1000(office, books, order_for):
    budget = add_budget(office, 10_000)
    books.invoice(order_for(1, "6000.00", matching="two_way"), 1)

    assert order_for(1, "3000.00").status == "ordered"
    assert (figures(budget), standing(budget).available) == ((0, 3000, 6000), 1000)


def test_the_last_cent_can_be_ordered_and_one_more_cannot(office, lab, order_for):
    order_for(1, "900.00")
    draft = office.draft(line(1, "100.01"), cost_center="LAB")

    with refused("over_budget") as caught:
        submit_order(draft.pk, actor=office.buyer)
    assert caught.value.message.startswith(
        "This takes USD 100.01 of the budget “Lab, 1 Jan 2000 – 31 Dec 2099”, which has "
        "USD 100.00 available for it: USD 0.01 short."
    )
    assert (fresh(draft).status, figures(lab)) == ("draft", (0, 900, 0))

    order_for(1, "100.00")
    assert standing(lab).available == 0


def test_a_warning_lets_the_order_through_and_stays_in_its_trail(office, order_for):
    add_budget(office, 60, control="warn")
    order = order_for(10)

    entry = history_of(order).get(action="over_budget")
    assert order.status == "ordered"
    assert "USD 40.00 short" in entry.comment
    assert entry.details["budgets"][0]["shortfall"] == "40.00"


def test_a_key_that_bypasses_approval_does_not_bypass_budgets(office, lab, order_for):
    key = usable_key(office.key(office.admin, "bypass_approval"))
    with refused("over_budget"):
        order_for(101, by=Actor(key.user, Door.API, key))


def test_an_allocation_is_held_against_its_own_budget(office, lab):
    add_budget(office, 20, "SHOP")
    with refused("over_budget") as caught:
        office.submitted(line(10, allocations=shares(SHOP=25)), cost_center="LAB")

    assert [each["cost_center"] for each in caught.value.facts["budgets"]] == ["SHOP"]


def test_a_rebate_frees_nothing_before_it_is_approved(office, lab, order_for):
    office.rule(0)
    office.submitted(line(1, "10.00"), line(1, "-500.00"), cost_center="LAB")

    with refused("over_budget"):
        order_for(101)


@pytest.mark.parametrize("needs_approval", [False, True])
def test_an_amendment_is_checked_for_its_increase(office, books, lab, order_for, needs_approval):
    order = order_for(90)
    if needs_approval:
        office.rule(0)

    with refused("over_budget"):
        books.change_line(order, quantity=101)
    assert not order.amendments.exists()
    books.change_line(order, quantity=100)
    assert standing(lab).available == 0


def test_a_cut_budget_stops_neither_approvals_nor_reductions_nor_invoices(
    office, books, lab, order_for
):
    office.rule(0)
    order = order_for(10, matching="two_way")
    set_amount(lab, 0)

    approve_order(order.pk, actor=office.approver)
    books.change_line(order, quantity=8)
    books.invoice(order, 8)
    assert figures(lab) == (0, 0, 80)
    assert "over_budget" not in events(order)


def test_moving_the_date_asks_the_next_period_but_not_the_same_one(office, books, order_for):
    add_budget(office, 100, **year(2026))
    add_budget(office, 99, **year(2027))
    order = order_for(10, order_date=date(2026, 5, 1))

    books.amend(order, order_date=date(2026, 6, 1))
    run_jobs()
    with refused("over_budget"):
        books.amend(order, order_date=date(2027, 1, 1))


def test_what_was_given_back_may_be_gone_when_it_is_wanted_again(office, books, lab, order_for):
    cancelled, short = order_for(50), office.submitted(line(40), line(10), cost_center="LAB")
    cancel_order(cancelled.pk, actor=office.buyer, reason="Not now")
    close_line(short.pk, short.line_list[0].pk, actor=office.buyer, reason="Not now")
    order_for(60)

    with refused("over_budget"):
        reactivate_order(cancelled.pk, actor=office.buyer)
    with refused("over_budget"):
        reopen_line(short.pk, short.line_list[0].pk, actor=office.buyer)


def test_accepting_an_invoice_is_checked_for_what_it_bills_beyond_its_order(books, lab, order_for):
    order = order_for(95, matching="two_way")
    invoice = books.invoice(order, 95, "11.00")

    with refused("over_budget") as caught:
        books.accept(invoice)
    assert caught.value.facts["budgets"][0]["shortfall"] == "45.00"
    assert current(invoice).is_held

    set_amount(lab, 1045)
    books.accept(invoice)
    assert figures(lab) == (0, 0, 1045)


def test_an_acceptance_is_checked_before_its_approvers_are_asked_and_after(
    office, books, lab, order_for
):
    office.rule(500)
    unordered = partial(books.invoice, None, vendor=office.vendor.code, cost_center="LAB")
    with refused("over_budget"):
        books.accept(unordered(lines=[extra(1001)]))

    invoice = books.accept(unordered(lines=[extra(900)]))
    assert invoice.awaits_approval and figures(lab) == (0, 0, 0)
    order_for(20)
    with refused("over_budget"):
        approve_invoice(invoice.pk, actor=office.approver)


def test_a_rate_is_needed_only_where_a_budget_depends_on_it(office, books, lab, order_for):
    office.cost_center("SHOP")
    order_for(10, currency="EUR", cost_center="SHOP")
    with refused("order_not_ready", {"/currency": "no_rate"}):
        order_for(10, currency="EUR")

    fields = {"vendor": office.vendor.code, "cost_center": "LAB", "currency": "EUR"}
    invoice = books.invoice(None, lines=[extra(10)], **fields)
    with refused("invoice_not_ready", {"/currency": "no_rate"}):
        books.accept(invoice)

    office.exchange_rate("EUR", 2)
    books.accept(invoice)
    assert figures(lab) == (0, 0, 20)


@committed
def test_orders_racing_for_the_last_of_two_budgets_cannot_both_pass(office, lab):
    shop = add_budget(office, 1000, "SHOP")
    # Named in opposite orders, so that a wrong lock order would deadlock.
    pairs = [("LAB", "SHOP"), ("SHOP", "LAB")] * 3
    drafts = [
        office.draft(line(120, allocations=shares(**{other: 50})), cost_center=own)
        for own, other in pairs
    ]

    outcome = race(*(partial(submit_order, each.pk, actor=office.buyer) for each in drafts))
    assert outcome.refusal_codes == ["over_budget"] * 5
    assert figures(lab) == figures(shop) == (0, 600, 0)


@committed
def test_admins_racing_for_one_period_make_one_budget(office):
    office.cost_center("LAB")

    outcome = race(*(partial(add_budget, office, Decimal(amount)) for amount in (1, 2, 3)))
    assert (outcome.refusal_codes, Budget.objects.count()) == (["invalid"] * 2, 1)
