"""Where Larkspur's vendors are paid. The numbers pass their checks and belong to nobody."""

from zlib import crc32

from counterfoil.demo.clock import Clock
from counterfoil.demo.company import Staff
from counterfoil.demo.story import work_off_outbox
from vendors.models import BankAccount, Vendor
from vendors.services.banking import confirm_bank_account, propose_bank_account

_ROUTING_NUMBER = "123456780"
_IBAN = "DE36000000000000000000"


def add_bank_accounts(staff: Staff, clock: Clock) -> None:
    for vendor in Vendor.objects.order_by("created_at"):
        clock.wait(minutes=6)
        account = propose_bank_account(_account_of(vendor, vendor.code), actor=staff.payables)
        confirm_bank_account(
            account.pk, actor=staff.second_payables, comment="Read back over the phone."
        )
    work_off_outbox()


def add_change_of_bank(staff: Staff, clock: Clock) -> None:
    """It waits for a second person."""
    clock.go_to(working_days_ago=1)
    vendor = Vendor.objects.get(code="TRUELINE")

    account = _account_of(vendor, "a new bank")
    account.replaces = vendor.bank_accounts.get()
    propose_bank_account(account, actor=staff.payables)


def _account_of(vendor: Vendor, seed: str) -> BankAccount:
    account = BankAccount(vendor=vendor, holder=vendor.legal_name, number=_IBAN)
    if vendor.country == "US":
        account.number, account.bank_code = f"{crc32(seed.encode()):010d}", _ROUTING_NUMBER
    return account
