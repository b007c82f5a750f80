import pytest

from tests.support.budgets import add_budget
from tests.support.office import line


@pytest.fixture
def lab(office):
    """1,000 for the cost center LAB, and not a cent more."""
    return add_budget(office, 1000)


@pytest.fixture
def order_for(office):
    """As in order_for(10, "25.00"): an order of the cost center LAB, submitted."""

    def submit(quantity, unit_price="10.00", **fields):
        return office.submitted(line(quantity, unit_price), **{"cost_center": "LAB", **fields})

    return submit
