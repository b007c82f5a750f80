"""An order that was issued with no exchange rate takes one that is added later."""

from datetime import timedelta
from decimal import Decimal

import pytest

from tests.support.api import Api, refusal, url
from tests.support.budgets import add_budget, figures
from tests.support.office import events, fresh, line, run_jobs
from tests.support.reports import Reports

pytestmark = pytest.mark.usefixtures("verified_afterwards")


@pytest.fixture
def order(office):
    office.cost_center("LAB")
    return office.submitted(line(10, "100.00"), currency="EUR", cost_center="LAB")


def test_payables_apply_it_and_budgets_and_reports_count_the_order(office, order, visit):
    budget, clerk = add_budget(office, 500), visit(office.clerk)
    assert not clerk.get(order).has_form_to("apply-rate")
    office.exchange_rate("EUR", "1.10")
    assert not visit(office.buyer).get(order).has_form_to("apply-rate")

    page = clerk.get("/orders/", show="no_rate").follow(order.number).form_to("apply-rate").send()
    run_jobs()

    assert "applied the exchange rate" in page.text and not page.texts("#no-rate")
    assert (fresh(order).base_total, fresh(order).revision) == (1100, 1)
    assert figures(budget) == (0, 1100, 0)
    assert Reports(office).total("commitments", "committed") == 1100


def test_it_takes_the_rate_of_its_own_date_and_only_once(office, order):
    api, route = Api(office.key(office.clerk)), url(order, "apply-rate/")
    office.exchange_rate("EUR", "1.30", order.order_date + timedelta(1))
    assert refusal(api.post(route)) == (409, "no_rate")

    office.exchange_rate("EUR", "1.10")
    assert refusal(Api(office.key(office.buyer)).post(route)) == (403, "missing_role")
    assert Decimal(api.act(order, "apply-rate")["exchange_rate"]) == Decimal("1.10")
    assert refusal(api.post(route)) == (409, "has_rate")
    assert events(order).count("rate_applied") == 1


def test_it_waits_for_an_amendment_that_was_priced_without_it(office, books, order):
    office.rule(0)
    books.change_line(order, quantity=11)
    office.exchange_rate("EUR", "1.10")

    answer = Api(office.key(office.clerk)).post(url(order, "apply-rate/"))

    assert refusal(answer) == (409, "amendment_pending")
