"""Taking an invoice or a credit note out of the books. It stays on file."""

from collections.abc import Sequence
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from foundation.audit.services import logged
from foundation.errors import Conflict
from foundation.money.rounding import ZERO
from foundation.records.comments import clean_comment
from invoices.models import Invoice, MatchStatus, Source
from invoices.queries.invoices import corrections_of
from invoices.queries.voiding import payment_obstacle, voiding_obstacle
from invoices.services.advances import set_off_advances
from invoices.services.budgeting import post_invoice
from invoices.services.counting import note_held_invoices, recount, take_out
from invoices.services.holding import match_neighbors, refreshed
from invoices.services.settling import unsettle
from invoices.services.storage import lock_invoice, lock_orders_of, reload, require_not_void, store
from organization.access import Actor
from organization.roles import Permission
from procurement.models import PurchaseOrder, Status


@transaction.atomic
def void_invoice(
    invoice_id: UUID, *, actor: Actor, reason: str, version: int | None = None
) -> Invoice:
    """Its quantities and its number become free again. A credit note comes off what it settled."""
    invoice = lock_invoice(
        invoice_id, actor=actor, needing=Permission.ENTER_INVOICES, version=version
    )
    require_not_void(invoice)
    reason = clean_comment(reason, "reason", required=True)
    if obstacle := voiding_obstacle(invoice):
        raise obstacle

    orders = lock_orders_of(invoice)
    if invoice.is_credit and invoice.is_counted and not (invoice.was_netted or invoice.is_advance):
        _require_room_without(invoice, orders)
    for application in invoice.applications.filter(reversed_at=None):
        unsettle(application, actor=actor, reason=reason)

    invoice = refreshed(invoice)
    was_counted, was_netted = invoice.is_counted, invoice.was_netted
    take_out(invoice, actor=actor, reason=reason)

    if was_netted and invoice.credits_id:
        _hold_again(reload(invoice.credits_id), because_of=invoice, actor=actor)
    if was_counted and not invoice.is_advance:
        undoes_credit = invoice.is_credit and not was_netted
        recount(
            orders, event="invoice_voided", by=invoice, actor=actor, undoes_credit=undoes_credit
        )
    if was_counted:
        set_off_advances(orders, actor=actor)
    note_held_invoices(orders)
    match_neighbors(invoice)
    return refreshed(invoice)


def drop_unpaid_surplus(invoice_id: UUID, *, actor: Actor, reason: str) -> None:
    """After a payment is reversed. Nobody asked for a carried-over advance, so it is never owed."""
    surplus = reload(invoice_id)
    if surplus.source != Source.CARRIED:
        return
    if note := surplus.credit_notes.filter(voided_at=None).first():
        message = _("%s gives this payment back. Void that first.")
        raise Conflict("invoice_has_credit_notes", message % note.title)

    orders, before = lock_orders_of(surplus), surplus.snapshot()
    if paid := surplus.amount_due - surplus.outstanding:
        (line,) = surplus.line_list
        line.unit_price = line.net = surplus.subtotal = surplus.total = surplus.amount_due = paid
        surplus.outstanding = ZERO
        store(surplus, before, "changed", actor=actor, comment=reason)
    else:
        take_out(surplus, actor=actor, reason=reason)
    set_off_advances(orders, actor=actor)


def _require_room_without(credit: Invoice, orders: Sequence[PurchaseOrder]) -> None:
    """What it took back becomes payable again. Goods billed twice are withheld; these are not."""
    for link, order in zip(credit.link_list, orders, strict=True):
        if order.status == Status.CANCELLED:
            message = _("Without this credit %s is invoiced, but it is cancelled. Reactivate it.")
            raise Conflict("wrong_status", message % order)

        if link.shipping < 0 and order.invoiced_shipping - link.shipping > order.shipping:
            charged = order.invoice_links.filter(shipping__gt=0, invoice__is_counted=True)
            if charged.count() > 1 and (latest := charged.last()):
                message = _("%s bills the shipping that this credits. Void that first.")
                raise Conflict("shipping_billed_again", message % latest.invoice.title)


def _hold_again(invoice: Invoice, *, because_of: Invoice, actor: Actor) -> None:
    """It got through net of a credit note that is now gone, so it has to pass without it."""
    if obstacle := payment_obstacle(invoice):
        raise obstacle

    before = invoice.snapshot()
    invoice.match_status, invoice.is_counted = MatchStatus.HELD, False
    invoice.accepted_by, invoice.acceptance_reason = None, ""
    for line in invoice.line_list:
        line.price_variance = ZERO
    store(
        invoice, before, "held_again", actor=actor, comment=_("%s was voided.") % because_of.title
    )
    post_invoice(invoice, "held_again", actor=actor)

    for note_id in corrections_of(invoice).values_list("pk", flat=True):
        note = reload(note_id)
        if note.applications.filter(reversed_at=None).exclude(invoice=invoice).exists():
            message = _("%s is applied to another invoice. Reverse that first.")
            raise Conflict("invoice_paid", message % note.title)
        with logged(note, "uncounted", author=actor, details={"with": invoice.number}):
            note.is_counted = note.was_netted = False
        post_invoice(note, "held_again", actor=actor)
