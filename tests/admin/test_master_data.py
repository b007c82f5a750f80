from decimal import Decimal
from io import BytesIO

import pytest
from django.contrib.admin.models import LogEntry
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from foundation.audit.models import AuditEntry
from foundation.audit.queries import history_of
from foundation.audit.verification import audit_findings
from inventory.models import Sku, Unit, VendorPrice, Warehouse
from organization.models import Company, CostCenter, ExchangeRate, TaxCode
from procurement.models import ApprovalRule, Status
from tests.support.admin import errors, rows, url
from tests.support.office import SYSTEM, fresh, line, run_jobs
from vendors.models import Contact, Vendor, VendorAddress
from vendors.services import save_vendor

DOCK = {"code": "DOCK", "line1": "1 Quay Street", "city": "Boston", "country": "US"}


def logo():
    png = BytesIO()
    Image.new("RGB", (40, 20), "teal").save(png, "PNG")
    return SimpleUploadedFile("logo.png", png.getvalue())


@pytest.mark.parametrize("model", [CostCenter, Unit, Warehouse, Sku, Vendor])
def test_a_record_is_added_changed_and_deleted_in_the_audit_trail(admin, office, model):
    admin.get(url(model, "add")).form().send(code="X1", name="First")
    record = model.objects.get(code="X1")
    admin.get(url(record)).form().send(name="Second")
    history = admin.get(url(record, "history"))
    admin.get(url(record, "delete")).form().send()

    assert "Name First Second" in history.text
    assert not model.objects.filter(code="X1").exists()
    assert [(each.action, each.door, each.user_id) for each in history_of(record)] == [
        (action, "admin", office.admin.user_id) for action in ("created", "changed", "deleted")
    ]
    assert not LogEntry.objects.exists()
    assert list(audit_findings()) == []


def test_a_refused_vendor_names_every_problem_and_keeps_what_was_typed(admin, office):
    addresses = rows("addresses", DOCK, {**DOCK, "code": "dock", "line1": "2 Quay Street"})
    office.add_vendor("ACME")
    form, entries = admin.get(url(Vendor, "add")).form(), AuditEntry.objects.count()

    page = form.send(
        addresses, code="acme", name="Again", country="IN", tax_id="12345", payment_days="soon"
    )

    assert errors(page).keys() == {"code", "tax_id", "payment_days", "addresses-1-code"}
    assert page.form()["addresses-1-line1"] == "2 Quay Street"
    assert (Vendor.objects.count(), AuditEntry.objects.count()) == (1, entries)

    page.form().send({"addresses-1-code": "YARD"}, code="NEW", tax_id="", payment_days="30")
    assert [each.code for each in Vendor.objects.get(code="NEW").addresses.all()] == [
        "DOCK",
        "YARD",
    ]


def test_a_form_that_only_failed_to_parse_stores_nothing(admin, office):
    page = admin.get(url(office.vendor)).form().send(name="Renamed", tax_code="no id")

    assert errors(page).keys() == {"tax_code"}
    assert Vendor.objects.get().name == "Acme Supplies"


def test_a_stale_edit_is_refused_until_the_page_is_reloaded(admin, office):
    vendor = office.add_vendor("V", addresses=[VendorAddress(**DOCK)])
    form = admin.get(url(vendor)).form()
    save_vendor(vendor, actor=SYSTEM, addresses=[])

    page = form.send({"addresses-0-city": "Salem"}, name="Mine")

    assert "changed after you opened it" in page.text
    assert page.form()["addresses-0-city"] == "Salem"
    assert "changed after you opened it" in page.form().send().text
    assert Vendor.objects.get().name == "V"


def test_a_double_click_adds_changes_and_deletes_once(admin, office):
    def twice(address, values):
        form = admin.get(address).form()
        assert [form.send(values).path for _ in range(2)] == [url(Vendor)] * 2

    twice(url(Vendor, "add"), {"code": "V", "name": "V", **rows("addresses", DOCK)})
    vendor = Vendor.objects.get()
    twice(url(vendor), {"addresses-0-DELETE": "on"})
    twice(url(vendor, "delete"), {})

    assert [each.action for each in history_of(vendor)] == ["created", "changed", "deleted"]


def test_a_vendor_in_use_is_archived_instead_of_deleted(admin, office):
    office.draft()

    page = admin.get(url(office.vendor, "delete")).form().send()
    assert page.status == 409
    assert "is used by purchase orders" in page.text
    assert page.html.cssselect("input[name=_archive]")

    page.form().send(_archive="1")
    assert not Vendor.objects.get().is_active


def test_a_vendor_with_more_contacts_than_a_form_holds_keeps_them(admin, office):
    contacts = [Contact(name=f"Contact {number}") for number in range(200)]
    save_vendor(office.vendor, actor=SYSTEM, contacts=contacts)

    page = admin.get(url(office.vendor))
    page.form().send(name="Renamed")

    assert "too many contacts" in page.text
    assert (Vendor.objects.get().name, Contact.objects.count()) == ("Renamed", 200)


