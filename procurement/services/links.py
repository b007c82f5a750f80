"""The link in an order's email. An order has one at a time, which all its emails share."""

from collections.abc import Iterable, Sequence
from datetime import UTC, datetime, time, timedelta
from uuid import UUID

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from foundation.audit.services import log
from foundation.errors import Conflict
from foundation.records.comments import clean_comment
from organization.access import Actor
from organization.roles import Permission
from procurement.lifecycle import Action
from procurement.models import Delivery, DeliveryKind, PurchaseOrder, Recipient, SupplierLink
from procurement.services.deliveries import checked_recipients
from procurement.services.placing import send_order
from procurement.services.storage import lock_order


def attach_link(delivery: Delivery) -> None:
    """Give an email of a locked order its link, once, so that every attempt has the same."""
    if delivery.link_id or not settings.SUPPLIER_LINK_DAYS:
        return

    order = delivery.order
    link = order.supplier_links.last()
    if link and (link.revoked_at or _addresses(delivery.recipients) & set(link.withheld_from)):
        return

    if link and link.is_live:
        link.expires_at = max(link.expires_at, _expiry(order))
        link.save(update_fields=["expires_at"])
    else:
        link = _issue(order, withheld_from=link.withheld_from if link else ())

    delivery.link = link
    delivery.save(update_fields=["link"])


@transaction.atomic
def revoke_link(
    order_id: UUID, *, actor: Actor, reason: str = "", version: int | None = None
) -> PurchaseOrder:
    """The order's emails then carry no link, until a buyer sends a new one."""
    order = lock_order(order_id, actor=actor, version=version)
    actor.require(Permission.MANAGE_ORDERS)
    reason = clean_comment(reason, "reason")

    link = order.supplier_links.last()
    if link is None or not link.is_live:
        raise Conflict("no_link", _("%s has no link that works, so none was revoked.") % order)
    _revoke(order, link, actor=actor, reason=reason)
    return order


@transaction.atomic
def send_new_link(
    order_id: UUID,
    *,
    actor: Actor,
    to: Sequence[str] | None = None,
    cc: Sequence[str] | None = None,
    version: int | None = None,
) -> PurchaseOrder:
    """Revoke the present link, and email the order with a new one."""
    order = lock_order(order_id, actor=actor, action=Action.SEND, version=version)
    if not settings.SUPPLIER_LINK_DAYS:
        message = _("Suppliers' links are switched off. Send the order without one.")
        raise Conflict("links_off", message)
    recipients = checked_recipients(order, to=to, cc=cc)

    link = order.supplier_links.last()
    if link and link.is_live:
        _revoke(order, link, actor=actor)

    mails = order.deliveries.filter(kind=DeliveryKind.ORDER)
    earlier = _addresses(each for mail in mails for each in mail.recipients)
    _issue(order, withheld_from=earlier - _addresses(recipients))
    return send_order(order_id, actor=actor, to=to, cc=cc)


def _issue(order: PurchaseOrder, *, withheld_from: Iterable[str]) -> SupplierLink:
    return order.supplier_links.create(
        position=order.supplier_links.count() + 1,
        withheld_from=sorted(withheld_from),
        expires_at=_expiry(order),
    )


def _revoke(order: PurchaseOrder, link: SupplierLink, *, actor: Actor, reason: str = "") -> None:
    link.revoked_at = timezone.now()
    link.save(update_fields=["revoked_at"])
    log(order, "link_revoked", author=actor, comment=reason, details={"link": link.position})


def _expiry(order: PurchaseOrder) -> datetime:
    """Counted from the last delivery, since the invoice and its payment come after that."""
    days = filter(None, [order.delivery_date, *(line.delivery_date for line in order.line_list)])
    start = max([timezone.now(), *(datetime.combine(day, time.max, UTC) for day in days)])
    return start + timedelta(settings.SUPPLIER_LINK_DAYS)


def _addresses(recipients: Iterable[Recipient]) -> set[str]:
    return {each.address.lower() for each in recipients}
