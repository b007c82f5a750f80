import pytest

from inventory.models import Warehouse
from inventory.services import save_warehouse
from tests.support.exsited import Exsited
from tests.support.office import SYSTEM


@pytest.fixture
def integration(office, verified_afterwards):
    """A user who buys, receives and invoices, in an office with a vendor and something to buy."""
    assert office.vendor
    office.sku("BOLT", name="Bolt", account_code="5100")
    office.tax_code("GST", GST=10)
    save_warehouse(Warehouse(code="DOCK", name="North dock"), actor=SYSTEM)
    return office.user("erp", "buyer", "receiver", "payables")


@pytest.fixture
def api(office, integration):
    return Exsited(office.key(integration))
