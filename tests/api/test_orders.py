from dataclasses import fields
from decimal import Decimal

import pytest

from organization.models import CompanyAddress
from procurement.inputs import AllocationInput, LineInput, OrderInput
from procurement.models import PurchaseOrder
from tests.support.api import ok, problems, refusal, url
from tests.support.office import line
from vendors.models import VendorAddress

ORDERS = "purchase-orders/"


def address(**parts):
    names = "code name line1 line2 line3 city region postal_code country"
    return dict.fromkeys(names.split(), "") | {"line1": "1 Quay", "city": "Cork", **parts}


ALLOCATION = {
    "cost_center": "IT",
    "account_code": "6100",
    "percent": "25",
    "amount": None,
    "custom_attributes": {"project": "Apollo"},
}
LINE = {
    "sku": "BOLT",
    "item_code": "B-8",
    "part_number": "P-77",
    "description": "Болт М8",
    "note": "Zinc",
    "quantity": "12.5",
    "unit": "box",
    "pack_size": "24",
    "unit_price": "10.0043",
    "discount_percent": "5",
    "discount_amount": "1.00",
    "tax_code": "GST",
    "stated_tax": "17.00",
    "delivery_date": "2027-03-12",
    "warehouse": "MAIN",
    "matching": "three_way",
    "account_code": "6000",
    "expense_type": "Parts",
    "external_id": "L-1",
    "requested_by": "Stores",
    "custom_attributes": {"grade": "8.8"},
}
HEADER = {
    "company": "EU",
    "number": "A-1",
    "vendor": "ACME",
    "title": "Bolts",
    "description": "For the line",
    "kind": "services",
    "matching": "two_way",
    "requested_by": "Plant",
    "order_date": "2027-03-10",
    "delivery_date": "2027-03-11",
    "needed_by": "2027-03-15",
    "due_date": "2027-04-10",
    "expiry_date": "2027-06-01",
    "reference": "R-1",
    "external_id": "E-1",
    "origin": "erp",
    "cost_center": "IT",
    "ledger_code": "GL",
    "custom_form": "WORKS",
    "custom_attributes": {"site": "North"},
    "vendor_address": address(country="IE"),
    "vendor_reference": "Q-9",
    "vendor_account_number": "4711",
    "stated_tax_id": "12-3456789",
    "stated_provincial_tax_id": "PST-1234",
    "supplier_note": "Ring first",
    "terms_and_conditions": "Ours apply",
    "send_email": False,
    "sent_elsewhere": True,
    "supplier_emails": ["sales@acme.example"],
    "cc_emails": ["copy@example.com"],
    "payment_terms": "Net 30",
    "payment_days": 30,
    "payment_days_from": "end_of_month",
    "advance_percent": "30",
    "discount_terms": "2/10",
    "early_discount_percent": "2",
    "early_discount_days": 10,
    "bill_to": address(name="Accounts"),
    "ship_to": address(name="Dock 2"),
    "delivery_contact": "Gatehouse",
    "delivery_phone": "555",
    "delivery_instructions": "Back door",
    "shipping_method": "Road",
    "shipping_terms": "DAP",
    "currency": "GBP",
    "prices_include_tax": True,
    "tax_rounding": "document",
    "shipping_cost": "5.90",
    "shipping_tax_code": "GST",
    "stated_tax": "17.90",
}


@pytest.fixture
def full_order(office, admin):
    office.add_company("EU", "EUR")
    office.tax_code("GST", CGST=9, SGST=9)
    office.cost_center("IT")
    office.sku("BOLT")
    admin.create("custom-forms/", {"code": "WORKS", "name": "Works", "accepts_other_fields": True})
    admin.create("warehouses/", {"code": "MAIN", "name": "Main"})
    assert office.vendor.code == HEADER["vendor"]
    return admin.create(ORDERS, {**HEADER, "lines": [{**LINE, "allocations": [ALLOCATION]}]})


def test_every_business_field_is_written_and_read_back(admin, full_order):
    def names(kind):
        return {field.name for field in fields(kind)}

    assert names(OrderInput) == {*HEADER, "lines"}
    assert names(LineInput) == {*LINE, "id", "needed_quantity", "allocations"}
    assert names(AllocationInput) == {*ALLOCATION}

    order = admin.read(url(full_order))
    assert order == full_order
    assert order.items() >= HEADER.items()
    assert order["lines"][0].items() >= LINE.items()
    assert order["lines"][0]["allocations"][0].items() >= ALLOCATION.items()

    (listed,) = admin.rows(ORDERS)
    assert order.items() >= listed.items()
    only_when_read_alone = {"cautions", "budgets", "budget_warnings", "waiting_for"}
    assert order.keys() - listed.keys() == {"lines", "issuer", "supplier", *only_when_read_alone}


