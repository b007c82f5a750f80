"""Vendors, SKUs and prices."""

from decimal import Decimal

import pytest
from django.core.management import call_command

from foundation.audit.queries import history_of
from foundation.errors import Forbidden
from inventory.models import Sku, VendorPrice
from tests.support.spreadsheets import bad_cells, run_import
from vendors.models import Vendor

VENDORS = (
    "Supplier No;Supplier Name;E-mail;VAT No;Currency;Street;Town;Postcode;Country;Contact\n"
    "007;Müller GmbH;a@m.example, b@m.example;DE136695976;eur;Ring 1;Jena;07743;Deutschland;Sales\n"
    ";Total Tools\n"
)


def test_a_list_of_vendors(office):
    assert run_import("vendors", VENDORS, office.buyer).counts["vendors"] == 2

    vendor = Vendor.objects.get(code="007")
    assert (vendor.currency, vendor.country) == ("EUR", "DE")
    assert vendor.order_recipients == ["a@m.example", "b@m.example"]
    assert (vendor.default_address().postal_code, vendor.contacts.get().name) == ("07743", "Sales")
    assert Vendor.objects.get(code="TOTAL-TOOLS").name == "Total Tools"
    call_command("verify")


def test_the_same_vendors_again_change_nothing(office):
    run_import("vendors", VENDORS, office.buyer)
    report = run_import("vendors", VENDORS, office.buyer)

    assert report.counts == {"rows": 2, "vendors": 0, "unchanged": 2}
    assert {vendor.audit_length for vendor in Vendor.objects.all()} == {1}


def test_a_row_changes_a_vendor_and_an_empty_cell_does_not(office):
    run_import("vendors", VENDORS, office.buyer)
    run_import("vendors", "code,name,email,street\n007,,new@m.example,Ring 2\n", office.buyer)

    vendor = Vendor.objects.get(code="007")
    assert (vendor.name, vendor.version, vendor.addresses.get().line1) == (
        "Müller GmbH",
        2,
        "Ring 2",
    )
    change = history_of(vendor).last().change
    assert (change.before["email"], change.after["email"]) == ("a@m.example", "new@m.example")
    call_command("verify")


def test_bad_vendors_are_all_listed(office):
    file = (
        "code,name,email,currency,country,tax code\n"
        "A,Fine,,,Norway,\n"
        "B,Bad,nobody,Taler,Atlantis,NONE\n"
        "a,Again,,,,\n"
        "C,,c@c.example,,,\n"
    )
    assert bad_cells("vendors", file, office.buyer) == {
        "C3": "invalid",
        "D3": "unknown_currency",
        "E3": "unknown_country",
        "F3": "unknown",
        "A4": "conflicting_rows",
        "B5": "required",
    }
    assert not Vendor.objects.exists()


def test_skus_bring_their_units(office):
    office.unit("each")
    file = "Item No,Description,UOM\n0042,Bolt M8,EACH\n0043,Rope,fathom\n0044,Cord,Fathom\n"
    assert run_import("skus", file, office.buyer).counts == {"rows": 3, "skus": 3, "units": 1}

    assert list(Sku.objects.values_list("code", "name", "unit__code")) == [
        ("0042", "Bolt M8", "each"),
        ("0043", "Rope", "fathom"),
        ("0044", "Cord", "fathom"),
    ]
    assert run_import("skus", file, office.buyer).counts["unchanged"] == 3
    call_command("verify")


def test_a_new_price_list_replaces_the_prices(office):
    office.price(office.sku("BOLT"), "1.00")
    office.sku("NUT")
    file = "SKU,Price,Unit,Pack size\nbolt,0.0043,,\nNUT,18.00,box,24\n"
    report = run_import("prices", file, office.buyer, vendor="ACME")

    assert report.counts == {"rows": 2, "prices": 1, "changed": 1, "units": 1}
    prices = VendorPrice.objects.values_list("sku__code", "price", "pack_size", "currency")
    assert set(prices) == {("BOLT", Decimal("0.0043"), 1, "USD"), ("NUT", 18, 24, "USD")}
    call_command("verify")


def test_bad_prices_are_all_listed(office):
    assert office.sku("BOLT") and office.sku("NUT") and office.vendor
    file = "sku,vendor,price,unit,pack size\nGONE,ACME,1,,\nBOLT,ACME,-1,each,24\nNUT,Who,1,,\n"
    assert bad_cells("prices", file, office.buyer) == {
        "A2": "unknown",
        "C3": "negative",
        "D3": "not_a_pack",
        "B4": "unknown",
    }


@pytest.mark.parametrize("kind", ["vendors", "skus", "prices"])
def test_a_requester_imports_no_master_data(office, kind):
    with pytest.raises(Forbidden):
        run_import(kind, "code,name\nA,B\n", office.requester)
