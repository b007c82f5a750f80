"""Raising, editing, copying and deleting drafts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar
from uuid import UUID

from django.db import models, transaction
from django.utils.translation import gettext as _

from foundation.audit.services import log_deletion
from foundation.errors import Conflict, Invalid, Problem
from foundation.notes.services import delete_notes
from foundation.records.inputs import KEEP
from foundation.records.snapshots import difference
from organization.access import Actor
from organization.queries import choose_company
from organization.roles import Permission
from organization.services.numbers import lock_sequence, next_number
from procurement import lifecycle
from procurement.drafting import apply_input
from procurement.drafting.catalog import Catalog
from procurement.drafting.custom import drop_retired_codes
from procurement.drafting.header import blank_order, refresh_addresses
from procurement.inputs import OrderInput
from procurement.lifecycle import Action
from procurement.models import PurchaseOrder
from procurement.pricing import current_rates, kept_rates, price_order
from procurement.queries.orders import get_order, is_number_taken
from procurement.services.fulfillment import announce_change
from procurement.services.storage import add_contributor, lock_order, store

M = TypeVar("M", bound=models.Model)

SEQUENCE = "order"

# What belongs to one purchase, and so is left out of a copy.
_NOT_COPIED = {
    *("number", "order_date", "delivery_date", "needed_by", "due_date", "expiry_date"),
    *("external_id", "origin", "sent_elsewhere", "vendor_reference", "stated_tax", "order", "line"),
}


@dataclass(frozen=True, slots=True)
class Preview:
    """An unsaved order, priced as far as its problems allow."""

    order: PurchaseOrder
    problems: Sequence[Problem]


@transaction.atomic
def create_order(data: OrderInput, *, actor: Actor, comment: str = "") -> PurchaseOrder:
    preview = preview_order(data, actor=actor)
    if preview.problems:
        raise Invalid(preview.problems)
    return _store_new(preview.order, actor=actor, comment=comment)


@transaction.atomic
def update_order(
    order_id: UUID, data: OrderInput, *, actor: Actor, version: int | None = None
) -> PurchaseOrder:
    order = lock_order(order_id, actor=actor, action=Action.EDIT, version=version)
    before = order.snapshot()

    if problems := _apply(order, data):
        raise Invalid(problems)
    if order.number != before["number"]:
        _claim_number(order)

    if difference(before, order.snapshot()):
        add_contributor(order, actor)
        store(order, before, "changed", actor=actor)
        announce_change(order)
    return order


def preview_order(data: OrderInput, *, actor: Actor, order_id: UUID | None = None) -> Preview:
    """What saving would give, and every problem that would stop it. Nothing is stored.

    A door that could not parse part of its input passes the rest here, to name every problem.
    """
    if order_id:
        order = get_order(order_id, actor=actor)
        lifecycle.require(order, Action.EDIT, actor)
    else:
        actor.require(Permission.RAISE_ORDERS)
        company = choose_company(actor, None if data.company is KEEP else data.company)
        order = blank_order(company, actor.user)

    return Preview(order, _apply(order, data))


@transaction.atomic
def copy_order(order_id: UUID, *, actor: Actor) -> PurchaseOrder:
    """A new draft with the same lines and prices, at today's tax and exchange rates."""
    source = get_order(order_id, actor=actor)
    actor.require(Permission.RAISE_ORDERS)

    order = _copy_of(source)
    order.company = choose_company(actor, str(source.company_id))
    order.created_by, order.order_date = actor.user, order.company.today()
    for source_line in source.line_list:
        line = _copy_of(source_line)
        line.order, line.position = order, len(order.line_list) + 1
        for source_allocation in source_line.allocation_list:
            allocation = _copy_of(source_allocation)
            allocation.line, allocation.position = line, source_allocation.position
            line.allocation_list.append(allocation)
        order.line_list.append(line)

    form = order.custom_form
    if not (form and form.is_active and form.is_for_orders):
        order.custom_form = order.company.custom_form
    comment = _("Copied from %s.") % source
    if dropped := drop_retired_codes(order, Catalog()):
        comment += _(" Left out, as no longer valid: %s.") % ", ".join(sorted(dropped)[:20])

    refresh_addresses(order)
    if problems := price_order(order, current_rates(order)):
        raise Invalid(problems)
    return _store_new(order, actor=actor, comment=comment)


@transaction.atomic
def delete_order(order_id: UUID, *, actor: Actor, version: int | None = None) -> None:
    """Delete a draft that was never submitted. Its audit trail stays."""
    order = lock_order(order_id, actor=actor, action=Action.DELETE, version=version)
    log_deletion(order, author=actor)
    delete_notes(order)
    try:
        order.delete()
    except models.ProtectedError:
        message = _("An invoice names %s, so it is kept. Cancel it instead.")
        raise Conflict("in_use", message % order) from None


@transaction.atomic
def reprice_draft(order_id: UUID) -> None:
    reprice(lock_order(order_id, actor=Actor.system()))


def reprice(order: PurchaseOrder) -> None:
    """Bring a locked draft to today's rates. Any other order keeps its figures."""
    if not order.is_editable:
        return

    before, earlier_rates = order.snapshot(), kept_rates(order)
    if price_order(order, current_rates(order)):
        # At the new rates it no longer adds up. Editing or submitting it will say why.
        price_order(order, earlier_rates)
    store(order, before, "repriced", actor=Actor.system())


def _apply(order: PurchaseOrder, data: OrderInput) -> list[Problem]:
    earlier_number = order.number
    problems = apply_input(order, data)

    order.number = order.number or earlier_number
    if order.number != earlier_number and ("number",) not in {each.path for each in problems}:
        problems += _number_problems(order)
    return problems


def _store_new(order: PurchaseOrder, *, actor: Actor, comment: str) -> PurchaseOrder:
    _claim_number(order)
    add_contributor(order, actor)
    store(order, {}, "created", actor=actor, comment=comment)
    return order


def _claim_number(order: PurchaseOrder) -> None:
    company = order.company
    if not order.number:
        order.number = next_number(
            company, SEQUENCE, company.order_prefix, lambda number: is_number_taken(company, number)
        )
        return

    # Look again under the lock: someone may have taken the number since the first look.
    lock_sequence(company, SEQUENCE)
    if problems := list(_number_problems(order)):
        raise Invalid(problems)


def _number_problems(order: PurchaseOrder) -> Iterator[Problem]:
    if order.submitted_at:
        yield Problem(("number",), "fixed", _("An order keeps its number once it is submitted."))
    elif is_number_taken(order.company, order.number, besides=order.pk):
        message = _(
            "%(company)s already has an order %(number)s. Leave it out for the next number."
        )
        words = {"company": order.company, "number": order.number}
        yield Problem(("number",), "duplicate_number", message % words)


def _copy_of(source: M) -> M:
    """An unsaved instance with what people entered, and none of what the services set."""
    entered = (field.name for field in source._meta.concrete_fields if field.editable)
    names = set(entered) - _NOT_COPIED - {"id"}
    return type(source)(**{name: getattr(source, name) for name in names})
