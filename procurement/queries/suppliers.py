"""The supplier's link, and what the supplier has answered."""

from dataclasses import dataclass
from datetime import date

from django.conf import settings
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from foundation.errors import NotFound
from procurement.models import (
    Confirmation,
    OrderLine,
    Progress,
    PurchaseOrder,
    Status,
    SupplierLink,
    SupplierResponse,
)
from procurement.suppliers import Supplier


class DeadLink(NotFound):
    """The same for a link that never was, has expired or is revoked."""

    def __init__(self) -> None:
        message = _("This link has expired, has been replaced, or was not copied in full.")
        super().__init__("dead_link", message)


@dataclass(frozen=True, slots=True)
class DateChange:
    """Without a line, it is the order's own date."""

    line: OrderLine | None
    asked: date | None
    proposed: date


def supplier_with(token: str) -> Supplier:
    link_id = SupplierLink.id_in(token) if settings.SUPPLIER_LINK_DAYS else None
    links = SupplierLink.objects.select_related("order")
    link = links.filter(pk=link_id).first() if link_id else None
    if link is None or not link.is_live:
        raise DeadLink
    return Supplier(link=link)


def standing_response(order: PurchaseOrder) -> SupplierResponse | None:
    return order.responses.filter(revision=order.revision).select_related("recorded_by").last()


def date_changes(order: PurchaseOrder, response: SupplierResponse) -> list[DateChange]:
    """For a response to the order's present revision."""
    changes = []
    if response.delivery_date:
        changes.append(DateChange(None, order.delivery_date, response.delivery_date))

    proposed = response.dates_by_line
    for line in order.line_list:
        if line.pk in proposed:
            asked = line.delivery_date or order.delivery_date
            changes.append(DateChange(line, asked, proposed[line.pk]))
    return changes


def lines_to_deliver(order: PurchaseOrder) -> list[OrderLine]:
    return [
        line
        for line in order.line_list
        if not line.is_closed and line.unit_price >= 0 and line.received_quantity < line.quantity
    ]


def with_answer(orders: QuerySet[PurchaseOrder], answer: str) -> QuerySet[PurchaseOrder]:
    """Open orders on which this answer, or the lack of one, is still for a buyer to see to."""
    orders = orders.filter(status=Status.ORDERED, confirmation=answer)
    if answer == Confirmation.UNCONFIRMED:
        # A supplier who delivers or bills has plainly taken the order.
        return orders.filter(receipt_status=Progress.NONE, billing_status=Progress.NONE)
    return orders.exclude(receipt_status=Progress.FULL)
