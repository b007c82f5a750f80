"""Entering invoices and credit notes, and correcting those that are held."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.core.files import File
from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from foundation.errors import Conflict, Invalid, Problem
from foundation.notes.models import Note
from foundation.notes.services import NoteDraft, add_note, prepared_note
from foundation.records.inputs import KEEP
from foundation.records.queries import find
from foundation.records.snapshots import Snapshot, difference
from invoices.entering import apply_input
from invoices.entering.linking import apply_links
from invoices.inputs import InvoiceInput, LinkInput
from invoices.matching import Match, match
from invoices.models import Invoice, InvoiceKind, InvoiceOrder, Source
from invoices.queries.invoices import invoices_visible_to
from invoices.services import storage
from invoices.services.counting import note_held_invoices
from invoices.services.holding import match_and_store, match_held, refreshed
from organization.access import Actor
from organization.models import Company
from organization.queries import choose_company
from organization.roles import Permission
from procurement.inputs import MAX_LINES
from procurement.models import OrderLine, PurchaseOrder, Status
from procurement.queries.orders import orders_visible_to

MAX_ORDERS = 100


@dataclass(frozen=True, slots=True)
class Preview:
    """An unsaved invoice. It is priced and matched only if it has no problems."""

    invoice: Invoice
    problems: Sequence[Problem]
    match: Match | None = None


@transaction.atomic
def enter_invoice(
    data: InvoiceInput,
    *,
    actor: Actor,
    source: Source = Source.ENTERED,
    note: NoteDraft | None = None,
) -> Invoice:
    """Store an invoice or credit note as matched or held. `note` carries the supplier's file."""
    invoice, orders = _begin(data, actor, source)
    storage.lock_payables(invoice.company)
    orders = _lock_behind_the_queue([order.pk for order in orders])
    _apply(invoice, data, orders)

    storage.require_no_duplicate(invoice)
    storage.add_contributor(invoice, actor)
    match_and_store(invoice, {}, orders, event="created", actor=actor)

    invoice = refreshed(invoice)
    if note:
        add_note(invoice, note, author=actor)
    return invoice


def preview_invoice(
    data: InvoiceInput,
    *,
    actor: Actor,
    source: Source = Source.ENTERED,
    invoice_id: UUID | None = None,
) -> Preview:
    """What entering, or correcting `invoice_id`, would give. Nothing is stored."""
    invoice, orders = _begin(data, actor, source)
    if invoice_id:
        invoice = find(invoices_visible_to(actor), invoice_id)
    if problems := apply_input(invoice, data, orders):
        return Preview(invoice, problems)
    return Preview(invoice, [], match(invoice, orders))


@transaction.atomic
def correct_invoice(
    invoice_id: UUID,
    data: InvoiceInput,
    *,
    actor: Actor,
    version: int | None = None,
    note: NoteDraft | None = None,
) -> Invoice:
    """Replace everything that a held invoice says, as after a typing slip, and match it again."""
    invoice = _lock_held(invoice_id, actor, version)
    before = invoice.snapshot()
    earlier, orders = _lock_both(invoice, _orders_named(data, actor))
    _apply(invoice, data, orders)

    invoice = _store_changed(invoice, before, orders, earlier, event="changed", actor=actor)
    if note:
        add_note(invoice, note, author=actor)
    return invoice


@transaction.atomic
def link_invoice(
    invoice_id: UUID, data: LinkInput, *, actor: Actor, version: int | None = None
) -> Invoice:
    """Say whose a held invoice is and what it bills. The duplicate check and matching run again."""
    invoice = _lock_held(invoice_id, actor, version)
    before = invoice.snapshot()

    named = [link.order_id for link in invoice.link_list] if data.orders is KEEP else data.orders
    named = [*named, *_orders_of_lines(data.order_lines.values())]
    named += _orders_of_invoice(invoice.credits_id if data.credits is KEEP else data.credits)
    earlier, orders = _lock_both(invoice, _visible_orders(named, actor))

    if problems := apply_links(invoice, data, orders):
        raise Invalid(problems)
    return _store_changed(invoice, before, orders, earlier, event="linked", actor=actor)


def add_invoice_note(
    invoice_id: UUID, *, actor: Actor, body: str, files: Sequence["File[Any]"] = ()
) -> Note:
    find(invoices_visible_to(actor), invoice_id)
    actor.require(Permission.ADD_INVOICE_NOTES)

    with prepared_note(body, files) as draft, transaction.atomic():
        return add_note(storage.lock_invoice(invoice_id, actor=actor), draft, author=actor)


def check_line_count(count: int) -> None:
    """Doors call this before they parse the lines, so that the refusal is quick."""
    # Twice an order's, which leaves room for charges and for lines that are billed in two rows.
    if count > 2 * MAX_LINES:
        message = _("An invoice has at most 20,000 lines; this has %s.") % f"{count:,}"
        raise Invalid.field("lines", "too_many", message)


def _begin(data: InvoiceInput, actor: Actor, source: Source) -> tuple[Invoice, list[PurchaseOrder]]:
    actor.require(Permission.ENTER_INVOICES)
    orders = _orders_named(data, actor)
    company = _company_for(data, orders, actor)
    return Invoice(company=company, source=source, entered_by=actor.user), orders


