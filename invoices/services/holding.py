"""Matching held invoices, for the first time and whenever the picture changes."""

from collections.abc import Iterable, Sequence
from uuid import UUID

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from foundation.records.snapshots import Snapshot
from invoices.matching import Match, match
from invoices.models import Invoice, MatchStatus
from invoices.queries.invoices import held
from invoices.queries.replacements import ancestors_of
from invoices.services.counting import note_held_invoices, release, stop_waiting_for_approval
from invoices.services.storage import lock_invoice, lock_orders_of, reload, store
from invoices.units import convert_lines
from organization.access import Actor
from procurement.models import PurchaseOrder


def match_and_store(
    invoice: Invoice,
    before: Snapshot,
    orders: Sequence[PurchaseOrder],
    *,
    event: str,
    actor: Actor,
    comment: str = "",
) -> None:
    """Store a new or changed invoice as matched or held, and see to those that it affects."""
    stop_waiting_for_approval(invoice)
    found = match(invoice, orders)
    if found.discrepancies:
        invoice.discrepancies = found.discrepancies
        store(invoice, before, event, actor=actor, comment=comment)
        note_held_invoices(orders)
    else:
        release(found, before, MatchStatus.MATCHED, event=event, actor=actor, comment=comment)
        match_neighbors(invoice)


def match_neighbors(invoice: Invoice) -> None:
    """Match again the held invoices that this one's release or voiding bears on."""
    order_ids = [link.order_id for link in invoice.link_list]
    near = Q(links__order__in=order_ids) | Q(pk=invoice.credits_id) | Q(credits=invoice)
    near |= Q(replaces=invoice)
    if invoice.number:
        near |= Q(number_key=invoice.number_key)
    for earlier in ancestors_of(invoice):
        near |= Q(replaces=earlier) | Q(links__order__in=earlier.links.values("order"))
    if invoice.credits_id:
        near |= Q(replaces=invoice.credits_id)
    match_held(near & Q(company=invoice.company_id))


def match_held(which: Q) -> None:
    """Oldest first, so that goods go to the invoice that has waited longest."""
    chosen = Invoice.objects.filter(which).values("pk")
    waiting = held(Invoice.objects.filter(pk__in=chosen))

    # One release can allow another: a credit note's frees a quantity, an invoice's gives it one.
    while _release_some(waiting.all()):
        pass


def _release_some(waiting: Iterable[Invoice]) -> bool:
    has_released = False
    for invoice in waiting:
        if match_again(invoice.pk):
            has_released = True
            # What a credit frees goes to the oldest, so start again from there.
            if invoice.is_credit:
                break
    return has_released


@transaction.atomic
def match_again(invoice_id: UUID) -> bool:
    """True if that released it."""
    system = Actor.system()
    invoice = lock_invoice(invoice_id, actor=system)
    if not invoice.is_held:
        return False

    before = invoice.snapshot()
    orders = lock_orders_of(invoice)
    # An amendment may have changed a unit, or the price that told which unit is meant.
    convert_lines(invoice, orders)
    found = match(invoice, orders)
    if not found.discrepancies:
        stop_waiting_for_approval(invoice)
        release(found, before, MatchStatus.MATCHED, event="released", actor=system)
        return True

    comment = ""
    if invoice.awaits_approval and has_worsened(invoice, found):
        stop_waiting_for_approval(invoice)
        comment = _("More is wrong than when it was accepted, so it has to be accepted again.")
    invoice.discrepancies = found.discrepancies
    store(invoice, before, "matched_again", actor=system, comment=comment)
    return False


def has_worsened(invoice: Invoice, found: Match) -> bool:
    """Compared with the stored discrepancies, which are the ones that people have seen."""
    seen = {(each.code, each.line): each.unapproved for each in invoice.discrepancies}
    return any(
        (each.code, each.line) not in seen or each.unapproved > seen[each.code, each.line]
        for each in found.discrepancies
    )


def refreshed(invoice: Invoice) -> Invoice:
    """As it stands after its neighbors were matched, which may have changed it too."""
    is_current = Invoice.objects.filter(pk=invoice.pk, audit_length=invoice.audit_length).exists()
    return invoice if is_current else reload(invoice.pk)
