"""Held invoices are matched again, oldest first, whenever something that they depend on changes."""

from uuid import UUID

from django.db.models import Q

from foundation.outbox.registry import outbox_task
from invoices.models import InvoiceOrder
from invoices.services.budgeting import follow_order
from invoices.services.holding import match_held
from invoices.services.storage import refresh_text
from organization import events as organization_events
from procurement.events import ORDER_CHANGED, ORDER_RECODED, ORDER_RENUMBERED
from vendors import events as vendor_events


@outbox_task(ORDER_CHANGED, name="invoices.tasks.match_for_order")
def match_for_order(order_id: str) -> None:
    match_held(Q(links__order=order_id))


@outbox_task(ORDER_RECODED, name="invoices.tasks.post_for_order")
def post_for_order(order_id: str) -> None:
    """Not in the amendment's own transaction, which holds the order and so cannot lock payables."""
    for link in InvoiceOrder.objects.filter(order=UUID(order_id)):
        follow_order(link.invoice_id)


@outbox_task(ORDER_RENUMBERED, name="invoices.tasks.index_for_order")
def index_for_order(order_id: str) -> None:
    for link in InvoiceOrder.objects.filter(order=UUID(order_id)):
        refresh_text(link.invoice_id)


@outbox_task(vendor_events.MATCHING_TERMS_CHANGED, name="invoices.tasks.match_for_vendor")
def match_for_vendor(vendor_id: str) -> None:
    match_held(Q(vendor=vendor_id))


@outbox_task(organization_events.MATCHING_TERMS_CHANGED, name="invoices.tasks.match_for_company")
def match_for_company(company_id: str) -> None:
    match_held(Q(company=company_id))
