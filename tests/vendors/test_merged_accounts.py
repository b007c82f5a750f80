"""Nobody steers money to an account by merging vendors."""

import pytest

from tests.support.office import events, refused
from vendors.models import BankAccount
from vendors.queries import accounts_to_confirm
from vendors.services.banking import confirm_bank_account, propose_bank_account, retire_bank_account
from vendors.services.merging import merge_vendor

pytestmark = pytest.mark.usefixtures("verified_afterwards")

GB, DE, FR = "GB82WEST12345698765432", "DE89370400440532013000", "FR1420041010050500013M02606"


def proposed(office, vendor, number, **fields):
    account = BankAccount(vendor=vendor, number=number, **fields)
    return propose_bank_account(account, actor=office.clerk)


def confirmed(office, vendor, number, **fields):
    account = proposed(office, vendor, number, **fields)
    return confirm_bank_account(account.pk, actor=office.second_clerk)


def merge(office, twin):
    """By an admin, who may confirm accounts too. Gives the kept vendor's accounts."""
    merge_vendor(twin.pk, into=office.vendor.pk, actor=office.admin)
    return sorted(office.vendor.bank_accounts.values_list("number", "state"))


def test_an_account_that_both_have_confirmed_stays_in_force(office, twin):
    confirmed(office, office.vendor, DE)
    confirmed(office, twin, DE, bank_code="COBADEFF")
    assert merge(office, twin) == [(DE, "active"), (DE, "retired")]


def test_every_other_account_is_confirmed_again_by_someone_else(office, twin):
    confirmed(office, office.vendor, DE), confirmed(office, twin, DE)
    confirmed(office, office.vendor, FR)
    theirs = confirmed(office, twin, GB)

    states = merge(office, twin)

    assert states == [(DE, "active"), (DE, "retired"), (FR, "proposed"), (GB, "proposed")]
    assert events(theirs) == ["created", "confirmed", "proposed_again"]
    with refused("own_document"):
        confirm_bank_account(theirs.pk, actor=office.admin)
    assert confirm_bank_account(theirs.pk, actor=office.clerk).proposed_by == office.admin.user


def test_a_vendor_without_accounts_is_not_simply_paid_to_the_others(office, twin):
    account = confirmed(office, office.vendor, DE)
    assert merge(office, twin) == [(DE, "proposed")]

    retired = retire_bank_account(account.pk, actor=office.clerk, reason="Closed")
    assert retired.state == "retired"


def test_an_account_that_waits_on_one_and_is_confirmed_on_the_other_waits_once(office, twin):
    proposed(office, office.vendor, DE), confirmed(office, twin, DE)
    assert merge(office, twin) == [(DE, "proposed"), (DE, "rejected")]


def test_neither_its_proposer_nor_the_merger_confirms_an_account_that_waited(office, twin):
    confirmed(office, office.vendor, DE)
    new = proposed(office, twin, GB, replaces=confirmed(office, twin, DE))
    merge(office, twin)

    for actor in (office.clerk, office.admin):
        assert not accounts_to_confirm(actor).exists()
        with refused("own_document"):
            confirm_bank_account(new.pk, actor=actor)

    confirm_bank_account(
        accounts_to_confirm(office.second_clerk).get().pk, actor=office.second_clerk
    )
    assert office.vendor.bank_accounts.get(state="active") == new


def test_a_merged_vendor_gets_no_new_account(office, twin):
    merge(office, twin)
    with refused("vendor_merged"):
        proposed(office, twin, DE)
