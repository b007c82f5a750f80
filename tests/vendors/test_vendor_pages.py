"""Pages ask before they make a twin."""

import pytest

from invoices.services.intake import take_in
from invoices.services.new_vendor import add_vendor_of
from tests.support.books import codes, current
from tests.support.einvoices import ACME_VAT, ubl, upload
from tests.support.office import refused
from vendors.models import BankAccount, Vendor

pytestmark = pytest.mark.usefixtures("verified_afterwards")

IBAN = "DE89370400440532013000"


@pytest.fixture
def buyer(office, visit):
    return visit(office.buyer)


def test_the_form_asks_once_about_a_like_name_and_a_known_tax_id(office, buyer):
    office.add_vendor("M", name="Müller GmbH")
    office.add_vendor("T", tax_id="DE136695976")

    asked = buyer.get("/vendors/new/").form().send(code="N", name="Mueller", tax_id="136 695 976")
    assert "There is a vendor with a similar name already: Müller GmbH (M)." in asked.text
    assert "There is a vendor with the same tax ID already: T (T)." in asked.text
    assert Vendor.objects.count() == 2

    saved = asked.form().send()
    assert "Müller GmbH (M) has a similar name." in saved.text
    assert saved.follow("Edit").form().send(phone="555 0100").path == saved.path


def test_the_quick_form_asks_too(office, buyer):
    office.add_vendor("M", name="Müller GmbH")

    asked = buyer.get("/vendors/quick/").form("form").send(name="Mueller")
    assert (asked.status, Vendor.objects.count()) == (400, 1)
    assert asked.form("form").send().response.json()["results"][0]["value"] == "MUELLER"


def test_proposing_and_confirming_tell_of_another_vendors_account(office, books, buyer, visit):
    books.bank_account(IBAN)
    other = office.add_vendor("OTHER")
    warning = "There is a vendor with the same bank account already: Acme Supplies (ACME)."

    asked = buyer.get(other).follow("Propose an account").form().send(number=IBAN.lower())
    assert warning in asked.text and BankAccount.objects.count() == 1

    asked.form().send()
    assert warning in visit(office.clerk).get(other).follow("Check and confirm").text


def test_a_vendor_that_is_added_from_an_invoice_becomes_its_vendor_once(office, buyer):
    invoice = take_in(upload(ubl()), actor=office.clerk)
    first, second = (buyer.get(invoice).follow("Add the vendor").form() for _tab in range(2))

    first.send()
    again = second.send(code="ANOTHER")

    assert current(invoice).vendor == Vendor.objects.get()
    assert "unknown_vendor" not in codes(invoice) and current(invoice).is_held
    assert "has its vendor already" in " ".join(again.texts("body"))
    with refused("vendor_known"):
        add_vendor_of(invoice.pk, Vendor(code="THIRD", name="Third"), actor=office.buyer)


def test_another_invoice_of_that_supplier_asks_before_it_doubles_the_vendor(office, buyer):
    invoices = [take_in(upload(ubl(number=number)), actor=office.clerk) for number in "AB"]

    pages = [buyer.get(each).follow("Add the vendor").form().send() for each in invoices]

    assert "There is a vendor with the same tax ID already" in pages[1].text
    assert Vendor.objects.get().tax_id == ACME_VAT
