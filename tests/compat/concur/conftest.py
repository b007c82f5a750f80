import pytest

from procurement.models import PurchaseOrder
from tests.support.concur import NUMBER, Concur
from tests.support.office import fresh
from vendors.models import VendorAddress


@pytest.fixture
def vendor(office):
    main = VendorAddress(code="MAIN", line1="1 Works Lane", city="Akron", country="US")
    office.vendor = office.add_vendor("ACME", [main], email="orders@acme.example")
    return office.vendor


@pytest.fixture
def erp(office, vendor, verified_afterwards):
    return Concur(office.key(office.user("erp", "buyer", "receiver")))


@pytest.fixture
def stored():
    return lambda: fresh(PurchaseOrder.objects.get(number=NUMBER))
