import pytest


@pytest.fixture
def twin(office):
    """The office's usual vendor, entered a second time."""
    return office.vendor and office.add_vendor("TWIN", name="Acme Twin", email="twin@acme.example")
