"""Orders as Peppol documents: downloaded, and attached to the supplier's email."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.files.storage import default_storage
from django.db import connection
from django.test.utils import CaptureQueriesContext

from counterfoil.verification import findings
from foundation.parties.values import Address
from organization.models import CompanyAddress
from procurement.inputs import AllocationInput, LineInput, OrderInput
from procurement.services.drafts import preview_order
from procurement.services.placing import cancel_order, send_order
from procurement.ubl import render_ubl
from procurement.ubl.units import unit_codes
from tests.support.api import Api, ok, refusal, url
from tests.support.chance import dice
from tests.support.office import SYSTEM, fresh, line, refused, run_jobs
from tests.support.peppol import assert_valid_ubl, broken_rules, checked
from vendors.models import VendorAddress
from vendors.services import save_vendor

SUPPLIER = "orders@acme.example"


def change_vendor(office, addresses=None, **fields):
    office.vendor.refresh_from_db()
    for name, value in fields.items():
        setattr(office.vendor, name, value)
    save_vendor(office.vendor, actor=SYSTEM, addresses=addresses)


@pytest.fixture
def peppol(office):
    works = CompanyAddress(code="HQ", line1="Werkstraße 1", city="Kassel", country="DE")
    office.configure([works], country="DE", tax_id="DE 136695976", peppol_id="9930:DE136695976")
    depot = VendorAddress(code="A", line1="Hamngatan 2", line3="Port 4", city="Umeå", country="SE")
    change_vendor(office, [depot], peppol_id="0088:7300010000001", tax_id="SE556036079301")
    office.tax_code("VAT", VAT=19)
    office.tax_code("GST", CGST="2.5", SGST="2.5")
    return office


@pytest.fixture
def full_order(peppol):
    peppol.sku("BOLT")
    return peppol.submitted(
        line(3, "19.99", "Bolt\nZinc <M8> & \x0b nut", sku="BOLT", part_number="B-8",
             tax_code="VAT", discount_percent=Decimal(10), delivery_date=date(2030, 1, 5)),
        line(1, "-5.00", "Loyalty rebate", tax_code="VAT"),
        line(2, "40.00", "Oil", unit="Boxes", pack_size=Decimal(6), discount_amount=Decimal(7),
             note="Upright", account_code="SECRET",
             allocations=[AllocationInput(account_code="SECRET", percent=Decimal(50))]),
        line(0, "0", "Deliver together"),
        shipping_cost=Decimal(12), shipping_tax_code="VAT", description="SECRET",
        reference="Project 7", vendor_reference="Q-9", vendor_account_number="K-1",
        expiry_date=date(2030, 2, 1), delivery_date=date(2030, 1, 9), payment_days=30,
        delivery_contact="Stores", shipping_terms="DAP", supplier_note="Ring first",
        terms_and_conditions="No substitutes",
    )  # fmt: skip


def test_an_order_says_what_its_pdf_says(peppol, full_order):
    response = Api(peppol.key(peppol.auditor)).get(url(full_order, "ubl/"))

    content = response.getvalue()
    order = checked(content)
    assert response["Content-Type"] == "application/xml"
    assert b"SECRET" not in content
    assert (order["ID"], order["CustomerReference"]) == (full_order.number, "Project 7")
    assert "Ring first" in order["Note"] and "No substitutes" in order["Note"]
    assert order.texts(".//EndpointID") == ["DE136695976", "7300010000001"]
    assert order[".//PartyTaxScheme/CompanyID"] == "DE136695976"
    assert order["Delivery/DeliveryLocation/Address/CityName"] == "Kassel"

    assert order.texts(".//LineItem/ID") == ["1", "3", "4"]
    assert order.texts(".//LineItem/LineExtensionAmount") == ["53.97", "73.00", "0.00"]
    assert order.texts(".//LineItem/AllowanceCharge/Amount") == ["6.00", "7.00"]
    assert [each.element.get("unitCode") for each in order.all(".//Quantity")] == [
        *("EA", "XBX", "C62")
    ]
    assert order.texts("AllowanceCharge/AllowanceChargeReason") == ["Loyalty rebate", "Shipping"]
    assert order.texts("AllowanceCharge/Amount") == ["5.00", "12.00"]
    assert order["TaxTotal/TaxAmount"] == "11.58"
    assert order.number(".//PayableAmount") == full_order.total == Decimal("145.55")


def test_the_rules_can_fail(full_order):
    order = checked(render_ubl(full_order))

    order.all(".//PriceAmount")[0].element.text = "-1"
    order.all(".//TaxAmount")[0].element.text = "1.005"

    assert broken_rules(order) == ["R028", "R017", "R005", "R024"]


def test_prices_with_tax_are_given_without(peppol):
    order = peppol.submitted(
        line(3, "10.00", tax_code="VAT"),
        line(1, "119.00", tax_code="VAT", discount_percent=Decimal(50)),
        prices_include_tax=True,
    )

    document = checked(render_ubl(order))

    assert document.texts(".//PriceAmount") == ["8.403", "100"]
    assert document.texts(".//AllowanceCharge/MultiplierFactorNumeric") == ["50"]
    assert document[".//PayableAmount"] == "89.50"


def random_documents(office):
    pick = dice().choice

    def some_line(prices):
        return line(
            pick(["1", "3", "0.333", "7.5", "12345", "0"]),
            pick(prices),
            tax_code=pick([None, "VAT", "GST"]),
            discount_percent=Decimal(pick(["0", "0", "12.5", "100"])),
            stated_tax=pick([None, None, None, Decimal(1)]),
        )

    for _ in range(150):
        lines = [line(1, "900000", discount_amount=Decimal(3)), some_line(["-0.99", "-17"])]
        lines += [some_line(["0", "0.0049", "19.99", "1234.5678"]) for _ in range(3)]
        data = OrderInput(
            number="R-1",
            vendor="ACME",
            lines=lines,
            currency=pick(["USD", "JPY"]),
            prices_include_tax=pick([True, False]),
            tax_rounding=pick(["line", "document"]),
            shipping_cost=Decimal(pick([0, 25])),
            shipping_tax_code=pick([None, "VAT"]),
            stated_tax=pick([None, None, Decimal(777)]),
        )
        order = preview_order(data, actor=office.buyer).order
        yield order, render_ubl(order)


def test_any_mix_of_discounts_rebates_shipping_and_tax_follows_the_rules(peppol):
    for order, content in random_documents(peppol):
        assert checked(content).number(".//PayableAmount") == order.total


def test_documents_validate_against_the_ubl_schema(peppol, books, full_order):
    books.amend(full_order, LineInput(id=full_order.line_list[0].pk, quantity=Decimal(2)))

    assert_valid_ubl(render_ubl(fresh(full_order)))
    for _order, content in random_documents(peppol):
        assert_valid_ubl(content)


def test_everything_that_is_missing_is_named_at_once(office, visit):
    office.tax_code("NIL", VAT=0)
    order = office.submitted(
        *[line(unit="gallon", tax_code="NIL")] * 2,
        line(description=""),
        ship_to=Address(line1="The shed"),
    )

    response = Api(office.key(office.buyer)).get(url(order, "ubl/"))

    assert refusal(response) == (409, "ubl_incomplete")
    assert {each["pointer"]: each["code"] for each in response.json()["errors"]} == {
        "/company/peppol_id": "no_peppol_id",
        "/vendor/peppol_id": "no_peppol_id",
        "/vendor/country": "no_country",
        "/ship_to": "no_country",
        "/lines/0/unit": "no_unit_code",
        "/lines/0/tax_code": "no_tax_category",
        "/lines/2/description": "required",
    }
    page = visit(office.buyer).get(order).follow("UBL")
    assert page.status == 409 and "Give the vendor Acme Supplies a Peppol ID." in page.text


def test_a_unit_code_and_a_category_can_be_supplied_after_the_order_is_issued(peppol, visit):
    unit, nil = peppol.unit("gallon"), peppol.tax_code("NIL", VAT=0)
    order = peppol.submitted(line(unit="Gallon", tax_code="NIL"))
    admin = Api(peppol.key(peppol.admin))

    ok(admin.patch(url(unit, route="units"), {"un_code": "GLL"}))
    ok(admin.patch(url(nil, route="tax-codes"), {"category": "AE"}))

    document = checked(visit(peppol.buyer).get(order).follow("UBL").content)
    assert document.all(".//Quantity")[0].element.get("unitCode") == "GLL"
    assert document.texts(".//ClassifiedTaxCategory/*")[:2] == ["AE", "0"]


def test_only_a_unit_with_one_meaning_has_a_default(db):
    expected = {"Pcs.": "H87", "hours": "HUR", "kgm": "KGM", "ton": None, "ms": None}

    assert unit_codes(expected) == expected


@pytest.mark.parametrize("peppol_id", ["0088:7300010000002", "0192:12345678", "GLN:7300010000001"])
def test_an_id_that_peppol_would_refuse_is_named(peppol, peppol_id):
    change_vendor(peppol, peppol_id=peppol_id)

    with refused(problems={"/vendor/peppol_id": "invalid_peppol_id"}):
        render_ubl(peppol.draft())


def test_what_peppol_cannot_say_is_refused_rather_than_changed(peppol):
    with refused(problems={"/total": "negative_total"}):
        render_ubl(peppol.draft(line(), line(1, "-11")))
    with refused(problems={"/currency": "too_many_decimals"}):
        render_ubl(peppol.draft(line(1, "1.005"), currency="TND"))


def test_a_draft_and_a_cancelled_order_say_so(peppol):
    order = peppol.draft()
    assert "not an order until it is approved" in checked(render_ubl(order))["Note"]

    cancel_order(order.pk, actor=peppol.buyer, reason="Not needed")
    assert "is cancelled" in checked(render_ubl(fresh(order)))["Note"]


def test_a_requester_gets_only_their_own(peppol, visit):
    order = peppol.submitted()

    assert Api(peppol.key(peppol.requester)).get(url(order, "ubl/")).status_code == 404
    assert visit(peppol.requester).get(f"/orders/{order.pk}/ubl/").status == 404


def test_a_thousand_lines_take_no_query_each(peppol):
    order = fresh(peppol.draft(*[line(unit="kg", tax_code="VAT")] * 1000))

    with CaptureQueriesContext(connection) as queries:
        render_ubl(order)

    assert len(queries) < 10


def test_a_vendor_gets_ubl_once_it_is_ticked_on_their_form(peppol, smtp, visit):
    first = peppol.submitted()
    run_jobs()
    visit(peppol.buyer).get(peppol.vendor).follow("Edit").form().send(attach_ubl="on")
    second = peppol.submitted()
    run_jobs()

    assert [list(mail.attachments) for mail in smtp.inbox(SUPPLIER)] == [
        [f"{first}.pdf"],
        [f"{second}.pdf", f"{second}.xml"],
    ]


def test_every_retry_and_download_has_the_same_ubl(peppol, smtp):
    change_vendor(peppol, attach_ubl=True)
    smtp.refusals["late@acme.example"] = "451 Try later"
    order = peppol.submitted(cc_emails=["late@acme.example"])
    run_jobs()

    change_vendor(peppol, attach_ubl=False, peppol_id="9930:DE811569869")
    smtp.refusals.clear()
    run_jobs(retries_too=True)

    first, second = (mail.attachments[f"{order}.xml"] for mail in smtp.received)
    assert first == second == Api(peppol.key(peppol.buyer)).get(url(order, "ubl/")).getvalue()
    assert list(findings()) == []

    default_storage.delete(order.documents.get().ubl_file.name)
    assert "the UBL of revision 1" in next(iter(findings()))


def test_a_revision_keeps_the_number_and_says_what_it_replaces(peppol, books, smtp):
    change_vendor(peppol, attach_ubl=True)
    order = books.order(10)
    run_jobs()
    books.change_line(order, quantity=4)
    run_jobs()

    revised = checked(smtp.received[-1].attachments[f"{order}-rev2.xml"])

    assert (revised["ID"], revised["AdditionalDocumentReference/ID"]) == (order.number, "2")
    assert revised[".//Quantity"] == "4"
    assert "It is not a second order." in revised["Note"]


def test_the_buyer_is_warned_and_the_pdf_still_goes(peppol, smtp, visit):
    change_vendor(peppol, attach_ubl=True, peppol_id="")
    buyer = visit(peppol.buyer)
    assert "would carry only the PDF. Give the vendor" in buyer.get(peppol.draft()).text

    smtp.refusals["late@acme.example"] = "451 Try later"
    order = peppol.submitted(cc_emails=["late@acme.example"])
    run_jobs()
    change_vendor(peppol, peppol_id="0088:7300010000001")
    smtp.refusals.clear()
    run_jobs(retries_too=True)
    assert "Without the UBL that the vendor wants. Give the vendor" in buyer.get(order).text

    send_order(order.pk, actor=peppol.buyer)
    run_jobs()
    assert [len(mail.attachments) for mail in smtp.received] == [1, 1, 2]
    assert "would carry only" not in buyer.get(order).text