def _company_for(data: InvoiceInput, orders: Sequence[PurchaseOrder], actor: Actor) -> Company:
    if not data.company and orders:
        return orders[0].company

    earlier_id = data.credits or _replaced_id(data)
    corrected = earlier_id and invoices_visible_to(actor).filter(pk=earlier_id).first()
    if not data.company and corrected:
        return corrected.company
    return choose_company(actor, data.company)


def _orders_named(data: InvoiceInput, actor: Actor) -> list[PurchaseOrder]:
    """Those that are given and those of the invoice that it corrects, or else its lines' own."""
    check_line_count(len(data.lines or ()))
    named = [*data.orders, *_orders_of_invoice(data.credits)]
    if not named:
        of_lines = _orders_of_lines(line.order_line for line in data.lines or ())
        visible = set(orders_visible_to(actor).filter(pk__in=of_lines).values_list("pk", flat=True))
        named = [pk for pk in of_lines if pk in visible]
    return _visible_orders(named or _orders_of_invoice(_replaced_id(data)), actor)


def _replaced_id(data: InvoiceInput) -> UUID | None:
    return None if data.replaces is KEEP else data.replaces


def _orders_of_lines(line_ids: Iterable[UUID | None]) -> list[UUID]:
    lines = OrderLine.objects.filter(pk__in={pk for pk in line_ids if pk}).order_by(
        "order__created_at"
    )
    return list(dict.fromkeys(lines.values_list("order", flat=True)))


def _orders_of_invoice(invoice_id: UUID | None) -> list[UUID]:
    links = InvoiceOrder.objects.filter(invoice=invoice_id)
    return list(links.values_list("order", flat=True)) if invoice_id else []


def _visible_orders(order_ids: Sequence[UUID], actor: Actor) -> list[PurchaseOrder]:
    order_ids = list(dict.fromkeys(order_ids))
    if len(order_ids) > MAX_ORDERS:
        raise Invalid.field("orders", "too_many", _("An invoice covers at most 100 orders."))

    orders = orders_visible_to(actor).in_bulk(order_ids)
    if len(orders) < len(order_ids):
        message = _("There is no such order, or it is not yours to see.")
        raise Invalid.field("orders", "unknown", message)
    return [orders[pk] for pk in order_ids]


def _lock_behind_the_queue(order_ids: Sequence[UUID]) -> list[PurchaseOrder]:
    """Goods that have just arrived go to the invoices that wait, even if the worker is behind."""
    orders = storage.lock_orders(order_ids)
    if not any(order.has_held_invoices for order in orders):
        return orders

    match_held(Q(links__order__in=order_ids))
    return storage.lock_orders(order_ids)


def _apply(invoice: Invoice, data: InvoiceInput, orders: Sequence[PurchaseOrder]) -> None:
    problems = apply_input(invoice, data, orders)
    _require_issued(invoice, orders)
    if problems:
        raise Invalid(problems)


def _require_issued(invoice: Invoice, orders: Sequence[PurchaseOrder]) -> None:
    # A cancelled order is when an advance has to come back.
    returns_advance = invoice.is_advance and invoice.kind == InvoiceKind.CREDIT_NOTE
    if invoice.source != Source.ENTERED or returns_advance:
        return

    for order in orders:
        if order.status == Status.CANCELLED or not order.is_issued:
            message = _("%(order)s cannot be invoiced: its status is “%(status)s”. %(advice)s")
            advice = _("Reactivate it first.") if order.reopens_as else _("Have it approved first.")
            if order.awaits_buyer:
                advice = _("Have a buyer place it first.")
            words = {"order": order, "status": order.get_status_display(), "advice": advice}
            raise Conflict("wrong_status", message % words)


def _lock_held(invoice_id: UUID, actor: Actor, version: int | None) -> Invoice:
    invoice = storage.lock_invoice(
        invoice_id, actor=actor, needing=Permission.ENTER_INVOICES, version=version
    )
    storage.require_not_void(invoice)
    if not invoice.is_held:
        message = _("%s has been released, so it is fixed. Void it, and enter it again.")
        raise Conflict("invoice_not_held", message % invoice.title)
    if note := invoice.credit_notes.filter(voided_at=None).first():
        message = _("%s corrects it as it stands. Void that first.")
        raise Conflict("invoice_has_credit_notes", message % note.title)
    return invoice


def _lock_both(
    invoice: Invoice, orders: Sequence[PurchaseOrder]
) -> tuple[list[PurchaseOrder], list[PurchaseOrder]]:
    """The orders that the invoice is about to lose, and those that it will have."""
    wanted = [order.pk for order in orders]
    locked = storage.lock_orders([*wanted, *(link.order_id for link in invoice.link_list)])
    return locked[len(wanted) :], locked[: len(wanted)]


def _store_changed(
    invoice: Invoice,
    before: Snapshot,
    orders: Sequence[PurchaseOrder],
    earlier: Sequence[PurchaseOrder],
    *,
    event: str,
    actor: Actor,
) -> Invoice:
    if difference(before, invoice.snapshot()):
        storage.require_no_duplicate(invoice)
        storage.add_contributor(invoice, actor)
        match_and_store(invoice, before, orders, event=event, actor=actor)
        note_held_invoices(earlier)
    return refreshed(invoice)
