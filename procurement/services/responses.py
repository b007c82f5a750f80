"""A supplier's answer to one revision of an order, and what a buyer does with it."""

from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from uuid import UUID

from django.conf import settings
from django.db import transaction
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from foundation.audit.authors import Door
from foundation.audit.services import log
from foundation.errors import Conflict, FieldPath, Invalid, Problem
from foundation.mail.tasks import queue_message
from foundation.records.comments import clean_comment
from foundation.records.inputs import KEEP
from foundation.records.plain import plain
from foundation.records.validation import is_storable
from organization.access import Actor
from organization.models import User
from organization.roles import Permission
from procurement.inputs import LineInput, OrderInput
from procurement.lifecycle import Action
from procurement.models import Confirmation, PurchaseOrder, Status, SupplierResponse
from procurement.queries.buyers import buyers_of
from procurement.queries.suppliers import (
    DeadLink,
    date_changes,
    lines_to_deliver,
    standing_response,
)
from procurement.services.amendments import amend_order
from procurement.services.storage import lock_order
from procurement.suppliers import Supplier

RESPONSE_EVENTS = (
    *("supplier_confirmed", "supplier_declined", "supplier_dates_proposed"),
    "confirmation_recorded",
)
MAX_NAME_LENGTH = 100
_FURTHEST = timedelta(days=5 * 365)


@transaction.atomic
def confirm_order(*, actor: Supplier, revision: int, name: str = "", comment: str = "") -> None:
    order = _lock_revision(actor, revision)
    response = SupplierResponse(answer=Confirmation.CONFIRMED, name=name, comment=comment)
    _store(order, response, actor=actor)


@transaction.atomic
def decline_order(*, actor: Supplier, revision: int, name: str = "", comment: str) -> None:
    """This only tells the buyer, who decides whether to cancel or amend."""
    order = _lock_revision(actor, revision)
    response = SupplierResponse(answer=Confirmation.DECLINED, name=name, comment=comment)
    _store(order, response, actor=actor)


@transaction.atomic
def propose_dates(
    *,
    actor: Supplier,
    revision: int,
    delivery_date: date | None = None,
    line_dates: Mapping[UUID, date],
    name: str = "",
    comment: str = "",
) -> None:
    """The order keeps its dates until a buyer applies these."""
    order = _lock_revision(actor, revision)
    lines = {line.pk: line for line in lines_to_deliver(order)}
    if line_dates.keys() - lines.keys():
        raise Conflict("order_changed", _("A line is no longer expected. Check the order again."))

    # Only what would differ is a proposal.
    order_date = delivery_date or order.delivery_date
    moved = {
        pk: day for pk, day in line_dates.items() if day != (lines[pk].delivery_date or order_date)
    }
    response = SupplierResponse(
        answer=Confirmation.DATES_PROPOSED,
        name=name,
        comment=comment,
        delivery_date=None if delivery_date == order.delivery_date else delivery_date,
        line_dates={str(pk): day.isoformat() for pk, day in moved.items()},
    )
    _store(order, response, actor=actor)


@transaction.atomic
def record_confirmation(
    order_id: UUID, *, actor: Actor, name: str = "", comment: str = "", version: int | None = None
) -> PurchaseOrder:
    """The supplier has confirmed the present revision by phone or by mail."""
    order = lock_order(order_id, actor=actor, version=version)
    actor.require(Permission.MANAGE_ORDERS)
    if order.status != Status.ORDERED:
        message = _("Only an order that is placed and open can be confirmed. %s is not.")
        raise Conflict("wrong_status", message % order)

    response = SupplierResponse(
        answer=Confirmation.CONFIRMED, name=name, comment=comment, recorded_by=actor.user
    )
    _store(order, response, actor=actor)
    return order


@transaction.atomic
def apply_proposed_dates(
    order_id: UUID, *, actor: Actor, response: UUID | None = None, version: int | None = None
) -> PurchaseOrder:
    """Amend the order to the supplier's dates. `response` is the proposal that the buyer saw."""
    order = lock_order(order_id, actor=actor, action=Action.AMEND, version=version)
    proposal = standing_response(order)
    if proposal is None or proposal.answer != Confirmation.DATES_PROPOSED:
        raise Conflict("no_proposal", _("No proposed dates are waiting on %s.") % order)
    if response not in (None, proposal.pk):
        message = _("The supplier has proposed other dates since. Look at them first.")
        raise Conflict("proposal_replaced", message)

    data = OrderInput(
        delivery_date=proposal.delivery_date or KEEP,
        lines=[LineInput(id=pk, delivery_date=day) for pk, day in proposal.dates_by_line.items()],
    )
    reason = _("Delivery dates as the supplier proposed.")
    return amend_order(order_id, data, actor=actor, reason=reason)