def test_a_new_tax_rate_reprices_drafts(admin, office):
    components = rows("components", {"name": "CGST", "rate": "9"}, {"name": "SGST", "rate": "9"})
    admin.get(url(TaxCode, "add")).form().send(components, code="GST", name="GST")
    order = office.draft(line(1, "100", tax_code="GST"))

    admin.get(url(TaxCode.objects.get())).form().send({"components-1-rate": "6"})
    run_jobs()

    assert (order.total, fresh(order).total) == (118, 115)


def test_a_tax_code_keeps_at_least_one_component(admin, office):
    form = admin.get(url(office.tax_code("VAT", VAT=20))).form()

    assert "Give 1 to 10 components" in errors(form.send({"components-0-DELETE": "on"}))[None]
    assert errors(form.send({"components-0-rate": "101"})).keys() == {"components-0-rate"}


def test_an_exchange_rate_is_exact_and_one_a_day(admin):
    rate = {"currency": "EUR", "base_currency": "USD", "valid_from": "2025-01-31"}

    admin.get(url(ExchangeRate, "add")).form().send(rate, rate="1.0812345678")
    page = admin.get(url(ExchangeRate, "add")).form().send(rate, rate="1.1")

    assert ExchangeRate.objects.get().rate == Decimal("1.0812345678")
    assert errors(page).keys() == {"valid_from"}


def test_an_archived_record_stays_where_it_is_but_cannot_be_chosen(admin, office):
    sku, other = office.sku("PEN", unit="box"), office.sku("INK")
    admin.get(url(sku.unit)).form().send(is_active=None)

    assert admin.get(url(sku)).form().send(name="Pen").status == 200
    assert errors(admin.get(url(other)).form().send(unit=sku.unit_id)).keys() == {"unit"}

    field = {"app_label": "inventory", "model_name": "sku", "field_name": "unit"}
    offered = admin.get("/admin/autocomplete/", **field).response.json()["results"]
    assert "box" not in [each["text"] for each in offered]
    assert "each" in [each["text"] for each in offered]


def test_a_pack_price_needs_a_unit_of_its_own(admin, office):
    sku = office.sku("PEN")
    form = admin.get(url(VendorPrice, "add")).form()
    price = {"sku": sku.pk, "vendor": office.vendor.pk, "price": "12", "currency": "USD"}

    assert errors(form.send(price, unit=sku.unit_id, pack_size="10")).keys() == {"unit"}
    form.send(price, unit=office.unit("box").pk, pack_size="10")
    assert VendorPrice.objects.get().pack_size == 10


def test_a_rule_added_here_routes_the_next_order(admin, office):
    form = admin.get(url(ApprovalRule, "add")).form()
    form.send(name="Large", min_amount="1000", approvers=office.approver.user_id)

    assert office.submitted(line(1, "1000")).status == Status.PENDING_APPROVAL
    assert "USD 1,000.00" in admin.get(url(ApprovalRule)).text


def test_a_company_gets_its_address_logo_and_numbers_in_one_save(admin, office):
    form = admin.get(url(office.company)).form()
    form.send(rows("addresses", DOCK), logo=logo(), order_prefix="EX-", next_number="4100")

    order = office.draft()
    assert (order.number, order.ship_to.city) == ("EX-04100", "Boston")
    assert admin.get(url(office.company, "logo")).content.startswith(b"\x89PNG")
    assert "Next order number: 4100" in admin.get(url(office.company, "history")).text
    assert list(audit_findings()) == []

    admin.get(url(office.company)).form().send(remove_logo="on")
    assert not Company.objects.get().logo


def test_orders_raised_while_the_company_form_was_open_keep_the_sequence(admin, office):
    form = admin.get(url(office.company)).form()
    office.draft()
    form.send(name="Renamed")

    assert admin.get(url(office.company)).form()["next_number"] == "2"


def test_a_refused_company_is_left_as_it_was(admin, office):
    office.draft()
    form = admin.get(url(office.company)).form()

    page = form.send(currency="EUR", logo=SimpleUploadedFile("logo.png", b"text"))
    assert errors(page).keys() == {"currency", "logo"}

    page = form.send(name="Renamed", next_number="0", logo=logo())
    assert errors(page).keys() == {"next_number"}
    assert Company.objects.values_list("name", "logo").get() == ("Example Ltd", "")


def test_a_second_company_is_added(admin):
    form = admin.get(url(Company, "add")).form()
    form.send(rows("addresses", DOCK), code="DE", name="Example GmbH", currency="EUR")

    assert Company.objects.get(code="DE").default_bill_to().city == "Boston"
