"""Two vendors become one."""

from datetime import date
from decimal import Decimal
from functools import partial

import pytest
from django.apps import apps

from foundation.audit.services import logged
from foundation.parties.tolerances import TOLERANCE_FIELDS, strictest_settings
from inventory.models import VendorPrice
from invoices.models import Invoice
from procurement.queries.approvals import latest_approval
from procurement.queries.orders import search_orders
from procurement.services.submission import submit_order
from tests.support.api import Api, ok, problems, refusal, url
from tests.support.books import assert_verified, codes, current
from tests.support.office import SYSTEM, events, fresh, line, refused, run_jobs
from tests.support.races import committed, race
from tests.support.spreadsheets import run_import
from vendors.merging import followers
from vendors.models import Contact, Vendor, VendorAddress
from vendors.services import delete_vendor, save_vendor
from vendors.services.merging import OWN_LINKS, merge_vendor
from vendors.twins import twins_of

verified = pytest.mark.usefixtures("verified_afterwards")


def stored(vendor):
    return Vendor.objects.get(pk=vendor.pk)


def merge(office, old, into=None, by=None):
    return merge_vendor(old.pk, into=(into or office.vendor).pk, actor=by or office.buyer)


def edit(vendor, addresses=None, contacts=None, **fields):
    vendor = stored(vendor)
    for name, value in fields.items():
        setattr(vendor, name, value)
    save_vendor(vendor, actor=SYSTEM, addresses=addresses, contacts=contacts)


def address(code, street):
    return VendorAddress(code=code, line1=street, city="Springfield", country="US")


def test_every_link_to_a_vendor_follows_a_merge():
    links = {
        f"{model._meta.label}.{field.name}"
        for model in apps.get_models(include_auto_created=True)
        for field in model._meta.concrete_fields
        if field.related_model is Vendor
    }
    assert links == {*OWN_LINKS, *(link for each in followers() for link in each.links)}


@verified
def test_documents_follow_and_what_was_issued_stays_as_printed(office, books, twin):
    order = office.submitted(line(10), vendor="TWIN")
    books.receive(order)
    invoice = books.invoice(order)
    books.pay(invoice, 40)
    rule = office.rule(500, vendor=twin)
    waiting = office.submitted(line(100), vendor="TWIN")

    merge(office, twin)
    run_jobs()

    rule.refresh_from_db()
    assert {each.vendor for each in (fresh(order), current(invoice), rule)} == {office.vendor}
    assert (fresh(order).supplier, current(invoice).outstanding) == (order.supplier, 60)
    assert "merged_its_vendor" in set(events(order)) & set(events(invoice))
    assert search_orders(type(order).objects.all(), "Supplies").count() == 2
    assert latest_approval(waiting).state == "pending"
    assert office.submitted(line(100)).status == "pending_approval"

    for link in (link for each in followers() for link in each.links):
        label, _dot, name = link.rpartition(".")
        assert not apps.get_model(label).objects.filter(**{name: twin}).exists()


@verified
def test_prices_contacts_addresses_and_ids_follow(office, twin):
    bolt, nut = office.sku("BOLT"), office.sku("NUT")
    office.price(bolt, 1), office.price(bolt, 2, vendor=twin), office.price(nut, 3, vendor=twin)
    edit(office.vendor, [address("MAIN", "1 High St")], [Contact(name="Ann")], tax_id="39-000001")
    edit(
        twin,
        [address("MAIN", "2 Low St"), address("HQ", "1 High St")],
        [Contact(name="Ann"), Contact(name="Bob")],
        tax_id="39000001",
        other_tax_ids=["DE136695976"],
        peppol_id="9930:DE136695976",
        payment_terms="Net 30",
    )
    draft = office.draft(vendor="TWIN")

    merge(office, twin)

    kept = stored(office.vendor)
    assert list(VendorPrice.objects.values_list("vendor", "price")) == [(kept.pk, 1), (kept.pk, 3)]
    assert [each.name for each in kept.contacts.all()] == ["Ann", "Bob"]
    assert [each.code for each in kept.addresses.all()] == ["MAIN", "MAIN-2", "HQ"]
    assert (kept.tax_ids, stored(twin).tax_ids) == (("39-000001", "DE136695976"), ())
    assert (kept.peppol_id, kept.payment_days) == ("9930:DE136695976", 30)
    assert kept.email == "orders@acme.example"
    assert submit_order(draft.pk, actor=office.buyer).supplier.address.line1 == "2 Low St"