def _lock_revision(supplier: Supplier, revision: int) -> PurchaseOrder:
    order = lock_order(supplier.link.order_id, actor=supplier)
    # It may have been revoked while this waited for the lock.
    if not order.supplier_links.get(pk=supplier.link.pk).is_live:
        raise DeadLink

    if order.status != Status.ORDERED:
        raise Conflict("wrong_status", _("This order is no longer open, so it needs no answer."))
    if revision != order.revision:
        message = _("The order was revised after you opened it. Check it, and answer again.")
        raise Conflict("order_changed", message)
    return order


def _store(order: PurchaseOrder, response: SupplierResponse, *, actor: Actor) -> None:
    response.name, response.comment = " ".join(response.name.split()), response.comment.strip()
    response.link = actor.link if isinstance(actor, Supplier) else None
    if problems := [*_wording_problems(response), *_date_problems(order, response)]:
        raise Invalid(problems)

    standing = standing_response(order)
    if standing and _content(standing) == _content(response):
        return

    response.order, response.revision = order, order.revision
    response.position = order.responses.count() + 1
    response.save(force_insert=True)

    order.confirmation = response.answer
    event = f"supplier_{response.answer}" if response.link else "confirmation_recorded"
    log(order, event, author=actor, comment=response.comment, details=details_of(response))
    if response.link:
        _tell_buyers(order, response)


def details_of(response: SupplierResponse) -> dict[str, object]:
    """What the audit trail keeps of it, besides its comment."""
    names = ("revision", "answer", "name", "delivery_date", "line_dates")
    return {"response": str(response.pk), **{n: plain(getattr(response, n)) for n in names}}


def _content(response: SupplierResponse) -> tuple[object, ...]:
    words = response.answer, response.name, response.comment
    return *words, response.delivery_date, response.line_dates, response.recorded_by_id


def _wording_problems(response: SupplierResponse) -> Iterator[Problem]:
    if len(response.name) > MAX_NAME_LENGTH or not is_storable(response.name):
        message = _("Use plain text of at most %d characters.") % MAX_NAME_LENGTH
        yield Problem(("name",), "invalid", message)
    try:
        clean_comment(
            response.comment, "comment", required=response.answer == Confirmation.DECLINED
        )
    except Invalid as refusal:
        yield from refusal.problems


def _date_problems(order: PurchaseOrder, response: SupplierResponse) -> Iterator[Problem]:
    if response.answer != Confirmation.DATES_PROPOSED:
        return

    changes = date_changes(order, response)
    if not changes:
        message = _("Give a date that differs from the order's. If its dates suit you, confirm it.")
        yield Problem(("delivery_date",), "required", message)

    today = order.company.today()
    for change in changes:
        path: FieldPath = ("line_dates", str(change.line.pk)) if change.line else ("delivery_date",)
        # The supplier's today may be our yesterday.
        if not today - timedelta(1) <= change.proposed <= today + _FURTHEST:
            yield Problem(path, "out_of_range", _("Give a date from today to five years ahead."))


def _tell_buyers(order: PurchaseOrder, response: SupplierResponse) -> None:
    vendor = order.supplier.name if order.supplier else ""
    context = {
        "order": order,
        "vendor": vendor,
        "response": response,
        "changes": date_changes(order, response),
        "url": settings.BASE_URL + order.get_absolute_url(),
    }
    queue_message(
        [user.email for user in _people_to_tell(order)],
        subject=f"{response}: {order.number}, {vendor}",
        body=render_to_string("procurement/mail/response.txt", context),
    )


def _people_to_tell(order: PurchaseOrder) -> list[User]:
    """Whoever raised or submitted it. If none of them could act on it, the buyers as well."""

    def may(user: User, permission: Permission) -> bool:
        actor = Actor(user, Door.PAGES)
        return actor.can(permission) and actor.works_for(order.company_id)

    own = filter(None, [order.created_by, order.submitted_by])
    people = [user for user in own if may(user, Permission.VIEW_OWN_ORDERS)]
    if not any(may(user, Permission.MANAGE_ORDERS) for user in people):
        people += buyers_of(order.company_id)
    return list(dict.fromkeys(people))
