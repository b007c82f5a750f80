"""Raising many orders at once, by the rules of `drafts.create_order` and without its lock."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, time

from django.utils import timezone
from django.utils.translation import gettext as _

from budgets.services.ledger import entries_for
from foundation.audit.models import AuditEntry
from foundation.audit.services import next_entry
from foundation.errors import Forbidden, Invalid, Problem
from foundation.records.snapshots import difference, values_of
from imports.staging import Stage
from organization.access import Actor
from organization.queries import choose_company
from organization.roles import Permission
from procurement.budgeting import position_of
from procurement.drafting import apply_input
from procurement.drafting.catalog import Catalog
from procurement.drafting.custom import missing_fields
from procurement.drafting.header import blank_order
from procurement.inputs import OrderInput
from procurement.lifecycle import Action, move
from procurement.models import OrderText, PurchaseOrder, Status
from procurement.services.drafts import Preview
from procurement.services.storage import add_contributor
from vendors.models import Vendor


class BulkOrders:
    """Orders of one company that bring their own numbers. It never queues any mail."""

    def __init__(self, *, actor: Actor, company: str, status: str = Status.DRAFT) -> None:
        actor.require(Permission.RAISE_ORDERS)
        if status not in (Status.DRAFT, Status.ORDERED, Status.CLOSED):
            raise Invalid.field("status", "invalid", _("Choose draft, ordered or closed."))
        if status != Status.DRAFT:
            _require_right_to_skip_approval(actor)
        self.actor, self.status = actor, status
        self.company = choose_company(actor, company)

    def previews(
        self, inputs: Sequence[OrderInput], *, new_vendors: Iterable[Vendor] = ()
    ) -> Iterator[Preview]:
        catalog = Catalog(*inputs)
        for vendor in new_vendors:
            catalog.vendors.add(vendor)

        for data in inputs:
            order = blank_order(self.company, self.actor.user)
            problems = apply_input(order, data, catalog)
            if self.status != Status.DRAFT and order.vendor is None:
                problems.append(Problem(("vendor",), "required", _("Choose a vendor.")))
            if self.status != Status.DRAFT:
                problems += missing_fields(order)
            yield Preview(order, problems)

    def stage(self, order: PurchaseOrder, stage: Stage, *, comment: str) -> None:
        """Take an order whose preview had no problem."""
        add_contributor(order, self.actor)
        change = difference({}, order.snapshot())
        entries = [next_entry(order, "created", author=self.actor, change=change, comment=comment)]
        if self.status != Status.DRAFT:
            entries.append(self._make_history(order))

        allocations = (each for line in order.line_list for each in line.allocation_list)
        stage.add(order, *order.line_list, *allocations, *entries, OrderText.of(order))
        # History has happened, so it counts and no budget refuses it.
        stage.add(*entries_for(order, position_of(order), "imported", actor=self.actor))

    def _make_history(self, order: PurchaseOrder) -> AuditEntry:
        before = values_of(order)
        move(order, Action.SUBMIT, Status.PENDING_APPROVAL)
        move(order, Action.APPROVE, Status.APPROVED)
        move(order, Action.PLACE, Status.ORDERED)
        if self.status == Status.CLOSED:
            move(order, Action.CLOSE, Status.CLOSED)

        order.issuer_copy, order.supplier_copy = order.issuer, order.supplier
        order.submitted_by = self.actor.user
        order.submitted_at = order.approved_at = timezone.now()
        order.ordered_at = datetime.combine(order.order_date, time(12), self.company.zone)
        order.send_email = False

        comment = _("Approval was skipped: an admin imported this as a past order.")
        change = difference(before, values_of(order))
        return next_entry(
            order, "approval_bypassed", author=self.actor, change=change, comment=comment
        )


def _require_right_to_skip_approval(actor: Actor) -> None:
    actor.require(Permission.IMPORT_HISTORY)
    if actor.key and not actor.bypasses_approval:
        message = _("This key may not import past orders. That takes the scope bypass_approval.")
        raise Forbidden("missing_scope", message)