@verified
def test_an_invoice_that_was_held_for_naming_the_twin_is_released(office, books, twin):
    invoice = books.invoice(books.delivered(), vendor="TWIN")
    assert codes(invoice) == ["vendor"]

    merge(office, twin)
    run_jobs()
    assert current(invoice).match_status == "matched"


@verified
def test_an_invoice_that_is_on_both_has_to_be_voided_first(office, books, twin):
    day = {"issue_date": date(2026, 3, 2)}
    books.invoice(books.delivered(), number="RE-5555", **day)
    second = books.invoice(office.submitted(vendor="TWIN"), 1, number="re 5555", **day)

    with refused("cannot_merge") as caught:
        merge(office, twin)
    assert "Invoice re 5555 of 2026 is entered on both vendors" in caught.value.message

    books.void(second)
    merge(office, twin)
    assert Invoice.objects.filter(vendor=office.vendor).count() == 2


@verified
def test_other_companies_documents_move_without_being_shown(office, books, twin, visit):
    outsider = office.user("outsider", "buyer", companies=[office.add_company("OTHER")])
    books.invoice(books.delivered(), number="SECRET-1")
    order = office.submitted(vendor="TWIN")
    second = books.invoice(order, 1, number="SECRET-1")

    with refused("cannot_merge") as caught:
        merge(office, twin, by=outsider)
    assert "SECRET" not in caught.value.message

    books.void(second)
    page = visit(outsider).get(f"/vendors/{twin.pk}/merge/", into="ACME")
    assert "1 order" not in page.text and "1 invoice" not in page.text
    page.form().send()
    assert fresh(order).vendor == current(second).vendor == office.vendor


@verified
def test_a_merged_vendor_is_not_revived(office, twin, visit):
    merge(office, twin)

    with refused("vendor_merged"):
        edit(twin, is_active=True)
    with refused("vendor_merged"):
        delete_vendor(twin.pk, actor=office.buyer)
    with refused("in_use"):
        delete_vendor(office.vendor.pk, actor=office.buyer)
    with refused("vendor_merged"):
        merge(office, twin)
    with refused(problems={"/into": "same_vendor"}):
        merge(office, office.vendor, into=twin)
    with refused(problems={"/code": "duplicate_code"}):
        office.add_vendor("twin")

    report = run_import("vendors", "code,name,active\nTWIN,Back,yes\n", office.buyer)
    assert any("was merged into ACME" in each.message for each in report.remarks)
    assert list(Vendor.objects.filter(is_active=True).values_list("name")) == [("Acme Supplies",)]

    buyer = visit(office.buyer)
    assert "This vendor was merged into Acme Supplies (ACME)" in buyer.get(twin).text
    assert buyer.get(f"/vendors/{twin.pk}/edit/").status == 409


@verified
def test_the_first_code_and_name_survive_a_chain_of_merges(office, twin, visit):
    last = office.add_vendor("LAST")
    merge(office, twin)
    merge(office, office.vendor, into=last)
    assert stored(twin).merged_into == last

    office.sku("BOLT")
    run_import("prices", "vendor code,sku,price\ntwin,BOLT,2\n", office.buyer)
    run_import("orders", "number,vendor,description,amount\nP-1,Acme Twin,Bolt,2\n", office.buyer)
    assert (last.prices.count(), last.purchaseorder_set.count()) == (1, 1)

    api = Api(office.key(office.buyer))
    assert [each["code"] for each in api.rows("vendors/?code=twin")] == ["LAST"]
    assert len(api.rows("vendor-prices/?vendor=TWIN")) == 1
    suggested = visit(office.buyer).get("/vendors/suggest/", q="twin").response.json()["results"]
    assert [each["value"] for each in suggested] == ["LAST"]
    assert twins_of(office.add_vendor("AGAIN", name="Acme Twin Inc.")) == [last]