def test_an_order_sent_back_as_it_was_given_changes_nothing(office, admin, full_order):
    for order in (full_order, admin.read(url(office.draft()))):
        assert ok(admin.put(url(order), order)) == order


def test_read_only_fields_cannot_be_set(buyer, new_order):
    new_order["lines"][0]["net"] = "0.01"

    order = buyer.create(ORDERS, {**new_order, "status": "approved", "total": "0.01"})

    assert (order["status"], order["total"], order["lines"][0]["net"]) == (
        "draft",
        "20.00",
        "20.00",
    )


def test_json_numbers_are_exact_and_go_out_as_strings(office, buyer):
    office.tax_code("VAT", VAT=19)
    office.exchange_rate("TND", "0.32")
    body = b"""{"currency": "TND", "lines": [
        {"quantity": 7, "unit_price": 1.235, "tax_code": "vat"},
        {"quantity": 0, "unit_price": 99999999999999.9999999999}]}"""

    order = buyer.create(ORDERS, body)

    assert (order["subtotal"], order["tax"], order["total"]) == ("8.645", "1.643", "10.288")
    assert (order["base_total"], order["base_currency"]) == ("3.29", "USD")
    assert order["lines"][1]["unit_price"] == "99999999999999.9999999999"


def test_a_sku_prefills_its_line_in_whole_packs(office, buyer):
    office.price(office.sku("GLOVE"), "18.00", unit="box", pack_size=24)

    order = buyer.create(
        ORDERS, {"vendor": "ACME", "lines": [{"sku": "GLOVE", "needed_quantity": 60}]}
    )

    assert (order["lines"][0]["quantity"], order["total"]) == ("3", "54.00")


def test_a_patch_changes_adds_and_removes_lines(office, buyer):
    order = office.draft(line(1, "7.50"), line(1, "99"), title="Kept")
    kept = str(order.line_list[0].pk)
    lines = [{"description": "New", "quantity": 1, "unit_price": 1}, {"id": kept, "quantity": 2}]

    changed = ok(buyer.patch(url(order), {"lines": lines}))

    assert (changed["title"], changed["total"]) == ("Kept", "16.00")
    assert (changed["lines"][1]["id"], changed["lines"][1]["unit_price"]) == (kept, "7.50")


@pytest.mark.parametrize("first_vendor", ["OLD", None])
def test_an_order_put_back_with_another_vendor_goes_to_that_vendor(office, buyer, first_vendor):
    for code, days in [("OLD", 30), ("NEW", 60)]:
        book = [VendorAddress(code="HQ", line1=f"{code} Street", city="Cork", country="IE")]
        office.add_vendor(code, book, email=f"{code.lower()}@example.com", payment_days=days)
    order = buyer.create(ORDERS, {"vendor": first_vendor})

    order = ok(buyer.put(url(order), {**order, "vendor": "NEW"}))

    assert (order["supplier_emails"], order["payment_days"]) == (["new@example.com"], 60)
    assert order["vendor_address"]["line1"] == "NEW Street"


def test_an_order_put_back_with_another_vendor_takes_its_part_numbers(office, buyer):
    bolt = office.sku("BOLT")
    office.price(bolt, 1, part_number="OLD-1")
    office.price(bolt, 1, part_number="NEW-1", vendor=office.add_vendor("NEW"))
    order = buyer.create(ORDERS, {"vendor": "ACME", "lines": [{"sku": "BOLT"}] * 2})
    order["lines"][1]["part_number"] = "AS QUOTED"

    order = ok(buyer.put(url(order), {**order, "vendor": "NEW"}))

    assert [each["part_number"] for each in order["lines"]] == ["NEW-1", "AS QUOTED"]


def test_a_line_put_back_with_another_sku_takes_its_code(office, buyer):
    office.sku("BOLT"), office.sku("NUT")
    order = buyer.create(ORDERS, {"lines": [{"sku": "BOLT"}]})

    order = ok(buyer.patch(url(order), {"lines": [{**order["lines"][0], "sku": "NUT"}]}))

    assert order["lines"][0]["item_code"] == "NUT"


def test_an_address_is_named_by_its_code(office, buyer):
    book = [CompanyAddress(code=code, line1=code, city="Troy", country="US") for code in "AB"]
    office.configure(addresses=book)

    for given in ("b", {"code": "B"}):
        assert buyer.create(ORDERS, {"ship_to": given})["ship_to"]["line1"] == "B"


