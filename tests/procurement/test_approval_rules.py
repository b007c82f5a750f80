from decimal import Decimal
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from foundation.audit.authors import Door
from foundation.audit.queries import history_of
from organization.access import Actor
from organization.queries import usable_key
from organization.services.users import save_user
from procurement.inputs import AllocationInput, OrderInput
from procurement.models import Status
from procurement.queries.approvals import latest_approval
from procurement.queries.orders import awaiting, orders_visible_to
from procurement.services.drafts import update_order
from procurement.services.placing import cancel_order, reactivate_order
from procurement.services.rules import delete_approval_rule
from procurement.services.submission import (
    approve_order,
    reject_order,
    submit_order,
    withdraw_order,
)
from procurement.staffing import can_be_staffed
from tests.support.office import events, fresh, line, refused


@pytest.fixture
def manager(office):
    return office.user("manager", "approver")


@pytest.fixture
def all_rounder(office):
    return office.user("all-rounder", "buyer", "approver")


def needs_approval(order):
    return order.status == Status.PENDING_APPROVAL


def waiting_for(actor):
    return list(awaiting(orders_visible_to(actor), actor))


def test_with_no_matching_rule_an_order_is_approved_and_placed(office):
    order = office.submitted()
    assert events(order) == ["created", "submitted", "approved_without_rule", "placed"]


def test_a_rule_applies_from_its_amount_with_tax_and_shipping(office):
    office.rule(121)
    office.tax_code("VAT", VAT=10)
    taxed = {"shipping_cost": Decimal(10), "shipping_tax_code": "VAT"}
    assert not needs_approval(office.submitted(line(1, "99.99", tax_code="VAT"), **taxed))
    assert needs_approval(office.submitted(line(1, "100.00", tax_code="VAT"), **taxed))


def test_a_foreign_amount_counts_in_the_companys_currency(office):
    office.rule(3500)
    office.exchange_rate("GBP", "1.30")
    assert latest_approval(office.submitted(line(1, 3000), currency="GBP")).amount == 3900


def test_a_rate_is_needed_only_when_a_rule_depends_on_the_amount(office):
    office.rule(0)
    assert needs_approval(office.submitted(currency="GBP"))

    office.rule(3500)
    with refused(problems={"/currency": "no_rate"}):
        office.submitted(currency="GBP")


def test_a_rebate_cannot_hide_a_purchase(office):
    office.rule(50_000)
    order = office.submitted(line(1, 50_000), line(1, -49_500))
    assert (order.total, latest_approval(order).amount) == (500, 50_000)


def test_nor_can_negative_tax(office):
    office.rule(50_000)
    assert needs_approval(office.submitted(line(1, 50_000), stated_tax=Decimal(-49_500)))


def test_a_rule_can_be_for_one_vendor(office):
    office.rule(0, vendor=office.add_vendor("RISKY"))
    assert not needs_approval(office.submitted())
    assert needs_approval(office.submitted(vendor="RISKY"))


def test_a_cost_centers_rule_covers_the_order_and_any_allocation(office):
    office.rule(0, cost_center=office.cost_center("LAB"))
    sliver = [AllocationInput(cost_center="LAB", percent=Decimal(1))]
    assert not needs_approval(office.submitted())
    assert needs_approval(office.submitted(cost_center="LAB"))
    assert needs_approval(office.submitted(line(allocations=sliver)))


def test_inactive_rules_and_other_companies_rules_do_not_apply(office):
    office.rule(0, is_active=False)
    office.rule(0, company=office.add_company("SISTER"))
    assert not needs_approval(office.submitted())


def test_steps_are_decided_in_order_by_any_one_approver(office, manager):
    deputy = office.user("deputy", "approver")
    office.rule(0, manager, step=5)
    office.rule(0, office.approver, deputy, step=1)
    order = office.submitted()

    assert (waiting_for(deputy), waiting_for(manager)) == ([order], [])
    with refused("not_an_approver"):
        approve_order(order.pk, actor=manager)

    assert needs_approval(approve_order(order.pk, actor=office.approver))
    assert (waiting_for(deputy), waiting_for(manager)) == ([], [order])
    assert approve_order(order.pk, actor=manager).status == Status.ORDERED


def test_all_rules_of_one_step_must_be_met(office, manager):
    office.rule(0, office.approver)
    office.rule(1, manager)
    order = office.submitted()

    assert needs_approval(approve_order(order.pk, actor=manager, version=order.version))
    assert not needs_approval(approve_order(order.pk, actor=office.approver, version=order.version))


def test_one_decision_meets_all_of_an_approvers_rules_in_a_step(office):
    office.rule(0)
    office.rule(1)
    assert not needs_approval(approve_order(office.submitted().pk, actor=office.approver))


@pytest.mark.parametrize("part", ["created", "edited", "submitted"])
def test_whoever_had_a_hand_in_an_order_cannot_decide_it(office, all_rounder, part):
    office.rule(0, all_rounder, office.approver)
    who = {"created": office.buyer, "edited": office.buyer, "submitted": office.buyer}
    who[part] = all_rounder

    order = office.draft(by=who["created"])
    update_order(order.pk, OrderInput(title="Edited"), actor=who["edited"])
    submit_order(order.pk, actor=who["submitted"])

    assert waiting_for(all_rounder) == []
    with refused("own_document"):
        approve_order(order.pk, actor=all_rounder)


