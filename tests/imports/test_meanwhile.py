"""What other people can do while an import is under way."""

import io
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from foundation.errors import Conflict
from imports.engine import import_file
from imports.options import Options
from procurement.models import PurchaseOrder
from vendors.models import Vendor
from vendors.services import save_vendor

pytestmark = pytest.mark.django_db(transaction=True)

ORDERS = "number,vendor,amount\n" + "".join(f"P-{n},New Ltd,5\n" for n in range(600))


def import_while(act, kind, text, actor):
    """Someone else calls `act`, on their own connection, once every row has been staged."""

    def as_someone_else():
        try:
            act()
        finally:
            connection.close()

    def on_progress(progress):
        if progress.total and progress.done == progress.total:
            with ThreadPoolExecutor(1) as pool:
                pool.submit(as_someone_else).result()

    file, options = io.BytesIO(text.encode()), Options(create_vendors=True)
    import_file(kind, file, name="a.csv", actor=actor, options=options, on_progress=on_progress)


def test_others_go_on_writing_and_see_nothing_of_it(office):
    def raise_an_order():
        assert not PurchaseOrder.objects.exists() and not Vendor.objects.exists()
        office.draft()

    import_while(raise_an_order, "orders", ORDERS, office.buyer)
    assert PurchaseOrder.objects.count() == 601


def test_a_number_taken_meanwhile_stops_all_of_it(office):
    with pytest.raises(Conflict, match="meanwhile"):
        import_while(lambda: office.draft(number="P-599"), "orders", ORDERS, office.buyer)
    assert (PurchaseOrder.objects.count(), Vendor.objects.get().code) == (1, "ACME")


def test_an_edit_made_meanwhile_is_not_overwritten(office):
    office.vendor.phone = "555 0100"

    def edit():
        save_vendor(office.vendor, actor=office.buyer)

    with pytest.raises(Conflict, match="meanwhile"):
        import_while(edit, "vendors", "code,name\nACME,Renamed\n", office.buyer)
    assert Vendor.objects.values_list("name", "phone").get() == ("Acme Supplies", "555 0100")
