"""Proposing, confirming and retiring a vendor's bank accounts."""

from collections.abc import Callable
from dataclasses import dataclass
from uuid import UUID

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from foundation.errors import Conflict, Invalid, Refusal
from foundation.records.queries import find
from foundation.ui.doubts import ask_first
from foundation.ui.editing import edit_page, posted
from foundation.ui.forms import show_refusal
from foundation.ui.submissions import submit_once
from organization.access import Actor
from organization.roles import Permission
from organization.views.session import actor_of
from vendors.forms import BankAccountForm, ConfirmationForm, RetirementForm
from vendors.models import AccountState, BankAccount, Vendor
from vendors.queries import bank_accounts_visible_to, vendors_visible_to
from vendors.services import banking
from vendors.twins import account_doubts


@dataclass(frozen=True, slots=True)
class Accounts:
    """A vendor's accounts. Each proposal comes with why this person cannot confirm it."""

    proposed: list[tuple[BankAccount, Refusal | None]]
    active: list[BankAccount]
    former: list[BankAccount]


def accounts_of(vendor: Vendor, actor: Actor) -> Accounts:
    accounts = list(bank_accounts_visible_to(actor).filter(vendor=vendor))

    def those(*states: AccountState) -> list[BankAccount]:
        return [account for account in accounts if account.state in states]

    return Accounts(
        [
            (each, banking.confirmation_obstacle(each, actor))
            for each in those(AccountState.PROPOSED)
        ],
        those(AccountState.ACTIVE),
        those(AccountState.RETIRED, AccountState.REJECTED),
    )


def account_form(request: HttpRequest, pk: UUID, account_id: UUID | None = None) -> HttpResponse:
    """With `account_id`, the new account is to replace that one."""
    actor = actor_of(request, Permission.PROPOSE_BANK_ACCOUNTS)
    vendor = find(vendors_visible_to(actor), pk)
    earlier = _account(actor, pk, account_id) if account_id else None
    account = BankAccount(vendor=vendor, replaces=earlier, holder=earlier.holder if earlier else "")

    def save(account: BankAccount) -> str:
        ask_first(form, account_doubts(account))
        banking.propose_bank_account(account, actor=actor)
        return vendor.get_absolute_url()

    form = BankAccountForm(posted(request), instance=account)
    return edit_page(request, "vendors/accounts/form.html", form, save, None, vendor=vendor)


def account_confirm(request: HttpRequest, pk: UUID, account_id: UUID) -> HttpResponse:
    actor = actor_of(request, Permission.CONFIRM_BANK_ACCOUNTS)
    account = _account(actor, pk, account_id)
    if request.method != "POST" and (refusal := banking.confirmation_obstacle(account, actor)):
        raise refusal

    form, done = ConfirmationForm(posted(request)), _("%s is confirmed.")
    return _decide(request, "confirm", account, form, banking.confirm_bank_account, done)


def account_retire(request: HttpRequest, pk: UUID, account_id: UUID) -> HttpResponse:
    account = _account(actor_of(request, Permission.PROPOSE_BANK_ACCOUNTS), pk, account_id)
    form, done = RetirementForm(posted(request)), _("%s will not be paid.")
    return _decide(request, "retire", account, form, banking.retire_bank_account, done)


def _account(actor: Actor, vendor_id: UUID, account_id: UUID) -> BankAccount:
    return find(bank_accounts_visible_to(actor).filter(vendor=vendor_id), account_id)


def _decide(
    request: HttpRequest,
    page: str,
    account: BankAccount,
    form: forms.Form,
    service: Callable[..., object],
    done: str,
) -> HttpResponse:
    def act() -> str:
        service(account.pk, actor=actor_of(request), **form.cleaned_data)
        return account.vendor.get_absolute_url()

    if form.is_valid():
        try:
            return submit_once(request, act, done % account)
        except (Invalid, Conflict) as refusal:
            show_refusal(form, refusal)

    context: dict[str, object] = {"vendor": account.vendor, "account": account, "form": form}
    context["doubts"] = [doubt.message for doubt in account_doubts(account)]
    status = 400 if form.is_bound else 200
    return render(request, f"vendors/accounts/{page}.html", context, status=status)
