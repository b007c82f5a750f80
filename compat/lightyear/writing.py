"""Storing a PurchaseOrder object, and taking the order to the status that it asks for."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from uuid import UUID

from django.utils.translation import gettext as _

from compat.lightyear.figures import figure_problems
from compat.lightyear.inputs import Values, in_wire_terms, order_input
from compat.lightyear.rendering import sends_email, stamp, status_of
from compat.lightyear.shapes import WireStatus
from foundation.api.serializers import Parsed
from foundation.errors import Conflict, Forbidden, Problem, Stale
from foundation.records.inputs import KEEP
from organization.access import Actor
from organization.roles import Permission
from procurement.inputs import OrderInput
from procurement.models import PurchaseOrder, Status
from procurement.services.amendments import amend_order, preview_amendment
from procurement.services.drafts import create_order, preview_order, update_order
from procurement.services.placing import record_placed
from procurement.services.storage import lock_order
from procurement.services.submission import submit_order, withdraw_order


def create(parsed: Parsed, *, company: str, actor: Actor) -> PurchaseOrder:
    status = parsed.values.get("status", WireStatus.DRAFT)
    _require_right_to_ask(status, actor)

    data = replace(order_input(parsed.values, None, parsed.problems), company=company)
    data = _with_mailing(data, status, parsed.values.get("sendEmail", False))
    preview = preview_order(data, actor=actor)
    _check(parsed, data, preview.order, preview.problems)
    return _advance(create_order(data, actor=actor), status, actor)


def change(order_id: UUID, parsed: Parsed, *, actor: Actor) -> PurchaseOrder:
    order = lock_order(order_id, actor=actor)
    seen = parsed.values.get("lastUpdate")
    if seen and stamp(seen, order) != stamp(order.updated_at, order):
        raise Conflict("stale_version", Stale(order).message)

    given_id = parsed.values.get("id")
    if given_id and str(given_id) not in (str(order.pk), order.external_id):
        message = _("This is not the id of the order in the URL.")
        parsed.problems.append(Problem(("id",), "mismatch", message))

    status = parsed.values.get("status", status_of(order))
    return (_amend if order.is_approved else _edit)(order, parsed, status, actor)


def _edit(order: PurchaseOrder, parsed: Parsed, status: str, actor: Actor) -> PurchaseOrder:
    _require_right_to_ask(status, actor)
    if order.status == Status.PENDING_APPROVAL and status in (WireStatus.DRAFT, WireStatus.ORDERED):
        order = withdraw_order(order.pk, actor=actor)

    data = order_input(parsed.values, order, parsed.problems)
    # Only the caller can say that it sends the order, so without its word our own email stays on.
    if "sendEmail" in parsed.values or order.sent_elsewhere or status == WireStatus.ORDERED:
        data = _with_mailing(data, status, parsed.values.get("sendEmail", order.sent_elsewhere))
    preview = preview_order(data, actor=actor, order_id=order.pk)
    _check(parsed, data, preview.order, preview.problems)
    return _advance(update_order(order.pk, data, actor=actor), status, actor)


def _amend(order: PurchaseOrder, parsed: Parsed, status: str, actor: Actor) -> PurchaseOrder:
    if status in (WireStatus.DRAFT, WireStatus.PENDING_APPROVAL):
        message = _("%s is approved and cannot go back. Send Approved or Ordered to amend it.")
        raise Conflict("wrong_status", message % order)

    is_placing = status == WireStatus.ORDERED and order.status == Status.APPROVED
    wants_email = parsed.values.get("sendEmail", sends_email(order))
    data = order_input(parsed.values, order, parsed.problems)
    if wants_email != sends_email(order) and not is_placing:
        data = _with_mailing(data, status, wants_email)

    proposal = preview_amendment(order.pk, data, actor=actor)
    # A quantity below what has arrived is a conflict, which amending reports as one.
    if proposal.problems and all(each.code == "below_fulfilled" for each in proposal.problems):
        parsed.refuse()
    else:
        _check(parsed, data, proposal.order, proposal.problems)

    if proposal.change or proposal.problems:
        order = amend_order(order.pk, data, actor=actor, reason=_("Changed in another system."))
    if is_placing and order.status == Status.APPROVED:
        is_sent = parsed.values.get("sendEmail", order.sent_elsewhere)
        order = record_placed(order.pk, actor=actor, is_sent=is_sent)
    return order


def _advance(order: PurchaseOrder, status: str, actor: Actor) -> PurchaseOrder:
    if status == WireStatus.DRAFT:
        return order

    order = submit_order(order.pk, actor=actor, may_bypass=status != WireStatus.PENDING_APPROVAL)
    if order.awaits_buyer and not actor.can(Permission.MANAGE_ORDERS):
        return order
    if status == WireStatus.ORDERED and order.status == Status.APPROVED:
        order = record_placed(order.pk, actor=actor, is_sent=order.sent_elsewhere)
    return order


def _require_right_to_ask(status: str, actor: Actor) -> None:
    if status == WireStatus.ORDERED and not actor.bypasses_approval:
        message = _("Ordered skips approval, which takes the scope bypass_approval. Send Approved.")
        raise Forbidden("missing_scope", message)


def _with_mailing(data: OrderInput, status: str, wants_email: bool) -> OrderInput:
    """We email the supplier only for Approved. With any other status the caller does."""
    is_ours = status == WireStatus.APPROVED
    return replace(
        data, send_email=wants_email and is_ours, sent_elsewhere=wants_email and not is_ours
    )


def _check(
    parsed: Parsed, data: OrderInput, priced: PurchaseOrder, found: Sequence[Problem]
) -> None:
    problems = [*in_wire_terms(found), *_address_problems(parsed.values, priced)]

    # Where a line or the currency is wrong, our own figures mean nothing.
    spoilers = {("lineItems",), ("currencyCode",), ("supplier",), ()}
    if spoilers.isdisjoint(each.path[:1] for each in [*parsed.problems, *problems]):
        problems += figure_problems(parsed.values, priced, () if data.lines is KEEP else data.lines)
    parsed.refuse(problems)


def _address_problems(values: Values, order: PurchaseOrder) -> Iterator[Problem]:
    stored = [] if order._state.adding else order.to_addresses
    if values.get("sendEmail") and not values.get("supplierEmails", stored):
        yield Problem(("supplierEmails",), "required", _("With sendEmail, give an address."))
