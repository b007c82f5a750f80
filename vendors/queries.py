from django.db.models import Q, QuerySet

from foundation.records.queries import CodeIndex
from foundation.records.search import containing, matching
from organization.access import Actor
from organization.roles import Permission
from vendors.models import AccountState, BankAccount, Vendor


def vendors_visible_to(actor: Actor) -> QuerySet[Vendor]:
    vendors = Vendor.objects.select_related("tax_code", "merged_into")
    return actor.narrow(vendors, Permission.VIEW_VENDORS)


def vendor_with_code(code: str) -> Vendor | None:
    """The code of a merged vendor gives the one that was kept."""
    vendor = CodeIndex(Vendor.objects.all(), [code]).get(code)
    return vendor.current if vendor else None


def search_vendors(vendors: QuerySet[Vendor], text: str) -> QuerySet[Vendor]:
    def of_a_merged_one(word: str) -> Q:
        merged = Vendor.objects.exclude(merged_into=None).filter(containing(word, "code", "name"))
        return Q(pk__in=merged.values("merged_into"))

    fields = ("code", "name", "legal_name", "tax_id", "email")
    return vendors.filter(matching(text, *fields, also=of_a_merged_one))


def bank_accounts_visible_to(actor: Actor) -> QuerySet[BankAccount]:
    accounts = BankAccount.objects.select_related(
        "vendor", "replaces", "proposed_by", "confirmed_by"
    )
    return actor.narrow(accounts, Permission.VIEW_BANK_ACCOUNTS)


def accounts_to_confirm(actor: Actor) -> QuerySet[BankAccount]:
    """Those that others have proposed."""
    accounts = actor.narrow(bank_accounts_visible_to(actor), Permission.CONFIRM_BANK_ACCOUNTS)
    is_own = Q(proposed_by=actor.user) | Q(merged_by__icontains=str(actor.user_id))
    return accounts.filter(state=AccountState.PROPOSED).exclude(is_own)
