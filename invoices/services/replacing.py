"""Replacing an invoice with its correction, in one action."""

from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from foundation.errors import Conflict, Problem
from foundation.records.comments import clean_comment
from invoices.matching import match
from invoices.models import Code, Invoice, MatchStatus
from invoices.queries.replacements import is_paid, to_be_replaced
from invoices.services.counting import release, void_originals
from invoices.services.holding import (
    match_and_store,
    match_neighbors,
    refreshed,
    stop_waiting_for_approval,
)
from invoices.services.storage import lock_invoice, lock_orders_of, require_not_void
from organization.access import Actor
from organization.roles import Permission


@transaction.atomic
def replace_invoice(
    invoice_id: UUID, *, actor: Actor, reason: str, version: int | None = None
) -> Invoice:
    """Void what this invoice replaces, and carry its payments over to this one."""
    invoice = lock_invoice(
        invoice_id, actor=actor, needing=Permission.ENTER_INVOICES, version=version
    )
    require_not_void(invoice)
    originals = to_be_replaced(invoice) if invoice.is_held else []
    if not originals:
        message = _("%s is not waiting to replace an invoice. Say which one it replaces.")
        raise Conflict("nothing_to_replace", message % invoice.title)
    reason = clean_comment(reason, "reason", required=True)

    before = invoice.snapshot()
    found = match(invoice, lock_orders_of(invoice))
    others = [each for each in found.discrepancies if each.code != Code.REPLACEMENT]

    if not others:
        stop_waiting_for_approval(invoice)
        release(found, before, MatchStatus.MATCHED, event="released", actor=actor, comment=reason)
        match_neighbors(invoice)
    elif any(map(is_paid, originals)):
        message = _(
            "%s is held for other reasons too, so payments cannot move to it. Correct it, or have "
            "someone accept it, which also replaces the original."
        )
        problems = [Problem((), each.code.value, each.message) for each in others]
        raise Conflict("invoice_not_ready", message % invoice.title, problems)
    else:
        void_originals(invoice, originals, actor=actor, reason=reason)
        orders = lock_orders_of(invoice)
        match_and_store(invoice, before, orders, event="matched_again", actor=actor, comment=reason)
        for original in originals:
            match_neighbors(original)
    return refreshed(invoice)
