"""Who gets the money: no one person can steer it to an account."""

from datetime import timedelta
from decimal import Decimal
from unittest.mock import patch

import pytest
from django.utils import timezone

from invoices.inputs import InvoiceInput, LinkInput
from invoices.models import Payment
from invoices.queries.payable import payable_of
from invoices.queries.payee import payee_account_for
from invoices.services.entry import correct_invoice, link_invoice
from invoices.services.payee import settle_payee
from tests.support.api import Api, invoice_url, ok, problems, refusal
from tests.support.books import codes, current
from tests.support.office import SYSTEM, refused, run_jobs
from vendors.models import BankAccount
from vendors.services.banking import confirm_bank_account, propose_bank_account, retire_bank_account
from vendors.services.merging import merge_vendor

pytestmark = pytest.mark.usefixtures("verified_afterwards")

OLD, NEW, STRANGE = "GB82WEST12345698765432", "DE89370400440532013000", "NL91ABNA0417164300"


@pytest.fixture
def order(books):
    return books.delivered()


@pytest.fixture
def old(books):
    with days_ago(30):
        return books.bank_account(OLD)


def days_ago(days):
    return patch("django.utils.timezone.now", return_value=timezone.now() - timedelta(days))


def retire(office, account, by=None):
    retire_bank_account(account.pk, actor=by or office.clerk, reason="Closed")


def correct(office, invoice, order, **fields):
    data = {"number": invoice.number, "issue_date": invoice.issue_date, "orders": [order.pk]}
    return correct_invoice(invoice.pk, InvoiceInput(**data | fields), actor=office.clerk)


def settle(invoice, by, account=None):
    return settle_payee(invoice.pk, actor=by, reason="Phoned", bank_account=account and account.pk)


def payable(invoice):
    return payable_of(current(invoice)).amount


def tick(visitor, *invoices):
    form = visitor.get("/invoices/").form("#selection")
    return form.send(action="pay", selected=[str(each.pk) for each in invoices])


def test_an_upload_is_held_for_its_account_though_the_vendor_has_none(books, order):
    invoice = books.invoice(order, source="supplier", by=SYSTEM, bank_accounts=[STRANGE])
    assert codes(invoice) == ["bank_account"]

    account = books.bank_account(STRANGE)
    run_jobs()
    assert books.pay(invoice, 100).bank_account == account


def test_accepting_an_upload_does_not_free_money_for_its_account(office, books, order):
    invoice = books.invoice(order, source="supplier", by=SYSTEM, bank_accounts=[STRANGE])
    books.accept(invoice, by=office.clerk)

    with refused("payment_withheld"):
        books.pay(invoice, 100)
    with refused("own_document"):
        settle(invoice, office.clerk)
    settle(invoice, office.second_clerk)
    assert books.pay(invoice, 100).bank_account is None


def test_an_accepted_upload_says_that_it_is_paid_to_the_account_on_file(
    office, books, visit, order, old
):
    invoice = books.invoice(order, source="supplier", by=SYSTEM, bank_accounts=[STRANGE])
    page = visit(office.clerk).get(invoice).form_to("accept").send(reason="Goods are here")

    assert page.texts("#payee") == [
        "NL91 ABNA 0417 1643 00 is not confirmed. It is paid to the account on file, …5432."
    ]
    assert "it is paid to …5432, on file" in page.form_to("pay").send().texts("#timeline")[0]
    assert Payment.objects.get().bank_account == old


def test_a_typed_invoices_account_is_marked_and_proposed_in_one_click(office, books, visit, order):
    invoice = books.invoice(order, bank_accounts=[NEW])
    page = visit(office.clerk).get(invoice)
    assert (payable(invoice), page.texts(".named-account .badge")) == (100, ["Unconfirmed"])

    assert not page.form_to("propose").send().has_form_to("propose")
    account = BankAccount.objects.get(number=NEW, state="proposed", proposed_by=office.clerk.user)
    assert payee_account_for(current(invoice)) is None

    confirm_bank_account(account.pk, actor=office.second_clerk)
    assert payee_account_for(current(invoice)) == account


def test_an_account_that_was_proposed_and_rejected_stops_its_invoice(office, books, order):
    invoice, api = books.invoice(order, bank_accounts=[NEW]), Api(office.key(office.clerk))
    route = invoice_url(invoice, "propose-account/")
    assert problems(api.post(route, {"number": OLD})) == {"/number": "unknown"}
    assert ok(api.post(route, {"number": NEW}))["payee"]["unconfirmed"] == [NEW]

    retire(office, BankAccount.objects.get(), by=office.second_clerk)
    assert payable(invoice) == 0


