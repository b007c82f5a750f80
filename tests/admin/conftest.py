import pytest


@pytest.fixture
def admin(office, visit):
    return visit(office.admin)
