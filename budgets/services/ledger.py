"""Keeping the ledger in step with documents. The caller holds the document's lock."""

from typing import Any

from django.utils.translation import gettext as _

from budgets.models import LedgerEntry
from budgets.positions import Position, movement
from budgets.queries import position_in_ledger
from foundation.errors import Conflict
from foundation.money.rounding import LIMIT
from foundation.money.validators import too_large
from organization.access import Actor


def post(
    document: Any, position: Position, event: str, *, actor: Actor, cause: str = ""
) -> Position:
    """Append, and return, whatever brings the ledger to what the document now takes.

    So a repeat appends nothing, and undoing a step needs no code of its own.
    """
    moved = movement(position_in_ledger(document.pk), position)
    LedgerEntry.objects.bulk_create(entries_for(document, moved, event, actor=actor, cause=cause))
    return moved


def entries_for(
    document: Any, moved: Position, event: str, *, actor: Actor, cause: str = ""
) -> list[LedgerEntry]:
    """Unsaved, for a caller that stores them together with a new document."""
    amounts = (each for use in moved.values() for each in (use.pending, use.committed, use.spent))
    if any(abs(amount) > LIMIT for amount in amounts):
        message = _("%s is too large to count in the company's currency. ") % document
        raise Conflict("too_large", message + too_large())

    return [
        LedgerEntry(
            company_id=document.company_id,
            cost_center_id=place.cost_center_id,
            day=place.day,
            document_type=document._meta.label_lower,
            document_id=document.pk,
            document_number=str(document),
            author=str(actor.user or actor.name)[:255],
            event=event,
            cause=cause,
            pending=use.pending,
            committed=use.committed,
            spent=use.spent,
            without_rate=use.without_rate,
        )
        for place, use in moved.items()
    ]
