from pathlib import Path

import pytest

from invoices.services.intake import take_in
from tests.support.einvoices import ACME_VAT, upload


@pytest.fixture(scope="session")
def cii():
    return (Path(__file__).parent / "files" / "cii.xml").read_bytes()


@pytest.fixture
def acme(office):
    """The office's usual vendor, known by its VAT ID."""
    office.vendor = office.add_vendor("ACME", name="Acme Supplies", tax_id=ACME_VAT)
    return office.vendor


@pytest.fixture
def arrives(office):
    def arrive(content, name="invoice.xml", **options):
        return take_in(upload(content, name), **{"actor": office.clerk, **options})

    return arrive
