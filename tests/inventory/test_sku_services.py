from inventory.models import Sku, VendorPrice
from inventory.queries import best_prices, search_skus
from inventory.services import delete_sku, delete_unit, save_sku, save_vendor_price
from tests.support.office import line, refused


def test_a_price_needs_a_sku_a_vendor_and_a_figure(office):
    fields = ["sku", "vendor", "price", "currency"]
    with refused(problems={f"/{name}": "required" for name in fields}):
        save_vendor_price(VendorPrice(), actor=office.buyer)


def test_unsound_prices_are_refused(office):
    sku = office.sku("GLOVE")
    with refused(problems={"/price": "negative", "/pack_size": "not_positive"}):
        office.price(sku, -1, pack_size=0)
    with refused(problems={"/unit": "not_a_pack"}):
        office.price(sku, 18, unit="each", pack_size=24)


def test_a_vendor_has_one_price_in_each_currency(office):
    sku = office.sku("GLOVE")
    prices = {currency: office.price(sku, 18, currency=currency) for currency in ("USD", "EUR")}
    with refused(problems={"/currency": "duplicate_currency"}):
        office.price(sku, 19)

    for currency, price in prices.items():
        assert best_prices(office.vendor, [sku], currency) == {sku.pk: price}


def test_what_is_in_use_is_not_deleted(office):
    sku = office.sku("GLOVE")
    office.draft(line(sku="GLOVE"))
    with refused("in_use"):
        delete_sku(sku.pk, actor=office.buyer)
    with refused("in_use"):
        delete_unit(sku.unit_id, actor=office.buyer)


def test_a_requester_cannot_change_the_catalog(office):
    with refused("missing_role"):
        save_sku(Sku(code="GLOVE", name="Glove"), actor=office.requester)


def test_a_sku_is_found_once_by_its_vendors_part_numbers(office):
    sku = office.sku("GLOVE")
    office.sku("MASK")
    for currency in ("USD", "EUR"):
        office.price(sku, 18, currency=currency, part_number="NX-24")
    assert list(search_skus(Sku.objects.all(), "nx-24")) == [sku]