@pytest.mark.parametrize("declares_it", [True, False])
def test_a_retired_account_is_not_paid_and_its_replacement_is(
    office, books, order, old, declares_it
):
    invoice, api = books.invoice(order, bank_accounts=[OLD]), Api(office.key(office.clerk))
    new = BankAccount(vendor=office.vendor, number=NEW, replaces=old if declares_it else None)
    propose_bank_account(new, actor=office.clerk)
    if not declares_it:
        retire(office, old)
        answer = api.read(invoice_url(invoice))
        assert (answer["payable"], answer["withheld"]) == ("0.00", "100.00")
        assert (answer["not_payable"][0]["code"], answer["payee"]["bank_account"]) == (
            "payee",
            None,
        )
        with refused("payment_withheld"):
            payee_account_for(current(invoice))

    confirm_bank_account(new.pk, actor=office.second_clerk)

    payee = api.read(invoice_url(invoice))["payee"]
    assert "It is paid to …3000, which replaced it." in payee["message"]
    assert books.pay(invoice, 100).bank_account == new


def test_retiring_an_account_does_not_send_its_money_to_the_other(office, books, visit, order, old):
    other, invoice = books.bank_account(NEW), books.invoice(order, bank_accounts=[OLD])
    with refused("wrong_status"):
        settle(invoice, office.second_clerk, other)
    retire(office, old, by=office.second_clerk)

    with refused("payment_withheld"):
        books.pay(invoice, 100, bank_account=other.pk)
    for first_person in (office.clerk, office.second_clerk):
        assert not visit(first_person).get(invoice).has_form_to("payee")
        with refused("own_document"):
            settle(invoice, first_person, other)
    with refused(problems={"/bank_account": "unknown"}):
        settle(invoice, office.admin, old)

    page = visit(office.admin).get(invoice).form_to("payee").send(reason="Phoned them")
    assert "settled that it is paid to the account …3000" in page.text
    assert payee_account_for(current(invoice)) == other

    retire(office, other)
    assert payable(invoice) == 0


def test_a_vendor_whose_accounts_are_all_out_of_use_waits_for_a_second_person(
    office, books, order, old
):
    retire(office, old)
    invoice = books.invoice(order)
    route, body = invoice_url(invoice, "settle-payee/"), {"reason": "By check"}

    assert payable(invoice) == 0
    assert refusal(Api(office.key(office.clerk)).post(route, body)) == (403, "own_document")
    assert refusal(Api(office.key(office.buyer)).post(route, body)) == (403, "missing_role")
    assert ok(Api(office.key(office.second_clerk)).post(route, body))["payable"] == "100.00"


def test_a_merge_frees_no_money_until_a_second_person_has_acted(office, books, order, old):
    invoice, kept = books.invoice(order), office.add_vendor("KEPT")
    merge_vendor(office.vendor.pk, into=kept.pk, actor=office.buyer)

    for days in (0, 2):
        with refused("payment_withheld"):
            books.pay(invoice, 100, paid_on=office.company.today() - timedelta(days))

    confirm_bank_account(old.pk, actor=office.second_clerk)
    assert books.pay(invoice, 100).bank_account == old


def test_a_credit_is_applied_while_the_payee_is_in_doubt(office, books, order, old):
    invoice = books.invoice(order, bank_accounts=[OLD])
    retire(office, old)
    books.pay(invoice, 20, credit_note=books.credit(order, 2).pk)
    assert (current(invoice).outstanding, payable(invoice)) == (80, 0)


@pytest.mark.parametrize("accounts", [[], [OLD]])
def test_changing_the_account_does_not_lift_the_hold(office, books, order, old, accounts):
    invoice = books.invoice(order, bank_accounts=[STRANGE])
    body = {"number": invoice.number, "issue_date": "2026-01-02", "order": str(order.pk)}
    api = Api(office.key(office.clerk))

    changed = ok(api.put(invoice_url(invoice), {**body, "bank_accounts": accounts}))

    assert (
        "earlier version of it asked for payment to NL91" in changed["discrepancies"][0]["message"]
    )
    with refused("own_document"):
        books.accept(invoice, by=office.clerk)
    assert books.pay(books.accept(invoice), 100).bank_account == old


def test_a_detour_through_other_vendors_does_not_lift_the_hold(office, books, order, old):
    invoice = books.invoice(order, bank_accounts=[STRANGE])
    bare, holder = office.add_vendor("BARE"), office.add_vendor("HOLDER")
    account = propose_bank_account(BankAccount(vendor=holder, number=STRANGE), actor=office.clerk)
    confirm_bank_account(account.pk, actor=office.second_clerk)

    def link(vendor):
        return codes(link_invoice(invoice.pk, LinkInput(vendor=vendor.code), actor=office.clerk))

    assert "bank_account" in link(bare)
    assert "bank_account" not in link(holder)
    assert codes(correct(office, invoice, order, vendor=office.vendor.code)) == ["bank_account"]


def test_a_files_account_counts_though_it_is_removed_before_the_vendor_is_known(
    office, books, order, old
):
    invoice = books.invoice(None, source="file", bank_accounts=[STRANGE])
    assert codes(correct(office, invoice, order, vendor=office.vendor.code)) == ["bank_account"]


