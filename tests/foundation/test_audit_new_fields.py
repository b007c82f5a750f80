"""An entry holds a part or an address whole, with only the fields that its version had."""

from contextlib import contextmanager
from unittest.mock import patch

import pytest

from foundation.audit import services
from foundation.audit.verification import audit_findings
from foundation.parties.values import Address
from foundation.records.snapshots import Change
from procurement.models import PurchaseOrder
from vendors.models import Contact, Vendor
from vendors.services import save_vendor


def without(name, value):
    if isinstance(value, list):
        return [without(name, item) for item in value]
    if isinstance(value, dict):
        return {key: without(name, item) for key, item in value.items() if key != name}
    return value


@contextmanager
def logged_before_there_was(name):
    next_entry = services.next_entry

    def older(*arguments, change, **options):
        change = change and Change(without(name, change.before), without(name, change.after))
        return next_entry(*arguments, change=change, **options)

    with patch.object(services, "next_entry", older):
        yield


@pytest.fixture
def older_vendor(office):
    with logged_before_there_was("role"):
        contact = Contact(name="Ann Lee", role="Sales")
        save_vendor(Vendor(code="OLD", name="Old"), actor=office.admin, contacts=[contact])


def test_a_column_that_a_part_has_gained_is_no_finding(older_vendor):
    assert list(audit_findings()) == []


def test_an_older_part_is_still_held_to_the_fields_that_it_had(older_vendor):
    Contact.objects.update(name="Someone else")

    (found,) = audit_findings()
    assert "Someone else" in found


def test_a_part_that_is_removed_is_still_found(older_vendor):
    Contact.objects.all().delete()

    (found,) = audit_findings()
    assert "contacts is []" in found


def test_a_field_that_addresses_have_gained_is_no_finding(office):
    with logged_before_there_was("line3"):
        office.draft(ship_to=Address(line1="1 Dock Road", city="Madison", country="US"))

    assert list(audit_findings()) == []


def test_an_attribute_that_is_slipped_in_is_not_taken_for_a_new_field(office):
    office.draft()
    PurchaseOrder.objects.update(custom_attributes={"project": "X"})

    (found,) = audit_findings()
    assert "custom_attributes" in found
