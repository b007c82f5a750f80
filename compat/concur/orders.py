"""Carrying out a PurchaseOrder message. The caller holds the transaction."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _

from compat.concur import finding, names
from compat.concur.changes import CLOSED, Edit, format_problems
from compat.concur.figures import disagreements
from compat.concur.inputs import extras_for, line_ids, order_input
from compat.concur.rendering import render_order
from compat.concur.results import Result, as_failure, success
from compat.concur.serializers import PurchaseOrderSerializer, Values
from compat.extras import extras_of, keep_extras
from foundation.errors import Conflict, Invalid
from foundation.parties.identifiers import compact
from foundation.records.snapshots import difference
from organization.access import Actor
from organization.queries import choose_company
from organization.roles import Permission
from organization.services.numbers import lock_sequence
from procurement import lifecycle
from procurement.amending.revising import replay, revise
from procurement.lifecycle import Action
from procurement.models import Matching, PurchaseOrder, Status
from procurement.queries.orders import get_order
from procurement.services.amendments import amend_order, pending_amendment
from procurement.services.drafts import SEQUENCE, create_order, update_order
from procurement.services.placing import close_order
from procurement.services.storage import lock_order
from procurement.services.submission import submit_order

ORIGIN = "Concur"


def save_order(body: Values, *, actor: Actor, may_create: bool) -> Result:
    actor.require(Permission.RAISE_ORDERS)
    number = body.get("PurchaseOrderNumber")

    with as_failure(number, _sent_line_ids(body)):
        parsed = PurchaseOrderSerializer.parse(body)
        parsed.refuse()
        order = _locked_order(parsed.values, actor, may_create=may_create)

        extras = extras_of([order.pk], names.FORMAT) if order else {}
        edit = Edit(parsed.values, _shown(_as_proposed(order, actor), extras) if order else {})
        if problems := list(format_problems(edit)):
            raise Invalid(problems)

    with as_failure(number, line_ids(edit)):
        earlier_version = order.version if order else None
        order = _update(order, edit, actor) if order else _create(edit, actor)

        proposed = _as_proposed(order, actor)
        if problems := list(disagreements(edit.sent, proposed)):
            raise Invalid(problems)
        if news := extras_for(edit, proposed, extras):
            actor.require(lifecycle.permission_for(order, Action.EDIT, actor))
            keep_extras(order, names.FORMAT, news)

        if edit.changes.get("Status") == CLOSED:
            order = _close(order, actor)

    sentences = [_outcome(order, earlier_version), *_remarks(order, edit)]
    return success(order.number, " ".join(sentences))


def _sent_line_ids(body: Values) -> list[Any]:
    rows = body.get("LineItem")
    if not isinstance(rows, list):
        return []
    return [row.get("ExternalID") if isinstance(row, dict) else None for row in rows]


def _locked_order(sent: Values, actor: Actor, *, may_create: bool) -> PurchaseOrder | None:
    number = sent["PurchaseOrderNumber"] or ""
    company = finding.company_named(sent.get("LedgerCode"), actor)
    order_id = finding.id_by_number(number, company, actor)

    if order_id is None and not may_create:
        raise finding.unknown_number()
    if order_id is None:
        # A retry may overtake its first try. Whichever waits here then finds the other's order.
        company = company or choose_company(actor)
        lock_sequence(company, SEQUENCE)
        order_id = finding.id_by_number(number, company, actor)
    return lock_order(order_id, actor=actor) if order_id else None


def _as_proposed(order: PurchaseOrder, actor: Actor) -> PurchaseOrder:
    """As it will be if its waiting amendment is approved, which is how its sender knows it."""
    if not order.pending_revision:
        return order

    proposed = get_order(order.pk, actor=actor)
    replay(proposed, pending_amendment(order).change)
    return proposed


def _shown(order: PurchaseOrder, extras: Mapping[UUID, Values]) -> Values:
    return PurchaseOrderSerializer.parse(render_order(order, extras)).values


def _create(edit: Edit, actor: Actor) -> PurchaseOrder:
    company = finding.company_named(edit.sent.get("LedgerCode"), actor) or choose_company(actor)
    data = replace(
        order_input(edit, PurchaseOrder()),
        company=company.code,
        number=edit.sent["PurchaseOrderNumber"],
        matching=Matching.TWO_WAY,
        send_email=False,
        origin=ORIGIN,
    )
    return submit_order(create_order(data, actor=actor).pk, actor=actor)


def _update(order: PurchaseOrder, edit: Edit, actor: Actor) -> PurchaseOrder:
    # Tried in memory first, because an order that is frozen or closed must still bear a retry.
    trial = _as_proposed(get_order(order.pk, actor=actor), actor)
    data, before = order_input(edit, trial), trial.snapshot()
    if not revise(trial, data) and not difference(before, trial.snapshot()):
        return order

    if order.is_approved:
        return amend_order(order.pk, data, actor=actor, reason=_("Changed in the Concur format."))
    update_order(order.pk, data, actor=actor)
    return submit_order(order.pk, actor=actor)


def _close(order: PurchaseOrder, actor: Actor) -> PurchaseOrder:
    if order.pending_revision:
        message = _("Closing would withdraw a change that needs approval. Close it afterwards.")
        raise Conflict("amendment_pending", message)
    if order.status == Status.CLOSED:
        return order
    return close_order(order.pk, actor=actor, reason=_("Closed in the Concur format."))


def _outcome(order: PurchaseOrder, earlier_version: int | None) -> str:
    message = _("%(order)s was updated. Its status is “%(status)s”.")
    if earlier_version is None:
        message = _("%(order)s was created. Its status is “%(status)s”.")
    elif earlier_version == order.version:
        message = _("%(order)s is as it was. Its status is “%(status)s”.")
    return message % {"order": order, "status": Status(order.status).label}


def _remarks(order: PurchaseOrder, edit: Edit) -> Iterator[str]:
    """What did not take effect as it was sent, though nothing was wrong."""
    if order.pending_revision:
        message = _("Revision %(next)d waits for approval; revision %(now)d stays in force.")
        yield message % {"next": order.pending_revision, "now": order.revision}

    known = {compact(each) for each in order.vendor.tax_ids} if order.vendor else set()
    for name in ("PoVendorTaxId", "ProvincialTaxId"):
        if edit.changes.get(name) and compact(edit.changes[name]) not in known:
            yield _("%s is kept, but is not on the vendor's record, which is what prints.") % name
