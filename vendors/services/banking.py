"""Changing where a vendor is paid, which takes two people. Its lock guards its accounts."""

from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from foundation.audit.services import log, logged
from foundation.errors import Conflict, Forbidden, Problem, Refusal
from foundation.locales import for_anyone
from foundation.outbox.services import publish
from foundation.parties.banks import account_problems, compact_account, is_iban
from foundation.records.comments import clean_comment
from foundation.records.queries import find, lock
from foundation.records.services import save_record
from organization.access import Actor
from organization.models import Company
from organization.roles import Permission
from vendors import events
from vendors.models import LIVE_STATES, AccountState, BankAccount, Vendor
from vendors.queries import bank_accounts_visible_to
from vendors.services import lock_unmerged, require_unmerged


@transaction.atomic
def propose_bank_account(account: BankAccount, *, actor: Actor) -> BankAccount:
    """Store a new account, which counts for nothing until someone else confirms it."""
    actor.require(Permission.PROPOSE_BANK_ACCOUNTS)
    assert account._state.adding, "A bank account is never edited."
    vendor = lock_unmerged(account.vendor_id)

    account.number, account.bank_code = map(compact_account, (account.number, account.bank_code))
    account.country = account.number[:2] if is_iban(account.number) else account.country
    account.country = account.country or vendor.country
    account.state, account.proposed_by = AccountState.PROPOSED, actor.user

    problems = list(account_problems(account.number, account.bank_code, account.country))
    confirmed = vendor.bank_accounts.filter(state=AccountState.ACTIVE)
    if account.replaces_id and not confirmed.filter(pk=account.replaces_id).exists():
        message = _("That is not one of this vendor's confirmed accounts.")
        problems.append(Problem(("replaces",), "unknown", message))

    if not problems and (rival := _rivals(account).filter(state=AccountState.PROPOSED).first()):
        message = _("%(rival)s already waits to replace %(earlier)s. Confirm or reject that first.")
        raise Conflict("already_replaced", message % {"rival": rival, "earlier": account.replaces})

    save_record(account, author=actor, problems=problems)
    _tell_vendor(vendor, "bank_account_proposed", account, actor=actor)
    return account


@transaction.atomic
def confirm_bank_account(account_id: UUID, *, actor: Actor, comment: str = "") -> BankAccount:
    vendor, account = _lock(account_id, actor)
    if refusal := confirmation_obstacle(account, actor):
        raise refusal
    comment = clean_comment(comment, "comment")
    if actor.user and _had_a_hand_in(account, actor):
        with for_anyone():
            alone = _("One person proposed and confirmed this account, in a one-person office.")
        comment = f"{alone}\n{comment}".strip()

    with logged(account, "confirmed", author=actor, comment=comment):
        account.state = AccountState.ACTIVE
        account.confirmed_by, account.confirmed_at = actor.user, timezone.now()
    if (earlier := account.replaces) and earlier.state in LIVE_STATES:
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
    if account.state not in LIVE_STATES:
        raise Conflict("wrong_status", _("%s is out of use already.") % account)
    reason = clean_comment(reason, "reason", required=True)

    state = AccountState.RETIRED if account.was_confirmed() else AccountState.REJECTED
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

    rival = _rivals(account).exclude(confirmed_at=None).first()
    if rival and not account.was_confirmed():
        message = _("%(earlier)s has been replaced by %(rival)s since. Reject this proposal.")
        return Conflict("already_replaced", message % {"earlier": account.replaces, "rival": rival})

    # Vendors are shared, so one company's one-person setting cannot speak for the others.
    strict_companies = Company.objects.filter(is_active=True, allow_self_approval=False)
    if _had_a_hand_in(account, actor) and strict_companies.exists():
        message = _("You proposed this account, so someone else confirms it.")
        if account.proposed_by_id != actor.user_id or account.was_confirmed():
            message = _("You merged its vendor, so someone else confirms it.")
        return Forbidden("own_document", message)
    return None


def _had_a_hand_in(account: BankAccount, actor: Actor) -> bool:
    return account.proposed_by_id == actor.user_id or str(actor.user_id) in account.merged_by


def _rivals(account: BankAccount) -> QuerySet[BankAccount]:
    """The others that were proposed to replace the same account."""
    others = BankAccount.objects.exclude(pk=account.pk)
    return others.filter(replaces=account.replaces_id) if account.replaces_id else others.none()


def _lock(account_id: UUID, actor: Actor) -> tuple[Vendor, BankAccount]:
    accounts = bank_accounts_visible_to(actor)
    vendor = lock(Vendor.objects.all(), find(accounts, account_id).vendor_id)
    # It may have been merged while this waited for its lock.
    require_unmerged(vendor)
    return vendor, find(accounts, account_id)


def _tell_vendor(
    vendor: Vendor, event: str, account: BankAccount, *, actor: Actor, comment: str = ""
) -> None:
    """Everyone may read a vendor's trail, so it has only the end of the number."""
    details = {"account": account.pk, "ending": account.number[-4:]}
    log(vendor, event, author=actor, comment=comment, details=details)