def test_every_problem_of_shape_and_substance_is_named_at_once(buyer):
    lines = [
        {"quantity": "many", "tax_code": "NONE", "colour": "red"},
        "a line",
        {"quantity": -1, "allocations": [{"percent": 10, "cost_center": "NONE", "a/b": 1}]},
    ]
    body = {"vendor": "NOBODY", "kind": "gifts", "send_email": "yes", "order_date": None}

    assert problems(buyer.post(ORDERS, {**body, "ship_to": {"town": "Cork"}, "lines": lines})) == {
        "/vendor": "unknown",
        "/kind": "invalid_choice",
        "/send_email": "invalid",
        "/order_date": "null",
        "/ship_to/town": "unknown_field",
        "/lines/0/quantity": "invalid",
        "/lines/0/tax_code": "unknown",
        "/lines/0/colour": "unknown_field",
        "/lines/1": "invalid",
        "/lines/2/quantity": "negative",
        "/lines/2/allocations/0/cost_center": "unknown",
        "/lines/2/allocations/0/a~1b": "unknown_field",
    }
    assert not PurchaseOrder.objects.exists()


@pytest.mark.parametrize(
    ("field", "value", "code"),
    [
        ("description", r'"a\u0000b"', "bad_character"),
        ("description", r'"\ud800"', "bad_character"),
        ("sku", r'"\ud800"', "bad_character"),
        ("custom_attributes", r'{"\u0000": "a"}', "bad_character"),
        ("quantity", "1e999999999", "too_large"),
        ("quantity", '"1e99999999999999999999999"', "invalid"),
        ("quantity", "1e-999999999", "too_many_decimals"),
        ("quantity", '"NaN"', "invalid"),
        ("quantity", '"1_000"', "invalid"),
        ("quantity", "true", "invalid"),
        ("delivery_date", '"99999-01-01"', "invalid"),
        ("delivery_date", '"9999-01-01"', "date_out_of_range"),
        ("delivery_date", '"2027-02-30"', "invalid"),
    ],
)
def test_a_value_that_cannot_be_stored_is_refused_by_name(buyer, field, value, code):
    body = f'{{"lines": [{{"{field}": {value}}}]}}'.encode()

    assert problems(buyer.post(ORDERS, body)) == {f"/lines/0/{field}": code}


def test_an_order_has_at_most_ten_thousand_lines(buyer):
    row = {"quantity": 1, "unit_price": "0.10"}

    assert problems(buyer.post(ORDERS, {"lines": [row] * 10_001})) == {"/lines": "too_many"}
    assert ok(buyer.post(f"{ORDERS}preview/", {"lines": [row] * 10_000}))["total"] == "1000.00"


def test_with_two_companies_an_order_names_its_own(office, buyer, new_order):
    other = office.add_company("EU", "EUR")

    assert problems(buyer.post(ORDERS, {**new_order, "titel": "x"})) == {
        "/company": "required",
        "/titel": "unknown_field",
    }
    assert buyer.create(ORDERS, {**new_order, "company": str(other.pk)})["company"] == "EU"


def test_a_preview_prices_and_stores_nothing(office, buyer):
    office.tax_code("VAT", VAT=21)
    rows = [{"quantity": 1, "unit_price": "10.00", "tax_code": "VAT"}] * 2
    body = {"prices_include_tax": True, "tax_rounding": "document", "lines": rows}
    draft = office.draft(line(1, "5.00"))

    new = ok(buyer.post(f"{ORDERS}preview/", body))
    changed = ok(buyer.post(url(draft, "preview/"), {"shipping_cost": 2}))

    assert (new["subtotal"], new["tax"], changed["total"]) == ("16.53", "3.47", "7.00")
    assert PurchaseOrder.objects.get().total == Decimal("5.00")


def test_a_draft_is_copied_and_deleted_but_a_placed_order_stays(office, buyer):
    placed = office.submitted(line(3, "4.00"))

    copy = buyer.create(url(placed, "copy/"))
    assert (copy["status"], copy["total"]) == ("draft", "12.00")
    assert buyer.delete(url(copy)).status_code == 204
    assert refusal(buyer.get(url(copy))) == (404, "not_found")

    assert refusal(buyer.delete(url(placed))) == (409, "wrong_status")
    assert refusal(buyer.patch(url(placed), {"title": "Late"})) == (409, "wrong_status")


def test_the_list_is_filtered(office, buyer, approver):
    office.rule(100)
    office.add_vendor("BETA")
    office.draft(line(description="Blue pens"), number="A")
    office.submitted(number="B", vendor="BETA")
    office.submitted(line(1, "500"), number="C")

    def found(query, api=buyer):
        return "".join(order["number"] for order in api.rows(f"{ORDERS}?{query}"))

    assert found("") == "CBA"
    assert found("number=a") == found("search=pens+blue") == "A"
    assert found("vendor=beta") == found("status=ordered") == found("show=unsent") == "B"
    assert found("status=draft&status=pending_approval") == "CA"
    assert found("show=to_approve", approver) == "C"
    assert found("vendor=NOBODY") == found("order_date_to=2000-01-01") == found("show=late") == ""
    assert found("created_by=buyer@example.com&updated_since=2000-01-01T00:00Z") == "CBA"
