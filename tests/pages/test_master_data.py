from decimal import Decimal

from inventory.models import Sku
from tests.support.office import SYSTEM
from vendors.models import Vendor
from vendors.services import save_vendor

ADDRESS = {
    "addresses-TOTAL_FORMS": "1",
    "addresses-0-code": "HQ",
    "addresses-0-line1": "1 Mill Lane",
    "addresses-0-city": "Leeds",
    "addresses-0-country": "GB",
}


def test_a_buyer_adds_a_vendor_with_an_address(office, visit):
    page = visit(office.buyer).get("/vendors/new/").form().send(ADDRESS, name="Mill", code="MILL")

    assert page.path == Vendor.objects.get().get_absolute_url()
    assert "1 Mill Lane" in page.text


def test_a_vendors_problems_show_together_and_nothing_is_stored(office, visit):
    taken = office.vendor.code.lower()
    form = visit(office.buyer).get("/vendors/new/").form()
    page = form.send({**ADDRESS, "addresses-0-city": ""}, name="Mill", code=taken, email="mill")

    marked = [each.get("name") for each in page.html.cssselect("[aria-invalid=true]")]
    assert marked == ["code", "email", "addresses-0-city"]
    assert Vendor.objects.count() == 1


def test_a_stale_edit_of_a_vendor_is_refused(office, visit):
    form = visit(office.buyer).get(office.vendor).follow("Edit").form()
    office.vendor.phone = "1"
    save_vendor(office.vendor, actor=SYSTEM)

    assert "changed after you opened it" in form.send(phone="2").text
    assert Vendor.objects.get().phone == "1"


def test_deleting_a_vendor_with_orders_is_refused_and_archiving_is_offered(office, visit):
    order, buyer = office.submitted(), visit(office.buyer)
    page = buyer.get(office.vendor).follow("Delete").form().send()
    assert (page.status, page.texts("main button")) == (409, ["Archive it"])

    form = page.form()
    form.action = page.html.cssselect("main button")[0].get("formaction")
    form.send()

    assert not Vendor.objects.get().is_active
    assert buyer.get(order).follow("PDF").content.startswith(b"%PDF")


def test_a_sku_gets_a_vendors_price_for_a_new_kind_of_pack(office, visit):
    page = visit(office.buyer).get("/skus/new/").form().send(name="Tape", code="TAPE", unit="roll")
    form = page.follow("Add a price").form()
    form.send(vendor=office.vendor.code, unit="box", pack_size="24", price="18")

    price = Sku.objects.get(unit__code="roll").prices.get()
    assert (price.unit.code, price.pack_size, price.price) == ("box", 24, Decimal(18))


def test_only_buyers_change_vendors_and_skus(office, visit):
    requester = visit(office.requester)
    assert [requester.get(f"/{kind}/new/").status for kind in ("vendors", "skus")] == [403, 403]


def test_a_number_field_is_not_styled_as_a_figure_in_a_table(office, visit):
    page = visit(office.buyer).get("/vendors/new/")

    assert page.html.cssselect(".field > input[type=number]")
    assert not page.html.cssselect(".field.number")
