"""When vendors' bank accounts were in force, as their audit trails tell it."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date, datetime, tzinfo
from uuid import UUID

from foundation.audit.models import AuditEntry
from vendors.models import AccountState, BankAccount


@dataclass(slots=True)
class Period:
    """From an account's confirmation until it was retired, or had to be confirmed again."""

    start: datetime
    end: datetime | None = None
    ended_by: UUID | None = None
    # It has to be confirmed again, as after a merge of vendors.
    ended_in_doubt: bool = False


@dataclass(frozen=True, slots=True)
class AccountHistory:
    account: BankAccount
    # Empty if it was never confirmed.
    periods: list[Period] = field(default_factory=list)

    @property
    def is_in_force(self) -> bool:
        return bool(self.periods) and self.periods[-1].end is None

    def as_of(self, day: date, zone: tzinfo) -> "AccountHistory":
        """An account that was in force at any time of that day counts as in force."""
        # Its earlier confirmation may have been for another vendor, so it counts on no day.
        if self.periods and self.periods[-1].ended_in_doubt:
            return self

        periods = [
            each if each.end and each.end.astimezone(zone).date() < day else Period(each.start)
            for each in self.periods
            if each.start.astimezone(zone).date() <= day
        ]
        return AccountHistory(self.account, periods)


def account_histories(vendor_ids: Collection[UUID]) -> dict[UUID, list[AccountHistory]]:
    """By vendor, oldest first. At most two queries."""
    accounts = BankAccount.objects.filter(vendor__in=vendor_ids)
    histories = {account.pk: AccountHistory(account) for account in accounts}

    for entry in AuditEntry.objects.filter(record_id__in=list(histories)).order_by("sequence"):
        history, state = histories[entry.record_id], entry.change.after.get("state")
        if state == AccountState.ACTIVE:
            history.periods.append(Period(entry.at))
        elif state and history.is_in_force:
            last = history.periods[-1]
            last.end, last.ended_by = entry.at, entry.user_id
            last.ended_in_doubt = state == AccountState.PROPOSED

    by_vendor: dict[UUID, list[AccountHistory]] = defaultdict(list)
    for history in histories.values():
        by_vendor[history.account.vendor_id].append(history)
    return by_vendor


def spellings(account: BankAccount) -> set[str]:
    """How an invoice may name it."""
    return {account.number, account.bank_code + account.number}


def ending(number: str) -> str:
    """For readers who may see invoices, but not vendors' accounts."""
    return f"…{number[-4:]}"
