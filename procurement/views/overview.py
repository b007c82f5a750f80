"""What an order's page tells one person: where the order stands, and what they can do next."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from django import forms
from django_stubs_ext import StrOrPromise

from budgets.effects import Effect
from foundation.audit.models import AuditEntry
from foundation.audit.queries import history_of
from foundation.errors import Problem, Refusal
from organization.access import Actor
from organization.roles import Permission
from procurement import lifecycle
from procurement.amending.revising import as_amended
from procurement.cautions import cautions_of, needs_buyer
from procurement.lifecycle import Action
from procurement.models import Approval, ApprovalState, ApprovalStep, PurchaseOrder, Receipt, Status
from procurement.pricing import rate_on_file
from procurement.progress import to_invoice, to_receive
from procurement.queries.approvals import (
    Decider,
    deciders,
    decision_obstacle,
    latest_approval,
    waiting_for,
)
from procurement.queries.budgeting import budget_effects
from procurement.queries.readiness import Route, missing_for_submission, route_for, warnings_for
from procurement.queries.receipts import receipts_visible_to
from procurement.views.actions import Button, buttons_for
from procurement.views.revisions import Revision, revisions_of

_PATH = [Status.DRAFT, Status.PENDING_APPROVAL, Status.APPROVED, Status.ORDERED, Status.CLOSED]


@dataclass(frozen=True, slots=True)
class Stage:
    label: StrOrPromise
    # "done", "current", "ahead", or "stopped" for a rejection or cancellation.
    state: str


@dataclass(frozen=True, slots=True)
class Offer:
    button: Button
    form: forms.Form


@dataclass
class Overview:
    order: PurchaseOrder
    actor: Actor

    @property
    def stages(self) -> list[Stage]:
        status = Status(self.order.status)
        reached = Status(self.order.reopens_as) if status == Status.CANCELLED else status
        path = [each for each in _PATH if not self._was_skipped(each, reached)]
        place = path.index(Status.PENDING_APPROVAL if reached == Status.REJECTED else reached)

        if status in path:
            states = ["done"] * place + ["current"] + ["ahead"] * len(path)
            return [Stage(each.label, state) for each, state in zip(path, states, strict=False)]

        passed = [Stage(each.label, "done") for each in path[: place + 1]]
        return [*passed, Stage(status.label, "stopped")]

    def _was_skipped(self, stage: Status, reached: Status) -> bool:
        if stage == Status.PENDING_APPROVAL:
            return self.order.approved_at is not None and self.approval is None
        return stage == Status.ORDERED and reached == Status.CLOSED and not self.order.ordered_at

    @cached_property
    def offers(self) -> dict[str, Offer]:
        return {
            action.value: Offer(button, button.form_for(self.order))
            for action, button in buttons_for(self.order).items()
            if self._allows(action)
        }

    @property
    def next_offer(self) -> Offer | None:
        """The one highlighted action. Approving has a panel of its own."""
        if Action.APPROVE in self.offers:
            return None

        wanted = [Action.SUBMIT, Action.PLACE]
        if self.order.status == Status.ORDERED and self.order.mail_state in ("", "no_address"):
            wanted.append(Action.SEND)
        return next((self.offers[action] for action in wanted if action in self.offers), None)

    @property
    def other_offers(self) -> list[Offer]:
        elsewhere = lifecycle.DECISIONS if self.waiting else (Action.APPROVE, Action.REJECT)
        return [
            offer
            for action, offer in self.offers.items()
            if action not in elsewhere and offer != self.next_offer
        ]

    @property
    def can_edit(self) -> bool:
        return self._allows(Action.EDIT)

    @property
    def can_delete(self) -> bool:
        return self._allows(Action.DELETE)

    @property
    def can_amend(self) -> bool:
        return self._allows(Action.AMEND)

    @cached_property
    def can_close_lines(self) -> bool:
        return self._allows(Action.CLOSE)

    @cached_property
    def can_receive(self) -> bool:
        lines = self.order.line_list
        return self._allows(Action.RECEIVE) and any(to_receive(line, self.order) for line in lines)

    @property
    def is_receiving_next(self) -> bool:
        return self.can_receive and not self.next_offer and Action.APPROVE not in self.offers

    @property
    def invoice_next(self) -> str:
        """The kind of document that payables would enter next, if nothing else is highlighted."""
        order = self.order
        is_taken = self.next_offer or self.can_receive or Action.APPROVE in self.offers
        if is_taken or not self.actor.can(Permission.ENTER_INVOICES) or not order.is_issued:
            return ""
        if order.credit_due:
            return "credit_note"

        # A held invoice uses up no quantity, so the goods only seem to wait for one.
        if order.status == Status.CANCELLED or order.has_held_invoices:
            return ""
        return "invoice" if any(to_invoice(line, order) for line in order.line_list) else ""

    @property
    def can_return(self) -> bool:
        lines = self.order.line_list
        return self._allows(Action.RETURN) and any(line.received_quantity for line in lines)

    @property
    def cannot_cancel(self) -> Refusal | None:
        """Why someone who could cancel an open order cannot cancel this one."""
        refusal = lifecycle.obstacle(self.order, Action.CANCEL, self.actor)
        return refusal if refusal and refusal.code == "order_partly_fulfilled" else None

    @cached_property
    def receipts(self) -> list[Receipt]:
        if not self.order.is_approved:
            return []
        return list(receipts_visible_to(self.actor).filter(order=self.order))

    @cached_property
    def revisions(self) -> list[Revision]:
        return revisions_of(self.order) if self.order.is_approved else []

    @property
    def waiting(self) -> Revision | None:
        return next((each for each in self.revisions if each.is_pending), None)

    @property
    def past_revisions(self) -> list[Revision]:
        return [each for each in self.revisions if not each.is_pending]

    @cached_property
    def route(self) -> Route | None:
        """The way that a draft would take if this person submitted it now."""
        if not self.order.is_editable:
            return None
        submitter = [str(self.actor.user_id)] if self.can_edit else []
        return route_for(self.order, {*self.order.contributors, *submitter})

    @cached_property
    def blockers(self) -> list[Problem]:
        if self.route is None:
            return []
        return [*missing_for_submission(self.order), *self.route.problems]

    @cached_property
    def warnings(self) -> list[str]:
        said = " ".join(problem.message for problem in self.blockers)
        return [warning for warning in warnings_for(self.order) if warning not in said]

    @cached_property
    def cautions(self) -> list[str]:
        """For whoever has yet to approve or place it, and for a draft that a buyer will have to."""
        order = self.order
        if self.waiting:
            return cautions_of(as_amended(order, self.waiting.amendment.change))

        is_open = order.status == Status.PENDING_APPROVAL or self.awaits_buyer
        return cautions_of(order) if is_open or self.will_need_buyer else []

    @property
    def awaits_buyer(self) -> bool:
        return self.order.awaits_buyer and self.order.status == Status.APPROVED

    @cached_property
    def will_need_buyer(self) -> bool:
        order = self.order
        return (order.is_editable or order.status == Status.PENDING_APPROVAL) and needs_buyer(order)

    @property
    def lacks_rate(self) -> bool:
        order = self.order
        return (
            order.exchange_rate is None and order.is_approved and order.status != Status.CANCELLED
        )

    @cached_property
    def rate_to_apply(self) -> Decimal | None:
        return rate_on_file(self.order)

    @property
    def can_apply_rate(self) -> bool:
        return self._allows(Action.APPLY_RATE)

    @cached_property
    def budget_effects(self) -> list[Effect]:
        return budget_effects(self.order)

    @property
    def is_undecided(self) -> bool:
        order = self.order
        return order.is_editable or order.status == Status.PENDING_APPROVAL or bool(self.waiting)

    @cached_property
    def approval(self) -> Approval | None:
        # An amendment that failed leaves the earlier approval standing.
        is_settled = self.order.is_approved and not self.order.pending_revision
        approval = latest_approval(self.order, ApprovalState.APPROVED if is_settled else None)
        submitted_at = self.order.submitted_at
        # An earlier submission may have needed approval where the latest needed none.
        is_current = approval and submitted_at and approval.created_at >= submitted_at
        return approval if is_current and not self.order.is_editable else None

    @property
    def steps(self) -> list[tuple[ApprovalStep, list[Decider]]]:
        approval = self.approval
        return (
            [(step, deciders(approval, step)) for step in approval.steps.all()] if approval else []
        )

    @property
    def waiting_for(self) -> list[Decider]:
        return waiting_for(self.approval) if self.approval else []

    @cached_property
    def cannot_approve(self) -> Refusal | None:
        """Why an approver who is looking at a pending order cannot approve it."""
        if self.approval is None or lifecycle.obstacle(self.order, Action.APPROVE, self.actor):
            return None
        return decision_obstacle(self.approval, self.actor.user, approving=True)

    @property
    def stop(self) -> AuditEntry | None:
        """The entry that says who rejected, cancelled or closed the order, and why."""
        if self.order.status not in (Status.REJECTED, Status.CANCELLED, Status.CLOSED):
            return None
        return history_of(self.order).filter(action=self.order.status).last()

    @cached_property
    def columns(self) -> dict[str, bool]:
        lines = self.order.line_list
        return {
            "discount": any(line.discount_percent or line.discount_amount for line in lines),
            "tax": any(line.taxes for line in lines),
            "progress": self.order.is_approved,
        }

    def _allows(self, action: Action) -> bool:
        if lifecycle.obstacle(self.order, action, self.actor):
            return False
        if self.approval and action in (Action.APPROVE, Action.REJECT):
            approving = action == Action.APPROVE
            return not decision_obstacle(self.approval, self.actor.user, approving=approving)
        return True
