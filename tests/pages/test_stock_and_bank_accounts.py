from decimal import Decimal

import pytest

from inventory.models import Warehouse
from inventory.services import save_warehouse
from tests.support.office import SYSTEM

IBAN, NEW_IBAN = "DE89 3704 0044 0532 0130 00", "GB82 WEST 1234 5698 7654 32"


def test_stock_is_shown_by_warehouse_in_the_skus_own_unit(office, books, visit):
    save_warehouse(Warehouse(code="MAIN", name="Main store"), actor=SYSTEM)
    sku = office.sku("TAPE")
    order = books.order(10, sku="TAPE", unit="box", pack_size=Decimal(12))
    receipt = books.receive(order, 4, warehouse="MAIN")

    page = visit(office.buyer).get(sku)
    assert page.texts("#stock tbody tr") == ["Main store 48 0", "No warehouse 0 72", "Total 48 72"]
    assert page.texts("#movements td.number") == ["+48"]
    assert page.follow(receipt.number).path == receipt.get_absolute_url()


def test_prices_paid_come_from_invoices_that_count_for_those_who_may_see_them(office, books, visit):
    sku = office.sku("TAPE")
    for price, invoiced in [("24", "24"), ("36", "30"), ("48", "99")]:
        order = books.order(1, price, sku="TAPE", unit="box", pack_size=Decimal(12))
        books.receive(order), books.invoice(order, 1, invoiced)

    def prices(actor):
        return visit(actor).get(sku).texts("#prices-paid td:last-child")

    assert prices(office.clerk) == ["USD 2.50 +25%", "USD 2.00"]
    assert prices(office.receiver) == ["USD 4.00 +33.3%", "USD 3.00 +50%", "USD 2.00"]


@pytest.fixture
def vendor_page(office, visit):
    return lambda actor: visit(actor).get(office.vendor)


def states(office):
    return [account.state for account in office.vendor.bank_accounts.all()]


def test_an_account_is_proposed_confirmed_replaced_and_retired(office, vendor_page, visit):
    page = vendor_page(office.clerk).follow("Propose an account").form().send(number=IBAN)
    assert "someone else confirms it" in page.text and "Check and confirm" not in page.text
    assert "Bank accounts to confirm 1" not in visit(office.clerk).get("/").texts("h2")
    assert "Bank accounts to confirm 1" in visit(office.second_clerk).get("/").texts("h2")

    vendor_page(office.second_clerk).follow("Check and confirm").form().send(comment="Phoned")
    vendor_page(office.buyer).follow("Replace").form().send(number=NEW_IBAN)
    assert states(office) == ["active", "proposed"]

    page = vendor_page(office.clerk).follow("Check and confirm")
    assert IBAN in page.text and NEW_IBAN in page.text
    page = page.form().send()
    assert states(office) == ["retired", "active"]

    page.follow("Retire").form().send(reason="Closed by the bank")
    assert states(office) == ["retired", "retired"]


def test_a_proposal_is_rejected_with_a_reason(office, vendor_page):
    vendor_page(office.buyer).follow("Propose an account").form().send(number=IBAN)
    form = vendor_page(office.clerk).follow("Reject").form()

    assert form.send().status == 400
    assert "rejected the bank account ending in 3000" in form.send(reason="Not theirs").text
    assert states(office) == ["rejected"]


def test_a_mistyped_iban_is_kept_and_pointed_at(office, vendor_page):
    page = (
        vendor_page(office.buyer).follow("Propose an account").form().send(number=IBAN[:-1] + "1")
    )

    assert page.texts("#id_number_error") and page.form()["number"].endswith("01")
    assert states(office) == []


def test_a_receiver_does_not_see_account_numbers(office, vendor_page):
    vendor_page(office.buyer).follow("Propose an account").form().send(number=IBAN)
    assert "3704" not in vendor_page(office.receiver).text


def test_only_an_admin_sets_tolerances_and_a_buyers_edit_keeps_them(office, vendor_page):
    vendor_page(office.admin).follow("Edit").form().send(price_tolerance_percent="2")

    page = vendor_page(office.buyer).follow("Edit")
    assert "Tolerances" not in page.text
    page.form().send(phone="555 0100", price_tolerance_percent="50")

    office.vendor.refresh_from_db()
    assert (office.vendor.phone, office.vendor.price_tolerance_percent) == ("555 0100", 2)
