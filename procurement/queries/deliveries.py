from collections.abc import Sequence

from django.utils.translation import gettext as _

from foundation.mail.sending import Result
from procurement.models import (
    Delivery,
    DeliveryKind,
    DeliveryState,
    PurchaseOrder,
    Recipient,
    Status,
)


def holders_of(order: PurchaseOrder, *, before: Delivery | None = None) -> list[Recipient]:
    """Everyone to whom the order's PDF went out, or did so in a mail queued `before` another."""
    deliveries = order.deliveries.filter(kind=DeliveryKind.ORDER)
    if before:
        deliveries = deliveries.filter(position__lt=before.position)

    holders: dict[str, Recipient] = {}
    for delivery in deliveries:
        for each in delivery.recipients:
            if each.result in (Result.ACCEPTED, Result.SAVED):
                holders.setdefault(each.address.lower(), Recipient(each.address, each.is_copy))
    return list(holders.values())


def why_obsolete(order: PurchaseOrder, delivery: Delivery) -> str | None:
    """A reason not to send a mail that events have overtaken."""
    if delivery.kind == DeliveryKind.ORDER:
        if order.status != Status.ORDERED and not order.closed_itself:
            return _("The order was cancelled or closed first.")
        if delivery.revision != order.revision:
            return _("A newer revision replaced it.")
    if delivery.kind == DeliveryKind.PLACING_REQUEST and order.status != Status.APPROVED:
        return _("The order was placed, cancelled or closed first.")
    if delivery.kind in (DeliveryKind.APPROVAL_REQUEST, DeliveryKind.AMENDMENT_REQUEST):
        is_undecided = order.status == Status.PENDING_APPROVAL
        if delivery.kind == DeliveryKind.AMENDMENT_REQUEST:
            is_undecided = order.pending_revision is not None
        if not is_undecided:
            return _("The order was decided, withdrawn or cancelled first.")
        if order.deliveries.filter(kind=delivery.kind, position__gt=delivery.position).exists():
            return _("A newer request for approval replaced it.")
    return None


def can_retry(order: PurchaseOrder, delivery: Delivery, deliveries: Sequence[Delivery]) -> bool:
    """`deliveries` are all of the order's. Only the latest to the supplier, or to staff, counts."""
    if not delivery.is_troubled or delivery.state == DeliveryState.NO_ADDRESS:
        return False

    peers = (each for each in deliveries if each.is_to_supplier == delivery.is_to_supplier)
    is_latest = all(each.position <= delivery.position for each in peers)
    return is_latest and why_obsolete(order, delivery) is None
