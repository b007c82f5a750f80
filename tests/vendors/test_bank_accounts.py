"""Where a vendor is paid changes only when two people agree."""

import pytest

from foundation.audit.queries import history_of
from foundation.audit.services import logged
from tests.support.office import SYSTEM, refused
from vendors.models import BankAccount
from vendors.services.banking import confirm_bank_account, propose_bank_account, retire_bank_account

pytestmark = pytest.mark.usefixtures("verified_afterwards")

OLD, NEW = "GB82WEST12345698765432", "DE89370400440532013000"
THIRD = "FR1420041010050500013M02606"


def propose(office, number=NEW, by=None, **fields):
    account = BankAccount(vendor=office.vendor, number=number, **fields)
    return propose_bank_account(account, actor=by or office.clerk)


def states():
    return dict(BankAccount.objects.values_list("number", "state"))


def test_the_old_account_stays_in_force_until_someone_else_confirms_the_new(office, books):
    new = propose(office, "de89 3704 0044 0532 0130 00", replaces=books.bank_account(OLD))
    with refused("own_document"):
        confirm_bank_account(new.pk, actor=office.clerk)
    with refused("missing_role"):
        confirm_bank_account(new.pk, actor=office.buyer)
    assert states() == {OLD: "active", NEW: "proposed"}

    confirm_bank_account(new.pk, actor=office.second_clerk)
    assert states() == {OLD: "retired", NEW: "active"}


def test_a_rejected_account_cannot_be_confirmed(office):
    account = propose(office)
    retire_bank_account(account.pk, actor=office.second_clerk, reason="They never asked")
    with refused("wrong_status"):
        confirm_bank_account(account.pk, actor=office.admin)


def test_one_person_confirms_only_if_every_company_allows_it(office):
    office.configure(allow_self_approval=True)
    confirm_bank_account(propose(office).pk, actor=office.clerk)

    office.add_company("STRICT")
    with refused("own_document"):
        confirm_bank_account(propose(office, OLD).pk, actor=office.clerk)


@pytest.mark.parametrize(
    ("fields", "problems"),
    [
        ({"number": "DE89370400440532013001"}, {"/number": "invalid_iban"}),
        ({"bank_code": "NOPE"}, {"/bank_code": "invalid_bic"}),
        ({"number": "12345678"}, {"/bank_code": "required"}),
        ({"number": "1234", "bank_code": "111000026", "country": "US"}, {"/bank_code": "invalid"}),
    ],
)
def test_a_slip_in_the_number_is_refused(office, fields, problems):
    with refused(problems=problems):
        propose(office, **fields)


def test_the_vendors_trail_gives_only_the_end_of_the_number(office, books):
    books.bank_account(NEW)
    details = str([entry.details for entry in history_of(office.vendor)])
    assert NEW[-4:] in details
    assert NEW not in details


def test_of_two_proposals_to_replace_one_account_the_second_is_refused(office, books):
    old = books.bank_account(OLD)
    first = propose(office, replaces=old)
    with refused("already_replaced"):
        propose(office, THIRD, replaces=old)

    retire_bank_account(first.pk, actor=office.clerk, reason="They changed their mind")
    confirm_bank_account(propose(office, THIRD, replaces=old).pk, actor=office.second_clerk)
    with refused(problems={"/replaces": "unknown"}):
        propose(office, replaces=old)
    assert states() == {OLD: "retired", NEW: "rejected", THIRD: "active"}


def test_of_two_such_proposals_that_are_stored_only_one_is_confirmed(office, books, visit):
    old = books.bank_account(OLD)
    first, second = propose(office, replaces=old), propose(office, THIRD)
    with logged(second, "changed", author=SYSTEM):
        second.replaces = old

    confirm_bank_account(first.pk, actor=office.second_clerk)
    with refused("already_replaced"):
        confirm_bank_account(second.pk, actor=office.second_clerk)
    assert "Reject this proposal" in visit(office.second_clerk).get(office.vendor).text


def test_the_trail_says_when_one_person_did_both(office, books, visit):
    office.configure(allow_self_approval=True)
    by_two = books.bank_account(OLD)
    alone = confirm_bank_account(propose(office).pk, actor=office.clerk, comment="By phone")

    words = "One person proposed and confirmed this account, in a one-person office."
    assert history_of(alone).last().comment == f"{words}\nBy phone"
    assert history_of(by_two).last().comment == ""
    assert words in visit(office.clerk).get(office.vendor).text
