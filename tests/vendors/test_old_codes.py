"""Programs and suppliers go on naming a vendor that was merged."""

import pytest

from invoices.services.intake import take_in
from procurement.models import PurchaseOrder
from procurement.queries.orders import search_orders
from tests.support import concur
from tests.support.api import Api, ok, url
from tests.support.einvoices import ACME_VAT, party, ubl, upload
from tests.support.exsited import Exsited
from tests.support.pazy import Pazy
from vendors.models import VendorAddress
from vendors.services.merging import merge_vendor

pytestmark = pytest.mark.usefixtures("verified_afterwards")


@pytest.fixture
def kept(office):
    """ACME has been merged into it."""
    main = VendorAddress(code="MAIN", line1="1 Works Lane", city="Akron", country="US")
    ids = {"tax_id": ACME_VAT, "peppol_id": "0088:7300010000001"}
    office.vendor = office.add_vendor("ACME", [main], **ids)
    kept = office.add_vendor("KEPT", email="orders@kept.example", peppol_id="0088:7300010000018")
    merge_vendor(office.vendor.pk, into=kept.pk, actor=office.buyer)
    return kept


@pytest.fixture
def key(office):
    return office.key(office.user("erp", "admin", "receiver", "payables"))


def test_the_api(office, books, kept, key):
    order = books.delivered()
    invoice = books.invoice(order, vendor="acme")
    books.pay(invoice, 100)
    assert order.vendor == invoice.vendor == kept
    assert search_orders(PurchaseOrder.objects.all(), "acme").count() == 1

    api = Api(key)
    api.create(
        "approval-rules/",
        {
            "name": "R",
            "vendor": "ACME",
            "min_amount": 900,
            "approvers": [office.approver.user.email],
        },
    )
    api.create("bank-accounts/", {"vendor": "ACME", "number": "DE89370400440532013000"})
    for route in (
        "purchase-orders",
        "receipts",
        "invoices",
        "payments",
        "approval-rules",
        "bank-accounts",
    ):
        assert len(api.rows(f"{route}/?vendor=ACME")) == 1, route

    amendment = {"vendor": "ACME", "title": "Later", "reason": "As agreed"}
    assert ok(api.post(url(books.order(), "amend/"), amendment))["vendor"] == "KEPT"


def test_the_four_formats(office, kept, key):
    office.sku("BOLT"), office.sku("PEN")
    supplier = {"accountancySupplierCard": {"sourceID": "ACME"}}

    Pazy(key).order()
    Exsited(key).order()
    concur.Concur(key).save(concur.message())
    Api(key).post("/compat/lightyear/purchase-orders", {"status": "Draft", "supplier": supplier})

    assert [order.vendor for order in PurchaseOrder.objects.all()] == [kept] * 4


@pytest.mark.parametrize("ids", [{"tax_id": ACME_VAT}, {"peppol_id": "0088:7300010000001"}])
def test_an_e_invoice_with_the_old_vendors_ids(office, kept, ids):
    file = upload(ubl(seller=party("Acme", **ids)))
    assert take_in(file, actor=office.clerk).vendor == kept
