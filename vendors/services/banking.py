"""Changing where a vendor is paid, which takes two people. Its lock guards its accounts."""

from uuid import UUID

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from foundation.audit.services import log, logged
from foundation.errors import Conflict, Forbidden, Problem, Refusal
from foundation.outbox.services import publish
from foundation.parties.banks import account_problems, compact_account, is_iban
from foundation.records.comments import clean_comment
from foundation.records.queries import find, lock
from foundation.records.services import save_record
from organization.access import Actor
from organization.models import Company
from organization.roles import Permission
from vendors import events
from vendors.models import AccountState, BankAccount, Vendor
from vendors.queries import bank_accounts_visible_to


@transaction.atomic
def propose_bank_account(account: BankAccount, *, actor: Actor) -> BankAccount:
    """Store a new account, which counts for nothing until someone else confirms it."""
    actor.require(Permission.PROPOSE_BANK_ACCOUNTS)
    assert account._state.adding, "A bank account is never edited."
    vendor = lock(Vendor.objects.all(), account.vendor_id)

    account.number, account.bank_code = map(compact_account, (account.number, account.bank_code))
    account.country = account.number[:2] if is_iban(account.number) else account.country
    account.country = account.country or vendor.country
    account.state, account.proposed_by = AccountState.PROPOSED, actor.user

    problems = list(account_problems(account.number, account.bank_code, account.country))
    earlier = account.replaces
    if earlier and (earlier.vendor_id, earlier.state) != (vendor.pk, AccountState.ACTIVE):
        message = _("That is not one of this vendor's confirmed accounts.")
        problems.append(Problem(("replaces",), "unknown", message))

    save_record(account, author=actor, problems=problems)
    _tell_vendor(vendor, "bank_account_proposed", account, actor=actor)
    return account


@transaction.atomic
def confirm_bank_account(account_id: UUID, *, actor: Actor, comment: str = "") -> BankAccount:
    vendor, account = _lock(account_id, actor)
    if refusal := confirmation_obstacle(account, actor):
        raise refusal
    comment = clean_comment(comment, "comment")

    with logged(account, "confirmed", author=actor, comment=comment):
        account.state = AccountState.ACTIVE
        account.confirmed_by, account.confirmed_at = actor.user, timezone.now()
    if (earlier := account.replaces) and earlier.state == AccountState.ACTIVE:
        with logged(earlier, "retired", author=actor, comment=_("Replaced by %s.") % account):
            earlier.state = AccountState.RETIRED

    _tell_vendor(vendor, "bank_account_confirmed", account, actor=actor, comment=comment)
    publish(events.MATCHING_TERMS_CHANGED, vendor_id=vendor.pk)
    return account


@transaction.atomic
def retire_bank_account(account_id: UUID, *, actor: Actor, reason: str) -> BankAccount:
    """Reject a proposal, or stop using an account. Neither can send money anywhere new."""
    vendor, account = _lock(account_id, actor)
    actor.require(Permission.PROPOSE_BANK_ACCOUNTS)
    if account.state not in (AccountState.PROPOSED, AccountState.ACTIVE):
        raise Conflict("wrong_status", _("%s is out of use already.") % account)
    reason = clean_comment(reason, "reason", required=True)

    was_active = account.state == AccountState.ACTIVE
    state = AccountState.RETIRED if was_active else AccountState.REJECTED
    with logged(account, state.value, author=actor, comment=reason):
        account.state = state

    _tell_vendor(vendor, f"bank_account_{state.value}", account, actor=actor, comment=reason)
    publish(events.MATCHING_TERMS_CHANGED, vendor_id=vendor.pk)
    return account


def confirmation_obstacle(account: BankAccount, actor: Actor) -> Refusal | None:
    if refusal := actor.refusal(Permission.CONFIRM_BANK_ACCOUNTS):
        return refusal
    if account.state != AccountState.PROPOSED:
        return Conflict("wrong_status", _("%s is not waiting for confirmation.") % account)

    # Vendors are shared, so one company's one-person setting cannot speak for the others.
    strict_companies = Company.objects.filter(is_active=True, allow_self_approval=False)
    if account.proposed_by_id == actor.user_id and strict_companies.exists():
        return Forbidden(
            "own_document", _("You proposed this account, so someone else confirms it.")
        )
    return None


def _lock(account_id: UUID, actor: Actor) -> tuple[Vendor, BankAccount]:
    accounts = bank_accounts_visible_to(actor)
    vendor = lock(Vendor.objects.all(), find(accounts, account_id).vendor_id)
    return vendor, find(accounts, account_id)


def _tell_vendor(
    vendor: Vendor, event: str, account: BankAccount, *, actor: Actor, comment: str = ""
) -> None:
    """Everyone may read a vendor's trail, so it has only the end of the number."""
    details = {"account": account.pk, "ending": account.number[-4:]}
    log(vendor, event, author=actor, comment=comment, details=details)
