"""Finding the order and the company that a message means. The format names no company."""

from collections.abc import Iterator
from contextlib import suppress
from uuid import UUID

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from foundation.errors import Conflict, Invalid, NotFound
from foundation.records.validation import is_storable
from organization.access import Actor
from organization.models import Company
from organization.queries import companies_of
from organization.roles import Permission
from procurement.models import PurchaseOrder
from procurement.queries.orders import numbered, orders_visible_to


def company_named(ledger_code: str | None, actor: Actor) -> Company | None:
    code = (ledger_code or "").upper()
    return next((each for each in companies_of(actor) if each.code.upper() == code), None)


def id_by_number(number: str, company: Company | None, actor: Actor) -> UUID | None:
    orders = numbered(orders_visible_to(actor), number)
    return _only(orders.filter(company=company) if company else orders)


def id_by_reference(reference: str, actor: Actor) -> UUID:
    """By number, by our own ID, or by the ID that the order was sent with."""
    actor.require(Permission.VIEW_OWN_ORDERS)
    if is_storable(reference):
        for orders in _candidates(orders_visible_to(actor), reference):
            if order_id := _only(orders):
                return order_id
    raise NotFound("not_found", _no_such_order())


def unknown_number() -> Invalid:
    return Invalid.field("PurchaseOrderNumber", "unknown", _no_such_order())


def _candidates(
    orders: QuerySet[PurchaseOrder], reference: str
) -> Iterator[QuerySet[PurchaseOrder]]:
    yield numbered(orders, reference)
    with suppress(ValueError):
        yield orders.filter(pk=UUID(reference))
    yield orders.filter(external_id=reference)


def _only(orders: QuerySet[PurchaseOrder]) -> UUID | None:
    found = list(orders.values_list("pk", flat=True)[:2])
    if len(found) > 1:
        message = _("Several orders go by this. Use a key that works for one company only.")
        raise Conflict("ambiguous_order", message)
    return found[0] if found else None


def _no_such_order() -> str:
    return _("There is no such order, or it is not yours to see.")
