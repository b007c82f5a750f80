"""The record that a path names, by its `id` or its UUID, among those that the actor may see."""

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from compat.exsited.reading.references import as_uuid
from foundation.errors import Conflict, NotFound
from foundation.records.queries import R
from foundation.records.validation import is_storable
from invoices.models import Invoice, InvoiceKind
from invoices.queries.invoices import invoices_visible_to
from organization.access import Actor
from organization.roles import Permission
from procurement.models import PurchaseOrder, Receipt
from procurement.queries.orders import numbered, orders_visible_to
from procurement.queries.receipts import receipts_visible_to


def orders_for(actor: Actor) -> QuerySet[PurchaseOrder]:
    actor.require(Permission.VIEW_OWN_ORDERS)
    return orders_visible_to(actor).select_related("custom_form")


def invoices_for(actor: Actor) -> QuerySet[Invoice]:
    actor.require(Permission.VIEW_INVOICES)
    return invoices_visible_to(actor).filter(kind=InvoiceKind.INVOICE)


def receipts_for(actor: Actor) -> QuerySet[Receipt]:
    actor.require(Permission.VIEW_RECEIPTS)
    return receipts_visible_to(actor)


def find_order(name: str, actor: Actor) -> PurchaseOrder:
    return find_named(orders_for(actor), name)


def find_named(records: QuerySet[R], name: str) -> R:
    found = list(records.filter(pk=pk)) if (pk := as_uuid(name)) else []
    if not found and is_storable(name):
        found = list(numbered(records, name))  # type: ignore[arg-type]

    # A void invoice leaves its number to the one that replaces it.
    found = [each for each in found if not getattr(each, "is_void", False)] or found
    kind = records.model._meta.verbose_name
    if not found:
        raise NotFound("not_found", _("There is no such %s, or it is not yours to see.") % kind)
    if len(found) > 1:
        raise Conflict("ambiguous", _("More than one %s has this id. Use its UUID.") % kind)
    return found[0]
