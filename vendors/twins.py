"""Vendors that are probably one business: by tax ID, bank account or name. Nothing here writes."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from uuid import UUID

from django.db.models import QuerySet
from django.utils.text import get_text_list
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from foundation.errors import Problem
from foundation.parties.banks import account_identity, compact_account
from foundation.parties.likeness import Key, KeyKind, keys_of
from vendors.models import AccountState, BankAccount, Vendor, VendorKey

BANK_ACCOUNT = "bank_account"
_REASONS = {
    KeyKind.TAX_ID.value: KeyKind.TAX_ID.label,
    BANK_ACCOUNT: gettext_lazy("the same bank account"),
    KeyKind.NAME.value: KeyKind.NAME.label,
}
_MOST_NAMED = 3


@dataclass(frozen=True, slots=True)
class Twin:
    vendor: Vendor
    kinds: Collection[str]

    @property
    def reason(self) -> str:
        """Completes "It has …"."""
        reasons = [str(words) for kind, words in _REASONS.items() if kind in self.kinds]
        return str(get_text_list(reasons, _("and")))


def twins_of(vendor: Vendor) -> list[Vendor]:
    """The others that are probably the same business, archived or not, in two indexed queries."""
    return [twin.vendor for twin in twins_with_reasons(vendor)]


def twins_with_reasons(vendor: Vendor) -> list[Twin]:
    """Of a stored vendor. Those with the most in common come first."""
    kinds: dict[Vendor, set[str]] = defaultdict(set)

    own_values = VendorKey.objects.filter(vendor=vendor).values("value")
    rows = list(VendorKey.objects.filter(value__in=own_values).select_related("vendor"))
    own_keys = [row.key for row in rows if row.vendor_id == vendor.pk]
    for row in rows:
        if any(map(row.key.matches, own_keys)):
            kinds[row.vendor].add(row.kind)

    own_numbers = _accounts().filter(vendor=vendor).values("number")
    accounts = list(_accounts().filter(number__in=own_numbers).select_related("vendor"))
    own_accounts = {each.identity for each in accounts if each.vendor_id == vendor.pk}
    for account in accounts:
        if account.identity in own_accounts:
            kinds[account.vendor].add(BANK_ACCOUNT)

    twins = [Twin(other, shared) for other, shared in kinds.items() if other != vendor]
    return sorted(twins, key=lambda twin: (-len(twin.kinds), twin.vendor.code))


def vendor_doubts(vendor: Vendor) -> list[Problem]:
    """The twins that saving it would make. What was stored before is not asked about again."""
    known = {row.key for row in VendorKey.objects.filter(vendor=vendor.pk)}
    by_field = {
        "name": keys_of([vendor.name], []),
        "legal_name": keys_of([vendor.legal_name], []),
        "tax_id": keys_of([], [vendor.tax_id]),
        "other_tax_ids": keys_of([], vendor.other_tax_ids),
        "peppol_id": keys_of([], [vendor.peppol_id]),
    }
    holders = holders_of(vendor.likeness_keys - known)

    doubts = []
    for name, keys in by_field.items():
        news, known = keys - known, known | keys
        if others := {each for key in news for each in holders[key] if each != vendor}:
            doubts.append(_doubt(name, others, next(iter(news)).kind))
    return doubts


def account_doubts(account: BankAccount) -> list[Problem]:
    """For one that is about to be proposed, or confirmed."""
    number, bank_code = compact_account(account.number), compact_account(account.bank_code)
    same_number = _accounts().filter(number=number).exclude(vendor=account.vendor_id)
    others = {
        each.vendor
        for each in same_number.select_related("vendor")
        if each.identity == account_identity(number, bank_code)
    }
    return [_doubt("number", others, BANK_ACCOUNT)] if others else []


def holders_of(keys: Collection[Key]) -> dict[Key, list[Vendor]]:
    """The stored vendors that have each key, in one query."""
    by_value = defaultdict(list)
    rows = VendorKey.objects.filter(value__in={key.value for key in keys})
    for row in rows.select_related("vendor"):
        by_value[row.value].append(row)
    return {
        key: [row.vendor for row in by_value[key.value] if key.matches(row.key)] for key in keys
    }


def key_rows(vendor_id: UUID, keys: Iterable[Key]) -> Iterator[VendorKey]:
    """Unsaved."""
    return (VendorKey(vendor_id=vendor_id, **key._asdict()) for key in keys)


def _accounts() -> QuerySet[BankAccount]:
    """A retired one still says who the vendor is. A rejected one never did."""
    return BankAccount.objects.exclude(state=AccountState.REJECTED).order_by()


def _doubt(field: str, others: Iterable[Vendor], kind: str) -> Problem:
    named = sorted(others, key=lambda each: each.code)[:_MOST_NAMED]
    message = _("There is a vendor with %(reason)s already: %(vendors)s.")
    words = {"reason": _REASONS[kind], "vendors": ", ".join(each.with_code for each in named)}
    return Problem((field,), "possible_twin", message % words)