@verified
def test_merging_through_the_api(office, twin):
    api, path = Api(office.key(office.buyer)), url(twin, "merge/", route="vendors")
    assert refusal(Api(office.key(office.clerk)).post(path, {"into": "ACME"}))[0] == 403
    assert problems(api.post(path, {})) == {"/into": "required"}
    assert problems(api.post(path, {"into": "NOBODY"})) == {"/into": "unknown"}
    assert refusal(api.post(path, {"into": "ACME"}, if_match='"7"'))[0] == 412

    answer = ok(api.post(path, {"into": "acme"}))
    assert (answer["code"], answer["merged_into"], answer["is_active"]) == ("TWIN", "ACME", False)

    other = url(office.add_vendor("OTHER"), "merge/", route="vendors")
    assert ok(api.post(other, {"into": str(twin.pk)}))["merged_into"] == "ACME"


@verified
def test_merging_from_the_vendors_page(office, visit):
    office.submitted()
    kept = office.add_vendor("KEPT", name="ACME Supplies, Inc.")

    page = visit(office.buyer).get(office.vendor).follow("Merge them")
    assert "1 order moves." in page.text
    form = page.form()

    assert form.send().path == form.send().path == kept.get_absolute_url()
    assert events(kept) == ["created", "absorbed"]


@verified
def test_an_archived_vendor_does_not_take_in_an_active_one(office, twin):
    edit(office.vendor, is_active=False)
    with refused(problems={"/into": "archived"}):
        merge(office, twin)


@verified
def test_an_order_that_crossed_the_merge_follows_afterwards(office, twin):
    order = fresh(office.draft())
    merge(office, twin)
    with logged(order, "changed", author=SYSTEM):
        order.vendor = twin

    run_jobs()
    assert fresh(order).vendor == office.vendor


@verified
def test_a_merge_does_not_release_an_invoice_by_a_looser_tolerance(office, books, twin):
    edit(office.vendor, price_tolerance_percent=Decimal(20))
    order = office.submitted(line(10), vendor="TWIN")
    books.receive(order)
    invoice = books.invoice(order, 10, "11.00")

    merge(office, twin)
    run_jobs()
    assert codes(invoice) == ["price"]


@pytest.mark.parametrize(
    ("companies", "kept", "old", "expected"),
    [
        ([(None, None)], (5, None), (2, None), (2, None)),
        ([(None, None)], (5, None), (None, 100), (5, 100)),
        ([(None, None)], (None, 100), (None, None), (None, None)),
        ([(3, None)], (None, None), (5, None), (None, None)),
        ([(3, None)], (None, None), (1, None), (1, None)),
        ([(3, None), (10, 50)], (5, None), (None, None), (3, 50)),
        ([(None, None), (10, None)], (5, None), (None, None), (0, 0)),
    ],
)
def test_the_stricter_price_tolerance_as_percent_and_amount(companies, kept, old, expected):
    names = TOLERANCE_FIELDS[1:3]
    kept, old, *companies = (
        Vendor(**dict(zip(names, each, strict=True))) for each in (kept, old, *companies)
    )
    settings = strictest_settings(kept, old, companies)
    assert tuple(settings[name] for name in names) == expected


@committed
def test_two_vendors_that_are_merged_into_each_other_at_once_leave_one(office, books, twin):
    order, _people = books.delivered(), (office.buyer, office.clerk)
    outcome = race(
        partial(merge, office, twin),
        partial(merge, office, office.vendor, into=twin),
        partial(books.invoice, order),
    )

    assert len(outcome.refusals) == 1
    assert Invoice.objects.get().vendor == fresh(order).vendor == Vendor.objects.get(is_active=True)
    assert_verified()
