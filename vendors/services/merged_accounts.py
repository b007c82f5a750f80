"""The bank accounts of two vendors that become one.

A merge lets each vendor's invoices be paid to the other's accounts. That is a change of account
like any other, so it takes a second person.
"""

from collections.abc import Iterator
from uuid import UUID

from django.utils.translation import gettext as _

from foundation.audit.services import log
from foundation.locales import for_anyone
from organization.roles import Permission
from vendors.merging import Merge
from vendors.models import LIVE_STATES, AccountState, BankAccount

PROPOSED_AGAIN = "proposed_again"


def merge_accounts(merge: Merge) -> None:
    """The caller holds both vendors' locks."""
    accounts = _accounts_of(merge)
    on_both, staying = _confirmed_on_both(merge, accounts), _one_of_each(merge, accounts)
    doubles: dict[UUID | None, BankAccount] = {
        each.pk: staying[each.identity]
        for each in accounts
        if each.state in LIVE_STATES and each != staying[each.identity]
    }

    # The doubles first, since a vendor cannot have one account twice.
    for account in sorted(accounts, key=lambda each: each.pk not in doubles):
        if account.pk in doubles:
            _drop_double(merge, account)
        elif account.state == AccountState.ACTIVE and account.identity not in on_both:
            _propose_again(merge, account)
        elif account.state == AccountState.PROPOSED:
            _carry_proposal(merge, account, doubles.get(account.replaces_id))
        elif account.vendor_id != merge.kept.pk:
            with merge.moving(account):
                account.vendor = merge.kept


def account_effects(merge: Merge) -> Iterator[str]:
    accounts = _accounts_of(merge)
    confirmed = {each.identity for each in accounts if each.state == AccountState.ACTIVE}
    doubtful = sorted(confirmed - _confirmed_on_both(merge, accounts))
    if not doubtful:
        return

    message = _(
        "Bank accounts that are not confirmed for both vendors must be confirmed again, by "
        "someone else. Nothing is paid to them until then."
    )
    if merge.actor.can(Permission.VIEW_BANK_ACCOUNTS):
        endings = ", ".join(number[-4:] for number, _bank_code in doubtful)
        message = f"{message} {_('They end in: %s.') % endings}"
    yield message


def _accounts_of(merge: Merge) -> list[BankAccount]:
    return list(BankAccount.objects.filter(vendor__in=[merge.old, merge.kept]))


def _confirmed_on_both(merge: Merge, accounts: list[BankAccount]) -> set[tuple[str, str]]:
    confirmed = [each for each in accounts if each.state == AccountState.ACTIVE]
    of_old = {each.identity for each in confirmed if each.vendor_id == merge.old.pk}
    return of_old & {each.identity for each in confirmed if each.vendor_id == merge.kept.pk}


def _one_of_each(merge: Merge, accounts: list[BankAccount]) -> dict[tuple[str, str], BankAccount]:
    """Of an account that is there twice, a confirmed one stays, or else the kept vendor's."""
    live = [each for each in accounts if each.state in LIVE_STATES]
    live.sort(key=lambda each: (each.state == AccountState.ACTIVE, each.vendor_id == merge.kept.pk))
    return {each.identity: each for each in live}


def _drop_double(merge: Merge, account: BankAccount) -> None:
    state = AccountState.RETIRED if account.was_confirmed() else AccountState.REJECTED
    with merge.moving(account, state.value):
        account.vendor, account.state = merge.kept, state


def _propose_again(merge: Merge, account: BankAccount) -> None:
    with merge.moving(account, PROPOSED_AGAIN):
        account.vendor, account.state = merge.kept, AccountState.PROPOSED
        account.proposed_by, account.merged_by = merge.actor.user, []
        account.confirmed_by = account.confirmed_at = None

    with for_anyone():
        comment = _("It was confirmed for only one of the two vendors that were merged.")
    details = {"account": account.pk, "ending": account.number[-4:]}
    log(merge.kept, "bank_account_proposed", author=merge.actor, comment=comment, details=details)


def _carry_proposal(merge: Merge, account: BankAccount, replaces: BankAccount | None) -> None:
    """It keeps its proposer, who would otherwise become free to confirm it."""
    with merge.moving(account):
        account.vendor = merge.kept
        if replaces and replaces != account:
            account.replaces = replaces
        if merge.actor.user_id:
            account.merged_by = sorted({*account.merged_by, str(merge.actor.user_id)})
