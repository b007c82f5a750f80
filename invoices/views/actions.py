"""What can be done to an invoice with one short form."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any
from uuid import UUID

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from foundation.errors import Invalid, NotFound, Refusal
from foundation.money.formats import format_money
from foundation.records.queries import find
from foundation.ui.editing import posted
from foundation.ui.forms import show_refusal
from foundation.ui.notes import note_page
from foundation.ui.submissions import posted_version, submit_once
from invoices.forms.payments import CreditForm, PayeeForm, PaymentForm, ProposalForm, RefundForm
from invoices.models import Invoice
from invoices.queries.invoices import invoices_visible_to
from invoices.queries.payments import settlements_of
from invoices.services import acceptance
from invoices.services.entry import add_invoice_note
from invoices.services.late_rates import apply_exchange_rate
from invoices.services.payee import propose_named_account, settle_payee
from invoices.services.payments import record_payment, reverse_payment
from invoices.services.replacing import replace_invoice
from invoices.services.voiding import void_invoice
from organization.access import Actor
from organization.roles import Permission
from organization.views.session import actor_of
from procurement.forms.actions import CommentForm, OptionalReasonForm, PlainForm, ReasonForm

# Takes the invoice, the valid form, the actor and the version that the form showed.
Act = Callable[[Invoice, Any, Actor, int], object]


@dataclass(frozen=True, slots=True)
class Button:
    action: str
    label: Any
    icon: str
    permission: Permission
    form: type[forms.Form]
    act: Act
    done: Any
    explanation: Any = ""

    def form_for(self, invoice: Invoice, data: Any = None) -> forms.Form:
        options: dict[str, Any] = {"auto_id": f"{self.action}_%s"}
        if issubclass(self.form, RefundForm | CreditForm | PayeeForm):
            options["invoice"] = invoice
        return self.form(data, **options)


def _calling(service: Callable[..., object]) -> Act:
    """For a service whose keyword arguments are the form's fields."""

    def act(invoice: Invoice, form: forms.Form, actor: Actor, version: int) -> object:
        return service(invoice.pk, actor=actor, version=version, **form.cleaned_data)

    return act


def _pay(invoice: Invoice, form: RefundForm, actor: Actor, version: int) -> object:
    form.ask_about_date()
    return record_payment(invoice.pk, form.input, actor=actor, version=version)


def _propose(invoice: Invoice, form: ProposalForm, actor: Actor, version: int) -> object:
    return propose_named_account(invoice.pk, actor=actor, **form.cleaned_data)


def _apply(invoice: Invoice, form: CreditForm, actor: Actor, version: int) -> object:
    shown = version if form.settled == invoice else None
    return record_payment(form.settled.pk, form.input, actor=actor, version=shown)


