"""Giving an order the exchange rate that it was issued without."""

from dataclasses import replace
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from foundation.errors import Conflict
from foundation.outbox.services import publish
from organization.access import Actor
from procurement import events
from procurement.lifecycle import Action
from procurement.models import PurchaseOrder
from procurement.pricing import kept_rates, price_order, rate_on_file
from procurement.queries.readiness import no_rate_message
from procurement.services.budgeting import post_order
from procurement.services.fulfillment import announce_change
from procurement.services.storage import lock_order, store


@transaction.atomic
def apply_exchange_rate(
    order_id: UUID, *, actor: Actor, version: int | None = None
) -> PurchaseOrder:
    """Take the rate of the order's date. The order is issued already, so no budget refuses it."""
    order = lock_order(order_id, actor=actor, action=Action.APPLY_RATE, version=version)
    rate = rate_on_file(order)
    if rate is None:
        raise Conflict("no_rate", no_rate_message(order))

    before = order.snapshot()
    if problems := price_order(order, replace(kept_rates(order), exchange=rate)):
        raise Conflict("invalid_rate", _("%s cannot be converted at that rate.") % order, problems)

    store(order, before, "rate_applied", actor=actor)
    post_order(order, "rate_applied", actor=actor)
    publish(events.ORDER_RECODED, order_id=order.pk)
    announce_change(order)
    return order
