import pytest

from tests.support.reports import Reports


@pytest.fixture
def reports(office):
    return Reports(office)
