"""Queuing an order's mail. Apart from `retry_delivery`, the caller holds the order's lock."""

from collections.abc import Iterable, Sequence
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from foundation.audit.services import log
from foundation.errors import Conflict, Invalid, NotFound, Problem
from foundation.mail.sending import Result
from foundation.outbox.services import hurry, publish
from foundation.records.validation import problems_of
from foundation.sql.prepared import prepared
from foundation.sql.writing import write
from organization.access import Actor
from organization.models import User
from organization.roles import Permission
from procurement import events
from procurement.models import Delivery, DeliveryKind, DeliveryState, PurchaseOrder, Recipient
from procurement.models.deliveries import TO_SUPPLIER, UNDER_WAY
from procurement.queries.deliveries import can_retry, holders_of
from procurement.services.storage import lock_order


def recipients_of(
    order: PurchaseOrder, to: Sequence[str] | None = None, cc: Sequence[str] | None = None
) -> list[Recipient]:
    """Each address once. Copies go out only together with the mail that they are a copy of."""
    to = order.to_addresses if to is None else to
    cc = order.cc_addresses if cc is None else cc

    unique: dict[str, Recipient] = {}
    for recipient in [*map(Recipient, to), *(Recipient(address, is_copy=True) for address in cc)]:
        unique.setdefault(recipient.address.lower(), recipient)
    return list(unique.values()) if to else []


def checked_recipients(
    order: PurchaseOrder, *, to: Sequence[str] | None, cc: Sequence[str] | None
) -> list[Recipient]:
    problems: list[Problem] = []
    for name, addresses in [("to", to), ("cc", cc)]:
        try:
            PurchaseOrder._meta.get_field("cc_emails").run_validators(list(addresses or []))
        except ValidationError as error:
            problems += problems_of(error, (name,))
    if problems:
        raise Invalid(problems)

    if recipients := recipients_of(order, to, cc):
        return recipients
    message = _("There is no address to send to. Give one, or add an email to %s.") % order.vendor
    raise Conflict("no_address", message)


def queue_order(order: PurchaseOrder, recipients: Sequence[Recipient], *, actor: Actor) -> None:
    """Queue the PDF. If the same mail is still waiting to go, hasten it instead of doubling it."""
    addresses = {recipient.address for recipient in recipients}
    for delivery in _waiting_to_go(order.pk, order.revision):
        if delivery.job and addresses == {each.address for each in delivery.recipients}:
            hurry(delivery.job)
            return

    _queue(order, DeliveryKind.ORDER, recipients, actor=actor)


def queue_revision(order: PurchaseOrder, *, actor: Actor) -> None:
    """The new PDF goes to the order's addresses, and to whoever has or awaits an earlier one."""
    waiting = order.deliveries.filter(kind=DeliveryKind.ORDER, state__in=UNDER_WAY)
    people = [
        *(recipients_of(order) if order.send_email else ()),
        *holders_of(order),
        *(each for delivery in waiting for each in delivery.recipients),
    ]

    to = [each.address for each in people if not each.is_copy]
    cc = [each.address for each in people if each.is_copy]
    if people or order.send_email:
        queue_order(order, recipients_of(order, to or cc, cc), actor=actor)


def queue_notice(order: PurchaseOrder, kind: DeliveryKind, *, actor: Actor, comment: str) -> None:
    """Tell whoever has the order. The worker finds out who, as it may be going out right now."""
    is_going_out = order.deliveries.filter(kind=DeliveryKind.ORDER, state__in=UNDER_WAY).exists()
    if is_going_out or holders_of(order):
        _queue(order, kind, None, actor=actor, comment=comment)
    else:
        set_mail_state(order, "")


def resume_skipped_order(order: PurchaseOrder, *, actor: Actor) -> None:
    """A cancel may have stopped the order's own mail; reactivating sends it after all."""
    latest = order.deliveries.filter(kind=DeliveryKind.ORDER).last()
    if latest is None:
        return

    was_cut_short = latest.state == DeliveryState.PARTLY_SENT and any(
        each.is_waiting for each in latest.recipients
    )
    if was_cut_short or latest.state == DeliveryState.SKIPPED:
        queue_order(order, _not_reached(latest), actor=actor)
    elif latest.is_troubled and not holders_of(order):
        set_mail_state(order, latest.state)


def queue_staff_mail(
    order: PurchaseOrder,
    kind: DeliveryKind,
    people: Iterable[User],
    *,
    actor: Actor,
    comment: str = "",
) -> None:
    if recipients := [Recipient(user.email) for user in people]:
        _queue(order, kind, recipients, actor=actor, comment=comment)


@transaction.atomic
def retry_delivery(order_id: UUID, delivery_id: UUID, *, actor: Actor) -> PurchaseOrder:
    """Try a mail again, for those alone whom it did not reach."""
    order = lock_order(order_id, actor=actor)
    actor.require(Permission.MANAGE_ORDERS)

    deliveries = list(order.deliveries.select_related("job"))
    delivery = next((each for each in deliveries if each.pk == delivery_id), None)
    if delivery is None:
        raise NotFound("not_found", _("The order has no such email."))
    if not can_retry(order, delivery, deliveries):
        message = _("This email was sent, or something newer has replaced it.")
        raise Conflict("nothing_to_retry", message)

    recipients = _not_reached(delivery)
    log(order, "send_requested", author=actor, details={"to": [r.address for r in recipients]})
    if delivery.is_under_way and delivery.job:
        hurry(delivery.job)
    else:
        # A notice that failed before it had recipients still has to work them out.
        kind = DeliveryKind(delivery.kind)
        _queue(order, kind, recipients or None, actor=actor, comment=delivery.comment)
    return order


def refresh_mail_state(order: PurchaseOrder) -> None:
    latest = order.deliveries.filter(kind__in=TO_SUPPLIER).last()
    set_mail_state(order, latest.state if latest else "")


def set_mail_state(order: PurchaseOrder, state: str) -> None:
    if order.mail_state != state:
        order.mail_state = state
        write(order, "mail_state")


@prepared
def _mail_of(order_id: UUID) -> QuerySet[Delivery]:
    return Delivery.objects.filter(order=order_id).only("pk")


@prepared
def _waiting_to_go(order_id: UUID, revision: int) -> QuerySet[Delivery]:
    mail = Delivery.objects.filter(order=order_id, kind=DeliveryKind.ORDER, revision=revision)
    return mail.filter(state__in=UNDER_WAY, link__revoked_at=None).select_related("job")


def _not_reached(delivery: Delivery) -> list[Recipient]:
    missed = (each for each in delivery.recipients if each.result != Result.ACCEPTED)
    return [Recipient(each.address, each.is_copy) for each in missed]


def _queue(
    order: PurchaseOrder,
    kind: DeliveryKind,
    recipients: Sequence[Recipient] | None,
    *,
    actor: Actor,
    comment: str = "",
) -> None:
    delivery = Delivery(
        order=order,
        position=len(_mail_of(order.pk)) + 1,
        kind=kind,
        revision=order.revision,
        comment=comment,
        recipients=tuple(recipients or ()),
        requested_by=str(actor.user or actor.name),
    )
    if recipients or recipients is None:
        (delivery.job,) = publish(events.DELIVERY_QUEUED, delivery_id=delivery.pk)
    else:
        delivery.state, delivery.finished_at = DeliveryState.NO_ADDRESS, timezone.now()
        delivery.problem = _("Neither the order nor its vendor has an email address.")

    write(delivery)
    if delivery.is_to_supplier:
        set_mail_state(order, delivery.state)
