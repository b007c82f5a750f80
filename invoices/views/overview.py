"""What an invoice's page tells one person: where it stands, and what they can do next."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from django import forms
from django.utils.translation import gettext as _

from foundation.errors import Refusal
from foundation.parties.banks import is_iban, spaced_account
from invoices.matching import Match, match
from invoices.models import Code, Invoice, InvoiceKind, MatchStatus, Original, Payment, Source
from invoices.queries.acceptance import acceptance_obstacle, route_for_excess
from invoices.queries.accounts import spellings
from invoices.queries.invoices import invoices_visible_to, needs_linking, orders_of
from invoices.queries.originals import original_of
from invoices.queries.payable import Payable, payable_of
from invoices.queries.payee import Basis, settling_obstacle
from invoices.queries.payments import settlements_of
from invoices.queries.replacements import replacement_obstacle, to_be_replaced
from invoices.queries.voiding import voiding_obstacle
from invoices.queries.withholding import is_owed
from invoices.queries.worklists import counterparts_of, next_held
from invoices.services.late_rates import lacks_rate, no_rate, rate_for
from invoices.views.actions import BUTTONS, Button
from invoices.views.standing import Standing, standing_of
from organization.access import Actor
from organization.roles import Permission
from procurement.models import Approval, ApprovalState, ApprovalStep, PurchaseOrder
from procurement.queries.approvals import Decider, deciders, decision_obstacle, latest_approval
from procurement.queries.readiness import Route
from procurement.views.overview import Stage
from vendors.models import AccountState


@dataclass(frozen=True, slots=True)
class Offer:
    button: Button
    form: forms.Form
    # Shown in place of the form.
    obstacle: Refusal | None = None


@dataclass(frozen=True, slots=True)
class Blocked:
    """The action that would come next, and why it cannot be taken."""

    button: Button
    reasons: list[str]


@dataclass(frozen=True, slots=True)
class NamedAccount:
    """An account as the invoice names it."""

    number: str
    is_unconfirmed: bool
    is_proposed: bool

    def __str__(self) -> str:
        return spaced_account(self.number)

    @property
    def is_complete(self) -> bool:
        """Any other number needs its bank's code before it can be proposed."""
        return is_iban(self.number)


