"""Sending one queued mail. The mail server is called between transactions, never inside one."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from uuid import UUID

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from foundation.audit.services import log
from foundation.mail.sending import Outcome, Result, send
from foundation.outbox.outages import despite_outage
from foundation.outbox.registry import TryLater
from organization.access import Actor
from procurement.messages import compose
from procurement.models import Delivery, DeliveryKind, DeliveryState, PurchaseOrder
from procurement.models.deliveries import NOTICES, TO_SUPPLIER, UNDER_WAY
from procurement.printing import font_warning
from procurement.queries.deliveries import holders_of, why_obsolete
from procurement.services.deliveries import refresh_mail_state
from procurement.services.documents import keep_document, keep_ubl
from procurement.services.links import attach_link
from procurement.services.storage import lock_order
from procurement.ubl import ubl_obstacles


def dispatch(delivery_id: UUID) -> None:
    """Raises TryLater while any recipient is still to be reached."""
    delivery = _begin(delivery_id)
    if not delivery.is_under_way:
        return

    try:
        outcomes = _attempt(delivery)
    except _Unprintable as error:
        abandon(delivery_id, str(error))
        return
    except Exception as error:
        _record(delivery, {}, problem=_("The email could not be prepared: %s") % error)
        raise

    # An acceptance that is forgotten is an email that is sent again.
    delivery = despite_outage(partial(_record, delivery, outcomes))
    if delivery.is_under_way:
        raise TryLater(delivery.problem)


@transaction.atomic
def abandon(delivery_id: UUID, problem: str) -> None:
    delivery = _lock(delivery_id)
    if delivery.is_under_way:
        _finish(delivery, problem)


class _Unprintable(Exception):
    pass


@transaction.atomic
def _begin(delivery_id: UUID) -> Delivery:
    """Decide under the order's lock whether the mail is still wanted, and by whom."""
    delivery = _lock(delivery_id)
    order = delivery.order
    if not delivery.is_under_way:
        return delivery

    if reason := why_obsolete(order, delivery):
        _finish(delivery, reason, DeliveryState.SKIPPED)
    elif delivery.kind in NOTICES:
        _address_notice(order, delivery)
    elif delivery.kind == DeliveryKind.ORDER:
        attach_link(delivery)

    # Read now, so that the mail describes the order as it was when it was found to be wanted.
    order.line_list  # noqa: B018
    return delivery


def _address_notice(order: PurchaseOrder, notice: Delivery) -> None:
    earlier = order.deliveries.filter(kind__in=TO_SUPPLIER, position__lt=notice.position)
    for each in earlier.filter(state__in=UNDER_WAY).select_related("job"):
        each.order = order
        is_in_flight = each.job is not None and each.job.is_leased
        if is_in_flight or not (reason := why_obsolete(order, each)):
            # A supplier must not hear of a reactivation before the cancellation.
            raise TryLater(_("An earlier email to the supplier has to go first."))
        _finish(each, reason, DeliveryState.SKIPPED)

    notice.recipients = notice.recipients or tuple(holders_of(order, before=notice))
    if notice.recipients:
        notice.save(update_fields=["recipients"])
    else:
        _finish(notice, _("The supplier never had the order."), DeliveryState.SKIPPED)


def _attempt(delivery: Delivery) -> Mapping[str, Outcome]:
    order = delivery.order
    if delivery.kind == DeliveryKind.ORDER and delivery.document is None:
        is_kept = order.documents.filter(revision=order.revision).exists()
        if not is_kept and (warning := font_warning(order)):
            raise _Unprintable(warning)
        _settle_attachments(delivery)

    waiting = [each.address for each in delivery.recipients if each.is_waiting]
    return send(compose(delivery), waiting)


def _settle_attachments(delivery: Delivery) -> None:
    """Stored before the first attempt, so that a retry is the same message whatever changes."""
    order = delivery.order
    delivery.document = keep_document(order)

    if order.vendor and order.vendor.attach_ubl:
        # The PDF is the order, so it goes without the UBL rather than not at all.
        delivery.ubl_problem = "" if delivery.document.ubl_file else ubl_obstacles(order)
        delivery.has_ubl = not delivery.ubl_problem
    if delivery.has_ubl:
        keep_ubl(delivery.document, order)

    with transaction.atomic():
        _lock(delivery.pk)
        delivery.save(update_fields=["document", "has_ubl", "ubl_problem"])


@transaction.atomic
def _record(attempted: Delivery, outcomes: Mapping[str, Outcome], problem: str = "") -> Delivery:
    delivery = _lock(attempted.pk)
    recipients = tuple(
        replace(each, result=outcome.result, reason=outcome.reason)
        if (outcome := outcomes.get(each.address))
        else each
        for each in delivery.recipients
    )
    if not delivery.is_under_way and recipients == delivery.recipients:
        return delivery

    delivery.recipients = recipients
    reasons = dict.fromkeys(each.reason for each in delivery.recipients if each.reason)
    problem = problem or " ".join(reasons)
    if any(each.is_waiting for each in delivery.recipients):
        delivery.state, delivery.problem = DeliveryState.RETRYING, problem
        delivery.save()
        refresh_mail_state(delivery.order)
    elif any(each.result == Result.SAVED for each in delivery.recipients):
        saved = _("No mail server is set up, so it was saved as a file instead.")
        _finish(delivery, saved, DeliveryState.NOT_DELIVERED)
    else:
        _finish(delivery, problem)
    return delivery


def _finish(
    delivery: Delivery, problem: str, if_nobody_has_it: DeliveryState = DeliveryState.FAILED
) -> None:
    reached = [each.address for each in delivery.recipients if each.result == Result.ACCEPTED]
    missed = [each.address for each in delivery.recipients if each.address not in reached]
    state = if_nobody_has_it
    if reached:
        state = DeliveryState.PARTLY_SENT if missed else DeliveryState.SENT

    delivery.state, delivery.problem, delivery.finished_at = state, problem, timezone.now()
    delivery.save()
    if not delivery.is_to_supplier:
        return

    refresh_mail_state(delivery.order)
    details = {
        "delivery": delivery.pk,
        "kind": delivery.kind,
        "reached": reached,
        "missed": missed,
        "pdf_sha256": delivery.document.sha256 if delivery.document else None,
    }
    if delivery.has_ubl and delivery.document:
        details["ubl_sha256"] = delivery.document.ubl_sha256
    event = "emailed" if reached else "email_not_sent"
    log(delivery.order, event, author=Actor.system(), comment=problem, details=details)


def _lock(delivery_id: UUID) -> Delivery:
    order_id = Delivery.objects.values_list("order", flat=True).get(pk=delivery_id)
    return lock_order(order_id, actor=Actor.system()).deliveries.get(pk=delivery_id)
