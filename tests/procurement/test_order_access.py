"""Who may see and do what with an order."""

import pytest

from foundation.audit.authors import Door
from organization.access import Actor
from organization.queries import audit_entries_visible_to, usable_key
from organization.roles import Role
from procurement.inputs import OrderInput
from procurement.queries.orders import get_order, orders_visible_to, search_orders
from procurement.services.drafts import copy_order, delete_order, preview_order, update_order
from procurement.services.notes import add_order_note
from procurement.services.placing import cancel_order, send_order
from procurement.services.submission import approve_order, submit_order
from tests.support.office import line, refused


@pytest.mark.parametrize("kind", ["requester", "buyer of another company", "user without a role"])
def test_an_order_does_not_exist_for_someone_with_no_right_to_it(office, kind):
    sister = office.add_company("SISTER")
    outsider = {
        "requester": lambda: office.requester,
        "buyer of another company": lambda: office.user("other", "buyer", companies=[sister]),
        "user without a role": lambda: office.user("other"),
    }[kind]()
    order = office.draft(line(description="Centrifuge"))

    assert search_orders(orders_visible_to(office.buyer), "centri acme").get() == order
    assert not search_orders(orders_visible_to(outsider), "centri acme").exists()
    for attempt in [
        lambda: get_order(order.pk, actor=outsider),
        lambda: preview_order(OrderInput(), actor=outsider, order_id=order.pk),
        lambda: update_order(order.pk, OrderInput(), actor=outsider, version=99),
        lambda: copy_order(order.pk, actor=outsider),
        lambda: delete_order(order.pk, actor=outsider),
        lambda: submit_order(order.pk, actor=outsider),
        lambda: approve_order(order.pk, actor=outsider),
        lambda: add_order_note(order.pk, actor=outsider, body="Hello"),
    ]:
        with refused("not_found"):
            attempt()


@pytest.mark.parametrize("role", [Role.APPROVER, Role.RECEIVER, Role.PAYABLES, Role.AUDITOR])
def test_other_roles_read_orders_but_do_not_write_them(office, role):
    order, reader = office.draft(), office.user("reader", role.value)
    assert get_order(order.pk, actor=reader) == order

    for attempt in [
        lambda: office.draft(by=reader),
        lambda: copy_order(order.pk, actor=reader),
        lambda: update_order(order.pk, OrderInput(title="Mine"), actor=reader),
        lambda: cancel_order(order.pk, actor=reader, reason="No"),
    ]:
        with refused("missing_role"):
            attempt()


def test_a_requester_manages_their_own_order_until_it_is_issued(office):
    draft, placed = office.draft(by=office.requester), office.submitted(by=office.requester)
    cancel_order(draft.pk, actor=office.requester, reason="Not needed")

    with refused("missing_role"):
        cancel_order(placed.pk, actor=office.requester, reason="Not needed")
    with refused("missing_role"):
        send_order(placed.pk, actor=office.requester)


def test_a_user_limited_to_one_company_stays_within_it(office):
    sister = office.add_company("SISTER")
    limited = office.user("limited", "admin", companies=[sister])
    order = office.draft()

    assert not audit_entries_visible_to(limited).filter(record_id=order.pk).exists()
    with refused(problems={"/company": "unknown"}):
        office.draft(by=limited)
    with refused(problems={"/company": "fixed"}):
        update_order(order.pk, OrderInput(company="SISTER"), actor=office.buyer)


def test_a_key_that_may_write_orders_may_not_approve_them(office):
    both = office.user("both", "buyer", "approver")
    office.rule(0, both)
    order = office.submitted()
    key = usable_key(office.key(both, "orders:write"))

    with refused("missing_scope"):
        approve_order(order.pk, actor=Actor(key.user, Door.API, key))
