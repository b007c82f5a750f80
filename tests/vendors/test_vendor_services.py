from functools import partial

import pytest
from pypdf import PdfReader

from foundation.audit.queries import history_of
from procurement.queries.documents import order_pdf
from procurement.services.submission import submit_order
from tests.support.office import events, fresh, refused
from tests.support.races import committed, race
from vendors.models import Contact, Vendor, VendorAddress
from vendors.queries import search_vendors
from vendors.services import delete_vendor, save_vendor


def address(code, **fields):
    defaults = {"line1": "1 Main St", "city": "Springfield", "country": "US"}
    return VendorAddress(code=code, **{**defaults, **fields})


def test_every_problem_is_named_and_nothing_is_stored(office):
    office.add_vendor("ACME")
    vendor = Vendor(code="acme", currency="EURO", tax_id="n/a", order_emails=["nobody"])
    problems = {
        "/code": "duplicate_code",
        "/name": "required",
        "/currency": "unknown_currency",
        "/tax_id": "invalid_tax_id",
        "/order_emails": "invalid",
        "/addresses/0/country": "unknown_country",
        "/addresses/1/code": "duplicate",
        "/contacts/0/name": "required",
    }
    with refused(problems=problems):
        addresses = [address("HQ", country="UK"), address("hq")]
        save_vendor(vendor, actor=office.buyer, addresses=addresses, contacts=[Contact()])
    assert (Vendor.objects.count(), VendorAddress.objects.count()) == (1, 0)


def test_a_stale_edit_is_refused(office):
    mine, theirs = office.vendor, Vendor.objects.get()
    save_vendor(theirs, actor=office.buyer, addresses=[address("HQ")])
    with refused("stale_version"):
        save_vendor(mine, actor=office.buyer)


def test_the_trail_has_real_changes_only(office):
    vendor = office.add_vendor("ACME", addresses=[address("HQ")])
    save_vendor(vendor, actor=office.buyer, addresses=[address("HQ")])
    vendor.phone = "555 0100"
    save_vendor(vendor, actor=office.buyer)

    assert (events(vendor), vendor.addresses.count()) == (["created", "changed"], 1)
    assert history_of(vendor).last().change.after == {"phone": "555 0100"}


def test_a_vendor_with_orders_is_archived_rather_than_deleted(office):
    placed, draft, vendor = office.submitted(), office.draft(), office.vendor
    with refused("in_use") as caught:
        delete_vendor(vendor.pk, actor=office.buyer)
    assert "Archive it instead" in caught.value.message

    vendor.is_active, vendor.name = False, "Gone"
    save_vendor(vendor, actor=office.buyer)
    assert events(vendor) == ["created", "changed"]
    assert fresh(placed).supplier.name == "Acme Supplies"
    assert "Acme Supplies" in PdfReader(order_pdf(fresh(placed))).pages[0].extract_text()
    with refused(problems={"/vendor": "archived"}):
        submit_order(draft.pk, actor=office.buyer)


def test_only_a_buyer_deletes_an_unused_vendor(office):
    with refused("missing_role"):
        delete_vendor(office.vendor.pk, actor=office.requester)
    delete_vendor(office.vendor.pk, actor=office.buyer)
    assert not Vendor.objects.exists()


@pytest.mark.parametrize(("tax_id", "warnings"), [("DE136695976", 0), ("DE136695977", 1)])
def test_a_failed_checksum_only_warns(office, tax_id, warnings):
    assert len(office.add_vendor("DE", country="DE", tax_id=tax_id).warnings) == warnings


def test_an_indian_tax_id_must_have_its_shape(office):
    with refused(problems={"/tax_id": "invalid_tax_id"}):
        office.add_vendor("IN", country="IN", tax_id="27AAPFU0939F1Z")


@pytest.mark.parametrize(("text", "found"), [("болт WORKS", 1), ("%", 0), ("works\x00", 1)])
def test_search_takes_words_as_they_are_typed(office, text, found):
    office.add_vendor("B", name="Болт Works")
    assert search_vendors(Vendor.objects.all(), text).count() == found


@committed
def test_a_code_goes_to_one_of_those_who_ask_for_it(office):
    outcome = race(*[partial(office.add_vendor, "NEW")] * 4)
    assert [each.problems[0].code for each in outcome.refusals] == ["duplicate_code"] * 3
