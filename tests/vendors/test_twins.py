"""One business that was entered twice."""

from importlib import import_module

import pytest
from django.apps import apps

from foundation.parties.likeness import keys_of
from tests.support.spreadsheets import run_import
from vendors.models import BankAccount, Vendor, VendorKey
from vendors.services import save_vendor
from vendors.services.banking import propose_bank_account, retire_bank_account
from vendors.twins import twins_of, twins_with_reasons

IBAN = "DE89370400440532013000"


def twin_codes(code):
    return [each.code for each in twins_of(Vendor.objects.get(code=code))]


def propose(office, vendor, number=IBAN, **fields):
    account = BankAccount(vendor=vendor, number=number, **fields)
    return propose_bank_account(account, actor=office.clerk)


@pytest.mark.parametrize(
    "names",
    [
        ("Müller GmbH", "Mueller", "MULLER GmbH & Co. KG", "Müller G.m.b.H."),
        ("Weiß & Söhne", "Weiss und Soehne AG"),
        ("The Acme Company, Inc.", "ACME Ltd", "Acme"),
        ("Société Générale S.A.", "Societe Generale S. A."),
        ("Bjørn Ågård A/S", "Bjoern Aagaard"),
        ("O'Brien Tool-Works", "OBrien Toolworks Pty Ltd"),
    ],
)
def test_a_name_is_known_in_its_spellings(names):
    assert len(keys_of(names, [])) == 1


def test_other_names_stay_apart():
    names = ["Müller Bau", "Müller", "Miller", "AG", "SA", "Болт", "कमल", "कोमल", "V1", "V2"]
    assert len(keys_of(names, [])) == len(names)


def test_a_tax_id_is_known_however_it_is_written(office):
    office.add_vendor("A", tax_id="DE136695976")
    office.add_vendor("B", tax_id="de 136.695-976")
    office.add_vendor("C", tax_id="39-000001", other_tax_ids=["136/695/976"])
    office.add_vendor("D", peppol_id="9930:DE136695976")
    office.add_vendor("ELSEWHERE", tax_id="EE136695976")
    office.add_vendor("NONE-1", tax_id="000000000")
    office.add_vendor("NONE-2", tax_id="000000000")

    assert twin_codes("A") == ["B", "C", "D"]
    assert twin_codes("NONE-1") == []


def test_twins_by_account_and_name_take_two_queries(office, django_assert_num_queries):
    first, second = office.add_vendor("A", name="Müller"), office.add_vendor("B", name="Mueller")
    propose(office, first)
    propose(office, second, bank_code="COBADEFF")
    rejected = propose(office, office.add_vendor("C"))
    retire_bank_account(rejected.pk, actor=office.clerk, reason="A slip")
    propose(office, first, "12345678", bank_code="COBADEFF")
    propose(office, office.add_vendor("D"), "12345678", bank_code="DEUTDEFF")

    with django_assert_num_queries(2):
        twins = [(each.vendor, each.reason) for each in twins_with_reasons(first)]
    assert twins == [(second, "the same bank account and a similar name")]


def test_a_corrected_vendor_is_no_longer_a_twin(office):
    office.add_vendor("A", tax_id="DE136695976")
    other = office.add_vendor("B", tax_id="DE136695976")
    other.tax_id = "DE123456788"
    save_vendor(other, actor=office.buyer)
    assert twin_codes("A") == []


def test_the_migration_finds_twins_among_stored_vendors(office):
    office.add_vendor("A", name="Müller")
    office.add_vendor("B", legal_name="Mueller AG")
    VendorKey.objects.all().delete()

    import_module("vendors.migrations.0006_keys_of_stored_vendors").fill(apps, None)
    assert twin_codes("A") == ["B"]


def test_an_import_remarks_on_twins(office):
    office.add_vendor("A", name="Müller GmbH")
    office.add_vendor("E")
    file = "code,name,tax id\nB,Mueller,\nC,Cedar,GB999000222\nD,Joinery,999 0002 22\nE,CEDAR,\n"

    remarks = " ".join(each.message for each in run_import("vendors", file, office.buyer).remarks)

    assert "Mueller (B) is named like Müller GmbH (A)" in remarks
    assert "Joinery (D) has the tax ID of Cedar (C)" in remarks
    assert (twin_codes("A"), twin_codes("C")) == (["B"], ["D", "E"])


def test_a_vendor_that_an_import_of_orders_creates_is_found_as_a_twin(office):
    office.add_vendor("A", name="Müller GmbH")
    file = "number,vendor,description,quantity,price\nP-1,Mueller,Bolt,1,2\n"

    report = run_import("orders", file, office.buyer, create_vendors=True)

    assert any("is named like Müller GmbH (A)" in each.message for each in report.remarks)
    assert twin_codes("A") == ["MUELLER"]
