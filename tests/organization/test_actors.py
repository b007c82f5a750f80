"""Having no user gives no rights."""

from dataclasses import replace

import pytest

from foundation.audit.authors import Door
from invoices.queries.invoices import invoices_visible_to
from organization.access import Actor
from organization.roles import Permission
from procurement.models import SupplierLink
from procurement.queries.orders import orders_visible_to
from procurement.queries.receipts import receipts_visible_to
from procurement.services.placing import cancel_order
from procurement.suppliers import Supplier
from tests.support.office import refused


@pytest.mark.parametrize("door", Door)
def test_only_the_system_may_do_everything_whatever_its_door(door):
    assert not any(Actor(None, door).can(each) for each in Permission)
    assert all(Actor.system(door).can(each) for each in Permission)
    assert replace(Actor.system(), door=door) == Actor.system(door)


def test_an_actor_with_no_user_reaches_no_record(office, books):
    order, nobody = books.order(), Actor(None, Door.TASK)

    assert not nobody.works_for(office.company.pk)
    assert not orders_visible_to(nobody)
    with refused("not_found"):
        cancel_order(order.pk, actor=nobody, reason="No")
    with refused("missing_role"):
        office.draft(by=nobody)


def test_a_grant_reaches_no_record_that_is_not_named(office, books):
    class Guest(Actor):
        granted = frozenset({Permission.VIEW_OWN_ORDERS, Permission.VIEW_RECEIPTS})
        company_ids = None

    books.delivered()

    assert not orders_visible_to(Guest(None, Door.PAGES))
    assert not receipts_visible_to(Guest(None, Door.PAGES))


def test_a_supplier_reaches_the_order_of_its_link_and_nothing_else(books):
    order, _other = books.delivered(), books.delivered()
    books.invoice(order)
    supplier = Supplier(link=SupplierLink(order=order, position=1))

    assert list(orders_visible_to(supplier)) == [order]
    assert not invoices_visible_to(supplier)
    with refused("missing_role"):
        cancel_order(order.pk, actor=supplier, reason="No")