def test_nobody_decides_two_steps(office, manager):
    office.rule(0, office.approver, manager, step=1)
    office.rule(0, office.approver, manager, step=2)
    order = approve_order(office.submitted().pk, actor=manager)

    assert waiting_for(manager) == []
    with refused("already_decided"):
        approve_order(order.pk, actor=manager)


def test_the_only_approver_of_a_later_step_is_saved_for_it(office, manager):
    office.rule(0, office.approver, manager, step=1)
    office.rule(0, manager, step=2)
    with refused("needed_for_later_step"):
        approve_order(office.submitted().pk, actor=manager)


def test_an_order_that_only_its_author_could_approve_is_refused(office, all_rounder):
    office.rule(0, all_rounder)
    with refused(problems={"": "no_approver"}) as caught:
        office.submitted(by=all_rounder)
    assert "raised, edited or submitted" in str(caught.value)


def test_an_order_with_more_steps_than_approvers_is_refused(office):
    office.rule(0, step=1)
    office.rule(0, step=2)
    with refused(problems={"": "no_approver"}) as caught:
        office.submitted()
    assert "two steps" in str(caught.value)


@pytest.mark.parametrize(
    ("field", "value"), [("is_active", False), ("roles", ["buyer"]), ("all_companies", False)]
)
def test_an_approver_who_has_moved_on_no_longer_counts(office, manager, field, value):
    office.rule(0, manager)
    pending = office.submitted()
    setattr(manager.user, field, value)
    save_user(manager.user, actor=office.admin)

    with refused():
        approve_order(pending.pk, actor=Actor(manager.user, Door.PAGES))
    with refused(problems={"": "no_approver"}):
        office.submitted()


def test_a_one_person_office_approves_its_own_orders(office, all_rounder):
    office.configure(allow_self_approval=True)
    office.rule(0, all_rounder, step=1)
    office.rule(0, all_rounder, step=2)
    order = office.submitted(by=all_rounder)

    assert needs_approval(approve_order(order.pk, actor=all_rounder))
    assert waiting_for(all_rounder) == [order]
    assert approve_order(order.pk, actor=all_rounder).status == Status.ORDERED


def test_a_decision_applies_to_the_version_that_the_approver_saw(office):
    office.rule(0)
    seen = office.submitted(line(1, 400))
    withdraw_order(seen.pk, actor=office.buyer)
    update_order(seen.pk, OrderInput(lines=[line(1, 40_000)]), actor=office.buyer)
    submit_order(seen.pk, actor=office.buyer)

    with refused("stale_version"):
        approve_order(seen.pk, actor=office.approver, version=seen.version)


def test_after_a_rejection_every_step_is_asked_again(office, manager):
    office.rule(0, office.approver, step=1)
    office.rule(0, manager, step=2)
    order = approve_order(office.submitted().pk, actor=office.approver)
    reject_order(order.pk, actor=manager, reason="Get a second quote")
    assert history_of(order).last().comment == "Get a second quote"

    submit_order(order.pk, actor=office.buyer)
    assert (waiting_for(office.approver), waiting_for(manager)) == ([order], [])


def test_a_cancelled_order_waits_for_nobody_and_resumes_where_it_was(office, manager):
    office.rule(0, office.approver, step=1)
    office.rule(0, manager, step=2)
    order = approve_order(office.submitted().pk, actor=office.approver)

    cancel_order(order.pk, actor=office.buyer, reason="On hold")
    assert waiting_for(manager) == []
    reactivate_order(order.pk, actor=office.buyer)
    assert waiting_for(manager) == [order]


def test_deleting_a_rule_does_not_release_what_waits_under_it(office):
    rule = office.rule(0)
    order = office.submitted()
    delete_approval_rule(rule.pk, actor=office.admin)
    assert needs_approval(fresh(order))
    assert waiting_for(office.approver) == [order]


def test_only_a_key_with_the_scope_skips_approval_and_the_trail_says_so(office):
    office.rule(0)

    def with_key(*scopes):
        key = usable_key(office.key(office.admin, *scopes))
        return office.submitted(by=Actor(key.user, Door.API, key))

    assert needs_approval(office.submitted(by=office.admin))
    assert needs_approval(with_key())
    assert events(with_key("bypass_approval"))[-2:] == ["approval_bypassed", "placed"]


@given(st.lists(st.tuples(st.integers(1, 4), st.frozensets(st.sampled_from("abcd"))), max_size=5))
def test_staffing_agrees_with_trying_every_assignment(needs):
    def nobody_decides_two_steps(people):
        duties = {(person, step) for person, (step, _) in zip(people, needs, strict=True)}
        return len(duties) == len(set(people))

    assignments = product(*(people for _, people in needs))
    assert can_be_staffed(needs) == any(map(nobody_decides_two_steps, assignments))
