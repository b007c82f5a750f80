import pytest

from tests.support.api import Api


@pytest.fixture
def admin(office):
    return Api(office.key(office.admin))


@pytest.fixture
def buyer(office):
    return Api(office.key(office.buyer))


@pytest.fixture
def approver(office):
    return Api(office.key(office.approver))


@pytest.fixture
def receiver(office):
    return Api(office.key(office.receiver))


@pytest.fixture
def clerk(office):
    return Api(office.key(office.clerk))


@pytest.fixture
def second_clerk(office):
    return Api(office.key(office.second_clerk))


@pytest.fixture
def new_order(office):
    """The least that makes an order which can be submitted."""
    line = {"description": "Widget", "quantity": 2, "unit_price": "10.00"}
    return {"vendor": office.vendor.code, "lines": [line]}
