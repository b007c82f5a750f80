"""Payments, credits and the accounts that are paid to."""

from datetime import date
from decimal import Decimal
from uuid import uuid4

import pytest

from tests.support.api import invoice_url, ok, problems, refusal, url
from tests.support.office import line

IBAN, NEW_IBAN = "DE89 3704 0044 0532 0130 00", "GB82WEST12345698765432"


@pytest.fixture
def order(office, books):
    terms = {"payment_days": 30, "early_discount_percent": Decimal(2), "early_discount_days": 10}
    order = office.submitted(line(10), **terms)
    books.receive(order)
    return order


@pytest.fixture
def invoice(books, order):
    return books.invoice(order, issue_date=date(2026, 3, 2))


def paying(invoice, amount, **fields):
    return {"invoice": str(invoice.pk), "amount": amount, **fields}


def balance(api, invoice):
    answer = api.read(invoice_url(invoice))
    assert answer.items() >= api.rows("invoices/?kind=invoice")[0].items()
    return answer["outstanding"], answer["withheld"], answer["payable"]


def test_an_early_payment_takes_its_discount_and_can_be_reversed(clerk, invoice):
    terms = clerk.read(invoice_url(invoice))
    assert (terms["due_date"], terms["discount_until"]) == ("2026-04-01", "2026-03-12")

    body = paying(invoice, 98, discount=terms["early_discount"], paid_on="2026-03-12")
    payment = clerk.create("payments/", body)
    assert balance(clerk, invoice) == ("0.00", "0.00", "0.00")
    undone = ok(clerk.post(url(payment, "reverse/", "payments"), {"reason": "It bounced"}))

    assert balance(clerk, invoice) == ("100.00", "0.00", "100.00")
    assert clerk.rows(f"payments/?invoice={invoice.pk}&is_reversed=true") == [undone]


def test_returned_goods_are_withheld_until_their_credit_is_applied(books, clerk, order, invoice):
    books.send_back(order, 3)
    assert balance(clerk, invoice) == ("100.00", "30.00", "70.00")
    assert clerk.read(url(order))["credit_due"] == "30.00"
    assert refusal(clerk.post("payments/", paying(invoice, 100))) == (409, "payment_withheld")

    body = {"order": str(order.pk), "number": "CN-1", "issue_date": "2026-03-05"}
    note = clerk.create("invoices/", {**body, "kind": "credit_note"})
    assert clerk.rows("invoices/?show=unused_credits")[0]["id"] == note["id"]
    clerk.create("payments/", paying(invoice, 30, credit_note=note["id"]))

    assert balance(clerk, invoice) == ("70.00", "0.00", "70.00")


def test_a_repeated_payment_counts_once_and_a_wrong_one_not_at_all(clerk, invoice):
    for _try in (1, 2):
        clerk.create("payments/", paying(invoice, 60), idempotency_key="run-7")
    response = clerk.post("payments/", paying(invoice, 60))

    assert refusal(response) == (409, "overpayment")
    assert "20.00 too much" in response.json()["detail"]
    assert problems(clerk.post("payments/", {})) == {"/invoice": "required", "/amount": "required"}
    assert problems(
        clerk.post("payments/", paying(invoice, 0, paid_on="", credit_note=str(uuid4())))
    ) == {
        "/paid_on": "invalid",
        "/amount": "not_positive",
        "/credit_note": "unknown",
    }
    assert balance(clerk, invoice) == ("40.00", "0.00", "40.00")


def test_a_new_account_is_paid_to_once_a_second_person_confirms_it(clerk, second_clerk, invoice):
    def confirm(api, account):
        return api.post(url(account, "confirm/", "bank-accounts"))

    old = clerk.create("bank-accounts/", {"vendor": "acme", "number": IBAN})
    ok(confirm(second_clerk, old))
    new = clerk.create(
        "bank-accounts/", {"vendor": "ACME", "number": NEW_IBAN, "replaces": old["id"]}
    )
    assert refusal(confirm(clerk, new)) == (403, "own_document")
    assert clerk.create("payments/", paying(invoice, 1))["bank_account"] == old["id"]

    ok(confirm(second_clerk, new))

    assert clerk.create("payments/", paying(invoice, 1))["bank_account"] == new["id"]
    ok(clerk.post(url(new, "retire/", "bank-accounts"), {"reason": "Closed"}))
    assert len(clerk.rows("bank-accounts/?vendor=ACME&state=retired")) == 2


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"number": IBAN.replace("89", "88"), "holder": []}, {"/number", "/holder"}),
        ({"number": None}, {"/number", "/bank_code"}),
        ({"vendor": None}, {"/vendor"}),
        ({"vendor": "NOBODY"}, {"/vendor"}),
        ({"replaces": str(uuid4())}, {"/replaces"}),
    ],
)
def test_a_bad_account_is_refused(office, clerk, fields, expected):
    body = {"vendor": office.vendor.code, "number": IBAN, **fields}

    assert problems(clerk.post("bank-accounts/", body)).keys() == expected
    assert clerk.rows("bank-accounts/") == []