BUTTONS = {
    button.action: button
    for button in [
        Button(
            "replace",
            _("Replace"),
            "replace",
            Permission.ENTER_INVOICES,
            ReasonForm,
            _calling(replace_invoice),
            _("%s has replaced the original."),
            _("The original becomes void, and its payments are carried over. No money moves."),
        ),
        Button(
            "accept",
            _("Accept"),
            "check",
            Permission.ENTER_INVOICES,
            ReasonForm,
            _calling(acceptance.accept_invoice),
            _("You accepted %s."),
            _("It goes through in spite of its discrepancies. Your reason stays on record."),
        ),
        Button(
            "approve",
            _("Approve"),
            "check",
            Permission.APPROVE_INVOICES,
            CommentForm,
            _calling(acceptance.approve_invoice),
            _("You approved %s."),
        ),
        Button(
            "reject",
            _("Reject"),
            "x",
            Permission.APPROVE_INVOICES,
            ReasonForm,
            _calling(acceptance.reject_invoice),
            _("%s stays held."),
            _("It stays held, and whoever accepted it gets your reason."),
        ),
        Button(
            "withdraw",
            _("Withdraw acceptance"),
            "undo-2",
            Permission.ENTER_INVOICES,
            OptionalReasonForm,
            _calling(acceptance.withdraw_acceptance),
            _("%s no longer waits for approval."),
            _("It stays held, and the approvers no longer need to decide."),
        ),
        Button(
            "pay",
            _("Record payment"),
            "banknote",
            Permission.PAY,
            PaymentForm,
            _pay,
            _("The payment of %s is recorded."),
            _("This records a payment that was made elsewhere. It moves no money."),
        ),
        Button(
            "apply",
            _("Apply credit"),
            "arrow-left-right",
            Permission.PAY,
            CreditForm,
            _apply,
            _("%s: the credit is applied."),
            _("The credit settles the invoice, or part of it, in place of money."),
        ),
        Button(
            "refund",
            _("Record refund"),
            "banknote",
            Permission.PAY,
            RefundForm,
            _pay,
            _("The refund of %s is recorded."),
            _("This records money that the supplier has paid back."),
        ),
        Button(
            "payee",
            _("Settle the payee"),
            "landmark",
            Permission.CONFIRM_BANK_ACCOUNTS,
            PayeeForm,
            _calling(settle_payee),
            _("The payee of %s is settled."),
            _("Ask the vendor, at a number that you know, how this invoice is to be paid."),
        ),
        Button(
            "propose",
            _("Propose this account"),
            "landmark",
            Permission.PROPOSE_BANK_ACCOUNTS,
            ProposalForm,
            _propose,
            _("The account on %s is proposed, and waits for confirmation."),
        ),
        Button(
            "rate",
            _("Apply exchange rate"),
            "arrow-left-right",
            Permission.ENTER_INVOICES,
            PlainForm,
            _calling(apply_exchange_rate),
            _("%s has its exchange rate."),
            _("It takes the rate of its own date, for reports and budgets. This is final."),
        ),
        Button(
            "void",
            _("Void"),
            "ban",
            Permission.ENTER_INVOICES,
            ReasonForm,
            _calling(void_invoice),
            _("%s is void."),
            _("It stays on file, and its number and quantities are free again. This is final."),
        ),
    ]
}


def invoice_action(request: HttpRequest, pk: UUID, action: str) -> HttpResponse:
    """The invoice's page posts here. This page shows when the form needs correcting."""
    return _action_page(request, _invoice(request, pk), BUTTONS[action])


def payment_reversal(request: HttpRequest, pk: UUID, payment_id: UUID) -> HttpResponse:
    invoice = _invoice(request, pk)
    payment = find(settlements_of(invoice), payment_id)

    def reverse(invoice: Invoice, form: forms.Form, actor: Actor, version: int) -> object:
        return reverse_payment(payment.pk, actor=actor, **form.cleaned_data)

    explanation = _("%s is outstanding again. The record stays, marked as reversed.")
    button = Button(
        "reverse",
        _("Reverse"),
        "undo-2",
        Permission.PAY,
        ReasonForm,
        reverse,
        _("%s: the payment is reversed."),
        explanation % format_money(payment.amount + payment.discount, payment.currency),
    )
    return _action_page(request, invoice, button)


def invoice_note(request: HttpRequest, pk: UUID) -> HttpResponse:
    invoice = _invoice(request, pk)
    actor = actor_of(request, Permission.ADD_INVOICE_NOTES)
    return note_page(request, invoice, partial(add_invoice_note, pk, actor=actor))


def _invoice(request: HttpRequest, pk: UUID) -> Invoice:
    return find(invoices_visible_to(actor_of(request)), pk)


def _action_page(request: HttpRequest, invoice: Invoice, button: Button) -> HttpResponse:
    actor = actor_of(request, button.permission)
    form = button.form_for(invoice, posted(request))
    version = posted_version(request) if form.is_bound else invoice.version

    def act() -> str:
        # Only now, because the first sending may have used up a choice that a repeat still names.
        if not form.is_valid():
            raise Invalid([])
        button.act(invoice, form, actor, version)
        return invoice.get_absolute_url()

    status = 200
    if form.is_bound:
        try:
            return submit_once(request, act, button.done % invoice.title)
        except NotFound:
            raise
        except Refusal as refusal:
            show_refusal(form, refusal)
            status = refusal.status

    context = {"invoice": invoice, "button": button, "form": form, "version": version}
    return render(request, "invoices/action.html", context, status=status)
