"""One order passes through every wire format, and has the same figures in each."""

import json
from decimal import Decimal

from playwright.sync_api import expect

from foundation.audit.queries import history_of
from procurement.models import PurchaseOrder
from tests.support.api import Api, url
from tests.support.books import assert_verified
from tests.support.concur import Concur, succeeded

PAZY = "/compat/pazy/v1.0/procurement/purchase-order"
EXSITED = "/compat/exsited/api/v3/purchase-orders/PZ-1"
LIGHTYEAR = "/compat/lightyear/purchase-orders"

# 200 × 4.35 and 3 × 33.335, each with 9% + 9%. The second line rounds up, from 100.005.
SUBTOTAL, TAX, TOTAL = FIGURES = [Decimal("970.01"), Decimal("174.60"), Decimal("1144.61")]


def exact(response, status=200):
    assert response.status_code == status, response.content
    return json.loads(response.content, parse_float=Decimal)


def figures(answer, names="subtotal tax total"):
    return [Decimal(answer[name]) for name in names.split()]


def test_raised_in_pazy_received_in_concur_invoiced_in_exsited_read_in_lightyear(office, window):
    office.configure(currency="INR")
    gst = office.tax_code("GST18", CGST=9, SGST=9)
    office.sku("BOLT", tax_code=gst), office.sku("PAINT", tax_code=gst)
    office.rule(500)
    buyer, clerk = Api(office.key(office.buyer)), Api(office.key(office.clerk))
    dock = Concur(office.key(office.receiver))

    request = {
        "poNumber": "PZ-1",
        "poDate": office.company.today().isoformat(),
        "poType": "GOODS",
        "matchingType": "THREE_WAY",
        "vendorId": office.vendor.code,
        "description": "For the new fence",
        "paymentTerms": "Net 30",
        "state": "ACTIVE",
        "lineItems": [
            {"identifier": "Hex bolts", "skuCode": "BOLT", "quantity": 200, "rate": 4.35},
            {"identifier": "Primer", "skuCode": "PAINT", "quantity": 3, "rate": 33.335},
        ],
    }
    raised = exact(buyer.post(PAZY, request))["data"]
    assert raised["state"] == "PENDING"
    assert buyer.rows(LIGHTYEAR)[0]["status"] == "PendingApproval"

    page = window(office.approver)
    page.goto("/")
    page.get_by_role("link", name="PZ-1").first.click()
    expect(page.locator("main")).to_contain_text("1,144.61")
    page.get_by_role("button", name="Approve").click()
    expect(page.locator(".notice.success")).to_contain_text("PZ-1")

    in_concur = dock.order("PZ-1")
    for item in in_concur["LineItem"]:
        succeeded(dock.receive(PurchaseOrderNumber="PZ-1", LineItemExternalID=item["ExternalID"]))

    billed = clerk.post(f"{EXSITED}/purchase-invoices", {"purchase_invoice": {"id": "INV-9"}})
    invoice = exact(billed, 201)["purchase_invoice"]
    assert (invoice["status"], invoice["discrepancies"]) == ("ACTIVE", [])

    order = PurchaseOrder.objects.get()
    in_lightyear = exact(buyer.get(f"{LIGHTYEAR}/{order.pk}"))
    assert (in_lightyear["status"], in_lightyear["currencyCode"]) == ("Ordered", "INR")
    assert figures(in_lightyear, "subtotal calculatedTax calculatedTotal") == FIGURES
    assert [
        figures(item, "quantity unitPriceExclTax amountExclTax")
        for item in in_lightyear["lineItems"]
    ] == [
        [200, Decimal("4.35"), 870],
        [3, Decimal("33.335"), Decimal("100.01")],
    ]

    assert figures(invoice) == figures(buyer.read(EXSITED)["purchase_order"]) == FIGURES
    assert figures(in_concur, "AmountWithoutVat Tax") == [SUBTOTAL, TAX]
    assert figures(exact(buyer.get(f"{PAZY}/{raised['poId']}"))["data"], "amount") == [TOTAL]
    ours = buyer.read(url(order))
    assert (figures(ours), ours["receipt_status"], ours["billing_status"]) == (
        FIGURES,
        "full",
        "full",
    )

    page.goto(order.get_absolute_url())
    expect(page.locator(".totals .total").first).to_contain_text("1,144.61")
    assert {entry.door for entry in history_of(order)} >= {"pazy", "pages", "concur", "exsited"}
    assert_verified()
