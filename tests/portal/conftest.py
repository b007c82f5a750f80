import pytest

from tests.support.suppliers import latest_link


@pytest.fixture(autouse=True)
def fresh_rate_limits(settings, tmp_path):
    settings.DATA_DIR = tmp_path


@pytest.fixture
def order(books, smtp):
    return books.order()


@pytest.fixture
def link(order, smtp):
    return latest_link(smtp)


@pytest.fixture
def supplier(visit):
    return visit()
