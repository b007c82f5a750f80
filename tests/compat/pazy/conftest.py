import pytest

from tests.support.pazy import GSTIN, Pazy


@pytest.fixture
def india(office):
    office.configure(country="IN", tax_id=GSTIN, currency="INR")
    office.sku("PEN", name="Gel pen")
    office.sku("PAD", name="Note pad")
    office.vendor  # noqa: B018 - it appears when first mentioned
    return office


@pytest.fixture
def pazy(india):
    return Pazy(india.key(india.admin))
