from django.db.models import QuerySet

from foundation.records.search import matching
from organization.access import Actor
from organization.roles import Permission
from vendors.models import AccountState, BankAccount, Vendor


def vendors_visible_to(actor: Actor) -> QuerySet[Vendor]:
    return actor.narrow(Vendor.objects.select_related("tax_code"), Permission.VIEW_VENDORS)


def search_vendors(vendors: QuerySet[Vendor], text: str) -> QuerySet[Vendor]:
    return vendors.filter(matching(text, "code", "name", "legal_name", "tax_id", "email"))


def bank_accounts_visible_to(actor: Actor) -> QuerySet[BankAccount]:
    accounts = BankAccount.objects.select_related(
        "vendor", "replaces", "proposed_by", "confirmed_by"
    )
    return actor.narrow(accounts, Permission.VIEW_BANK_ACCOUNTS)


def accounts_to_confirm(actor: Actor) -> QuerySet[BankAccount]:
    """Those that others have proposed."""
    accounts = actor.narrow(bank_accounts_visible_to(actor), Permission.CONFIRM_BANK_ACCOUNTS)
    return accounts.filter(state=AccountState.PROPOSED).exclude(proposed_by=actor.user)