@pytest.mark.parametrize("number", ["R-1", "R-2"])
def test_voiding_and_typing_it_again_does_not_lift_the_hold(office, books, order, old, number):
    first = books.invoice(order, 5, number="R-1", bank_accounts=[STRANGE])
    books.void(correct(office, first, books.delivered(), number="DISGUISED"))

    again = books.invoice(order, 5, number=number)
    assert codes(again) == ["bank_account"]

    books.accept(again)
    assert codes(books.invoice(order, 5)) == []


def test_typing_it_again_beside_the_held_one_does_not_lift_the_hold(books, order, old):
    books.invoice(order, 5, bank_accounts=[STRANGE])
    assert codes(books.invoice(order, 5)) == ["bank_account"]


def test_an_impostors_invoice_does_not_hold_the_true_one(books, order, old):
    books.void(books.invoice(order, source="supplier", by=SYSTEM, bank_accounts=[STRANGE]))
    assert codes(books.invoice(order, bank_accounts=[OLD])) == []


def test_a_one_person_office_can_pay_and_its_trail_says_so(office, books, visit, order, old):
    office.configure(allow_self_approval=True)
    invoice = books.accept(books.invoice(order, bank_accounts=[STRANGE]), by=office.clerk)
    retire(office, old)
    settle(invoice, office.clerk)
    books.pay(invoice, 100)

    assert visit(office.clerk).get(invoice).text.count("no second person checked this") == 2


def test_a_payment_names_the_account_that_was_in_force_on_its_day(office, books, order, old):
    invoice, today = books.invoice(order), office.company.today()
    new = books.bank_account(NEW, replaces=old)

    def paid_to(days, **fields):
        return books.pay(invoice, 1, paid_on=today - timedelta(days), **fields).bank_account

    assert [paid_to(0), paid_to(2), paid_to(40)] == [new, old, None]
    assert paid_to(2, bank_account=new.pk) == new
    with refused(problems={"/bank_account": "unknown"}):
        paid_to(40, bank_account=old.pk)


def test_what_was_paid_before_the_account_was_retired_can_be_recorded(
    office, books, visit, order, old
):
    invoice, today = books.invoice(order, bank_accounts=[OLD]), office.company.today()
    retire(office, old)
    form = visit(office.clerk).get(invoice).follow("while the account was in use").form()

    for days in (0, 40):
        assert form.send(amount="100", paid_on=today - timedelta(days)).status == 409
    form.send(amount="100", paid_on=today - timedelta(2))
    assert Payment.objects.get().bank_account == old


def test_the_bulk_action_shows_the_days_account_before_it_records_it(office, books, visit, old):
    first, second = (books.invoice(books.delivered()) for _each in range(2))
    new = books.bank_account(NEW, replaces=old)
    page = tick(visit(office.clerk), first, second)
    assert page.texts(".chosen span") == [f"Acme Supplies · USD 100.00 · to {new}"] * 2

    day = office.company.today() - timedelta(2)
    page = page.form().send({f"account-{second.pk}": new.pk}, paid_on=day)
    assert f"Acme Supplies · USD 100.00 · to {old}" in page.texts(".chosen span")
    assert not Payment.objects.exists()

    page.form().send()
    paid = Payment.objects.filter(paid_on=day).values_list("invoice", "bank_account")
    assert dict(paid) == {first.pk: old.pk, second.pk: new.pk}


def test_of_two_accounts_the_named_one_is_paid_everywhere(office, books, visit, order, old):
    named, clerk = books.bank_account(NEW), visit(office.clerk)
    by_form, in_bulk, by_api = (books.invoice(order, 1, bank_accounts=[NEW]) for _each in range(3))

    clerk.get(by_form).form_to("pay").send()
    tick(clerk, in_bulk).form().send()
    Api(office.key(office.clerk)).create("payments/", {"invoice": str(by_api.pk), "amount": 10})

    assert [each.bank_account for each in Payment.objects.all()] == [named] * 3
    assert books.pay(books.invoice(order, 1), Decimal(10)).bank_account is None


def test_evidence_follows_a_payment_to_its_account_and_its_people(office, books, visit, order, old):
    invoice = books.invoice(order, bank_accounts=[STRANGE])
    books.pay(books.accept(correct(office, invoice, order, bank_accounts=[OLD])), 100)

    _payment, account, bill, *_rest = (
        visit(office.auditor).get(invoice).follow("Evidence").texts("main section")
    )

    assert account.startswith(f"Bank account {old}")
    assert f"Proposed by {office.clerk.name}" in account
    assert f"Confirmed by {office.second_clerk.name}" in account
    assert f"Entered by {office.clerk.name}" in bill
    assert f"Account on the invoice {old} Account named before a correction NL91" in bill
    assert Api(office.key(office.auditor)).get(invoice_url(invoice, "evidence/")).status_code == 200
