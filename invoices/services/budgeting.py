"""Posting invoices to the budget ledger. The caller holds the company's payables lock."""

from collections.abc import Callable
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from budgets.positions import Position, movement
from budgets.queries import budgets_at, position_in_ledger
from budgets.services.control import check
from budgets.services.ledger import post
from foundation.errors import Conflict, Problem
from invoices.budgeting import position_of
from invoices.matching import Match
from invoices.models import Invoice
from invoices.services.storage import lock_invoice
from organization.access import Actor


def post_invoice(invoice: Invoice, event: str, *, actor: Actor) -> None:
    post(invoice, position_of(invoice), event, actor=actor)


@transaction.atomic
def follow_order(invoice_id: UUID) -> None:
    """Take what an invoice adds to its order to wherever an amendment has moved that."""
    system = Actor.system()
    post_invoice(lock_invoice(invoice_id, actor=system), "moved_with_its_order", actor=system)


def moved_by(step: Callable[[], None], found: Match) -> Position:
    """Take the step, and return what it posts for the invoice, its credit notes and its orders."""
    case = found.case
    ids = [each.pk for each in (case.invoice, *case.corrections, *case.orders)]
    before = position_in_ledger(*ids)
    step()
    return movement(before, position_in_ledger(*ids))


def check_acceptance(
    invoice: Invoice, request: Position, *, posted: Position, actor: Actor
) -> None:
    uncounted = [place for place, use in request.items() if use.without_rate > 0]
    if budgets_at(invoice.company_id, uncounted).exists():
        message = _(
            "A budget depends on the amount in %(base)s, and there is no exchange rate from "
            "%(currency)s for %(day)s. An admin can add one."
        )
        words = {"base": invoice.company.currency, "currency": invoice.currency}
        problem = Problem(("currency",), "no_rate", message % {**words, "day": invoice.issue_date})
        raise Conflict(
            "invoice_not_ready", _("%s cannot be accepted yet.") % invoice.title, [problem]
        )

    check(invoice, request, posted=posted, actor=actor)