@dataclass
class Overview:
    invoice: Invoice
    actor: Actor

    # Where it stands

    @property
    def stages(self) -> list[Stage]:
        invoice = self.invoice
        entered = Stage(_("Entered"), "done")
        if invoice.is_void:
            return [entered, Stage(_("Void"), "stopped")]

        settled = _("Used") if invoice.is_credit else _("Paid")
        if standing_of(invoice, self.today) == Standing.CREDITED:
            settled = _("Credited")
        status = MatchStatus(invoice.match_status).label
        if invoice.is_held:
            return [entered, Stage(status, "stopped"), Stage(settled, "ahead")]
        if invoice.outstanding or not invoice.is_counted:
            return [entered, Stage(status, "current"), Stage(settled, "ahead")]
        return [entered, Stage(status, "done"), Stage(settled, "current")]

    @cached_property
    def orders(self) -> list[PurchaseOrder]:
        return orders_of(self.invoice)

    @property
    def waits_for_goods(self) -> bool:
        return all(each.code == Code.MISSING_RECEIPT for each in self.invoice.discrepancies)

    @cached_property
    def today(self) -> Payable:
        return payable_of(self.invoice)

    @property
    def withheld(self) -> Decimal:
        return self.today.withheld

    @property
    def payable(self) -> Decimal:
        return self.today.amount

    @property
    def discount(self) -> Decimal:
        """On what is really owed, once it is released and for as long as something is."""
        return (
            self.today.discount_if_in_time if is_owed(self.invoice) else self.invoice.early_discount
        )

    @property
    def waits_for_credit(self) -> bool:
        return any(each.code == "credit_due" for each in self.today.reasons)

    @property
    def named_accounts(self) -> list[NamedAccount]:
        payee = self.today.payee
        waiting = (
            each.account for each in payee.histories if each.account.state == AccountState.PROPOSED
        )
        proposed = {text for account in waiting for text in spellings(account)}
        return [
            NamedAccount(number, number in payee.unconfirmed, number in proposed)
            for number in self.invoice.bank_accounts
        ]

    @property
    def lacks_rate(self) -> bool:
        return lacks_rate(self.invoice)

    @cached_property
    def replacements(self) -> list[Invoice]:
        return list(invoices_visible_to(self.actor).filter(replaces=self.invoice, voided_at=None))

    @property
    def discount_has_lapsed(self) -> bool:
        return not self.invoice.discount_on(self.invoice.company.today())

    @cached_property
    def settlements(self) -> list[Payment]:
        return list(settlements_of(self.invoice))

    @cached_property
    def credit_notes(self) -> list[Invoice]:
        return list(invoices_visible_to(self.actor).filter(credits=self.invoice))

    @cached_property
    def next_held(self) -> Invoice | None:
        """Also after this one has been dealt with, so that a clerk can work through the queue."""
        if not self.invoice.discrepancies and not self.invoice.is_void:
            return None
        return next_held(invoices_visible_to(self.actor), after=self.invoice)

    # Acceptance

    @cached_property
    def found(self) -> Match:
        return match(self.invoice, self.orders)

    @cached_property
    def route(self) -> Route:
        """The way that it would take if this person accepted it now."""
        return route_for_excess(self.found, self.actor)

    @cached_property
    def approval(self) -> Approval | None:
        """That of the acceptance in force. An earlier one may have been rejected or withdrawn."""
        approval = latest_approval(self.invoice) if self.invoice.accepted_by else None
        in_force = (ApprovalState.PENDING, ApprovalState.APPROVED)
        return approval if approval and approval.state in in_force else None

    @property
    def steps(self) -> list[tuple[ApprovalStep, list[Decider]]]:
        if (approval := self.approval) is None:
            return []
        return [(step, deciders(approval, step)) for step in approval.steps.all()]

    @property
    def cannot_approve(self) -> Refusal | None:
        """Why an approver who is looking at it cannot approve it."""
        if self.invoice.awaits_approval and self.actor.can(Permission.APPROVE_INVOICES):
            return self._decision_obstacle(approving=True)
        return None

    # What can be done

    @cached_property
    def offers(self) -> dict[str, Offer]:
        blocked = self.blocked and self.blocked.button
        return {
            action: Offer(button, button.form_for(self.invoice), self._obstacle(action))
            for action, button in BUTTONS.items()
            if self.actor.can(button.permission) and button != blocked and self._applies(action)
        }

    @property
    def next_offer(self) -> Offer | None:
        """The one highlighted action. Approving has a panel of its own."""
        wanted = ["replace", "accept", "pay", "apply", "refund"]
        if self.today.payee.is_unsettled and not self._obstacle("payee"):
            wanted.insert(0, "payee")
        return next((self.offers[action] for action in wanted if action in self.offers), None)

    @property
    def other_offers(self) -> list[Offer]:
        elsewhere = ("approve", "reject", "rate")
        offers = (offer for action, offer in self.offers.items() if action not in elsewhere)
        return [offer for offer in offers if offer != self.next_offer]

    @cached_property
    def blocked(self) -> Blocked | None:
        if self.actor.can(Permission.ENTER_INVOICES) and self._applies("accept"):
            refusal = acceptance_obstacle(self.invoice, self.actor, self.found.discrepancies)
            reasons = (
                [refusal.message] if refusal else [each.message for each in self.route.problems]
            )
            return Blocked(BUTTONS["accept"], reasons) if reasons else None

        if self.actor.can(Permission.PAY) and self._applies("pay") and not self.payable:
            reason = _("Nothing can be paid now, because all of it is withheld.")
            return Blocked(BUTTONS["pay"], [reason])
        return None

    @property
    def can_correct(self) -> bool:
        is_corrected = any(not note.is_void for note in self.credit_notes)
        may_enter = self.actor.can(Permission.ENTER_INVOICES)
        return may_enter and self.invoice.is_held and not is_corrected

    @cached_property
    def original(self) -> Original | None:
        return original_of(self.invoice) if self.invoice.source != Source.ENTERED else None

    @property
    def is_in_inbox(self) -> bool:
        return needs_linking(self.invoice)

    @property
    def can_credit(self) -> bool:
        invoice = self.invoice
        is_debt = invoice.kind == InvoiceKind.INVOICE and not invoice.is_credit
        return is_debt and not invoice.is_void and self.actor.can(Permission.ENTER_INVOICES)

    def _applies(self, action: str) -> bool:
        invoice = self.invoice
        is_open = invoice.is_counted and bool(invoice.outstanding)
        match action:
            case "accept":
                only_replaces = len(invoice.discrepancies) == 1 and self._applies("replace")
                return invoice.is_held and not invoice.awaits_approval and not only_replaces
            case "replace":
                codes = [each.code for each in invoice.discrepancies]
                return invoice.is_held and bool(invoice.replaces_id) and Code.REPLACEMENT in codes
            case "approve" | "reject":
                approving = action == "approve"
                return invoice.awaits_approval and not self._decision_obstacle(approving=approving)
            case "withdraw":
                return invoice.awaits_approval
            case "pay":
                return is_open and not invoice.is_credit
            case "refund":
                return is_open and invoice.is_credit
            case "apply":
                return is_open and counterparts_of(invoice).exists()
            case "payee":
                in_doubt = self.today.payee.basis in (Basis.UNSETTLED, Basis.SETTLED)
                return is_owed(invoice) and in_doubt
            case "propose":
                # Each account has a button of its own.
                return False
            case "rate":
                return self.lacks_rate
        return not invoice.is_void

    def _obstacle(self, action: str) -> Refusal | None:
        match action:
            case "replace":
                return replacement_obstacle(self.invoice, to_be_replaced(self.invoice))
            case "void":
                return voiding_obstacle(self.invoice)
            case "payee":
                return settling_obstacle(self.invoice, self.today.payee, self.actor)
            case "rate" if rate_for(self.invoice) is None:
                return no_rate(self.invoice)
        return None

    def _decision_obstacle(self, *, approving: bool) -> Refusal | None:
        assert self.approval
        return decision_obstacle(self.approval, self.actor.user, approving=approving)
