from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from foundation.audit.queries import history_of
from procurement.inputs import LineInput, OrderInput
from procurement.models import Delivery, PurchaseOrder
from procurement.services.drafts import update_order
from procurement.services.placing import cancel_order, close_order
from procurement.services.submission import approve_order, reject_order
from tests.support.office import events
from tests.support.pazy import ABSENT, GSTIN, ORDERS, Pazy, body, data, error, item

pytestmark = pytest.mark.usefixtures("verified_afterwards")


def stored(order):
    return PurchaseOrder.objects.get(pk=order["poId"])


def test_the_earlier_revision_names_skus_by_identifier(pazy):
    answer = pazy.order(item("PEN", 100, 12.5), item("pad", 40, 60.25), gstin=GSTIN)

    order = stored(answer)
    assert answer == {
        **{"id": str(order.pk), "poNumber": "PZ-1", "status": "DRAFT"},
        **{"poId": str(order.pk), "state": "DRAFTED", "skuMatchWarnings": []},
    }
    assert [(line.sku.code, line.description) for line in order.line_list] == [
        ("PEN", "Gel pen"),
        ("PAD", "Note pad"),
    ]
    assert [each["identifier"] for each in pazy.fetch(answer)["lineItems"]] == ["PEN", "pad"]
    assert order.total == Decimal("3660.00")
    assert history_of(order).first().door == "pazy"


def test_every_field_comes_back(india, pazy):
    india.configure(other_tax_ids=["27ABCDE1234F1Z0"])
    sent = body(
        item("Blue pens", 3, 19.99, skuCode="PEN", skuName="Gel pen"),
        item("Engraving", 0.125, 800, skuCode="ENG", skuName="Laser engraving"),
        poType="SERVICES",
        matchingType="TWO_WAY",
        gstin="27ABCDE1234F1Z0",
        currency="INR",
        deliveryDate="2025-04-01",
        termsAndConditions="No substitutes",
        additionalNotes="Ring at the gate",
        state="DRAFTED",
    )
    order = data(pazy.post(ORDERS, sent))

    assert pazy.get(f"{ORDERS}/{order['poId']}").json()["data"] == {
        **sent,
        "poId": order["poId"],
        "amount": 159.97,
        "vendor": {"displayName": "Acme Supplies", "legalName": "Acme Supplies"},
    }


def test_figures_are_exact(pazy):
    raw = b"""{"poNumber": "A", "poDate": "2025-03-04", "poType": "GOODS",
        "matchingType": "TWO_WAY",
        "lineItems": [{"identifier": "Ship", "quantity": 1, "rate": 99999999999999.99}]}"""

    order = pazy.fetch(data(pazy.post(ORDERS, raw)))

    assert (order["amount"], order["vendor"]) == (Decimal("99999999999999.99"), None)


def test_a_code_comes_before_a_name_and_a_name_before_the_identifier(pazy):
    order = pazy.order(
        item("First", skuCode="pen", skuName="Note pad"), item("PEN", skuName="NOTE PAD")
    )

    assert [line.sku.code for line in stored(order).line_list] == ["PEN", "PAD"]


@pytest.mark.parametrize(
    ("line", "place", "words"),
    [
        (item("Pens"), "skuCode", "needs the skuCode or skuName"),
        (item(skuCode="INK", skuName="Gel pen"), "skuCode", "code “INK”"),
        (item(skuName="Ink"), "skuName", "named “Ink”"),
        (item(skuName="Note pad"), "skuName", "Several SKUs"),
        (item(skuCode="OLD"), "skuCode", "No active SKU"),
    ],
)
def test_a_three_way_line_needs_one_sku(india, pazy, line, place, words):
    india.sku("PAD-2", name="Note pad")
    india.sku("OLD", is_active=False)

    status, code, message = error(pazy.post(ORDERS, body(item(), line)))

    assert (status, code) == (400, "VALIDATION_ERROR")
    assert f"/body/lineItems/1/{place}: " in message and words in message
    assert not PurchaseOrder.objects.exists()


def test_a_two_way_order_only_warns_of_an_unmatched_sku(pazy):
    order = pazy.order(
        item("Ink", skuCode="INK"), item("Labor"), matchingType="TWO_WAY", state="ACTIVE"
    )

    assert order["state"] == "APPROVED"
    assert order["skuMatchWarnings"] == [
        {
            "lineItemIdentifier": "Ink",
            "skuCode": "INK",
            "message": "No active SKU has the code “INK”.",
        }
    ]


def test_quantities_are_in_the_skus_own_unit_though_the_vendor_sells_boxes(india, pazy):
    india.price(india.sku("CLIP"), "90", unit="box", pack_size=100, currency="INR")

    (line,) = stored(pazy.order(item("CLIP", 50, 1))).line_list

    assert (line.unit, line.pack_size, line.net) == ("each", 1, 50)


@pytest.mark.parametrize("wish", [{"state": "ACTIVE"}, {"submit": True}])
def test_a_complete_order_is_activated_and_nobody_is_emailed(pazy, wish):
    order = pazy.order(**wish)

    assert (order["state"], order["status"]) == ("APPROVED", "APPROVED")
    assert "submitWarnings" not in order
    assert not Delivery.objects.exists()


def test_an_incomplete_order_stays_a_draft_and_says_what_it_lacks(pazy):
    order = pazy.order(
        item("PEN", 0, 0),
        item("Pads", 1, -5, skuCode="PAD"),
        item("Fine", skuCode="PAD"),
        **dict.fromkeys(["vendorId", "description", "paymentTerms"], ABSENT),
        state="ACTIVE",
    )

    assert (order["state"], stored(order).status) == ("DRAFTED", "draft")
    assert order["submitWarnings"] == {
        "po": ["vendorId", "description", "paymentTerms"],
        "lineItems": {"PEN": ["quantity", "rate"], "Pads": ["rate"]},
    }


def test_the_companys_own_requirements_also_leave_it_a_draft(india, pazy):
    india.configure(require_delivery_date=True)

    order = pazy.order(state="ACTIVE")

    assert order["submitWarnings"]["po"] == ["deliveryDate"]
    assert "requires this" in order["submitWarnings"]["messages"][0]
    assert events(stored(order)) == ["created"]


def test_approval_rules_apply_unless_the_key_may_bypass_them(india, pazy):
    india.rule(100)
    trusted = Pazy(india.key(india.buyer, "bypass_approval"))

    assert trusted.order(poNumber="PZ-2", state="ACTIVE")["state"] == "APPROVED"
    order = pazy.order(state="ACTIVE")
    assert order["state"] == "PENDING"

    approve_order(stored(order).pk, actor=india.approver)
    assert pazy.fetch(order)["state"] == "APPROVED"
    close_order(stored(order).pk, actor=india.buyer, reason="Done")
    assert pazy.fetch(order)["state"] == "CLOSED"


def test_a_draft_is_completed_later_and_keeps_its_terms(pazy):
    order = pazy.order(vendorId=ABSENT, state="ACTIVE")

    changed = data(pazy.change(order, vendorId="acme", state="ACTIVE"))

    assert changed["state"] == "APPROVED"
    assert pazy.fetch(order)["paymentTerms"] == "Net 45"


def test_an_update_replaces_the_lines_and_keeps_what_it_leaves_out(pazy):
    order = pazy.order(item("PEN"), item("PAD"), deliveryDate="2025-04-01", additionalNotes="Ring")

    data(pazy.change(order, lineItems=[item("PAD", 2, 3)], deliveryDate=None, description=None))

    now = pazy.fetch(order)
    assert [each["identifier"] for each in now["lineItems"]] == ["PAD"]
    assert (now["amount"], now["additionalNotes"]) == (6, "Ring")
    assert now["deliveryDate"] is now["description"] is None


def test_what_was_read_can_be_sent_back(pazy):
    order = pazy.order()
    before = pazy.fetch(order)

    path = f"{ORDERS}/{order['poId']}"
    data(pazy.patch(path, pazy.get(path).json()["data"]))

    assert pazy.fetch(order) == before


def test_an_order_becomes_three_way_only_if_its_lines_have_skus(pazy):
    order = pazy.order(item("Labor"), matchingType="TWO_WAY")

    assert error(pazy.change(order, matchingType="THREE_WAY"))[:2] == (400, "VALIDATION_ERROR")
    assert pazy.fetch(order)["matchingType"] == "TWO_WAY"


def test_only_a_drafted_or_declined_order_changes(india, pazy):
    india.rule(100)
    order = pazy.order(state="ACTIVE")
    assert error(pazy.change(order, description="More"))[:2] == (409, "WRONG_STATUS")

    reject_order(stored(order).pk, actor=india.approver, reason="Too many")
    assert pazy.fetch(order)["state"] == "DECLINED"
    assert data(pazy.change(order, state="ACTIVE"))["state"] == "PENDING"

    cancel_order(stored(order).pk, actor=india.buyer, reason="Not needed")
    assert pazy.fetch(order)["state"] == "ARCHIVED"


def test_a_line_that_was_reworded_elsewhere_goes_by_its_new_words(india, pazy):
    order = pazy.order(item("PEN"))
    line = LineInput(id=stored(order).line_list[0].pk, description="Red pen")

    update_order(stored(order).pk, OrderInput(lines=[line]), actor=india.buyer)

    assert pazy.fetch(order)["lineItems"][0]["identifier"] == "Red pen"


def test_a_gstin_picks_the_company(india, pazy):
    south = india.add_company("SOUTH", "INR", country="IN", tax_id="33ABCDE1234F1Z7")

    order = pazy.order(gstin="33abcde1234f1z7")

    assert stored(order).company == south
    assert error(pazy.post(ORDERS, body()))[1:] == ("MISSING_REQUIRED_FIELD", "gstin is required")
    assert error(pazy.change(order, gstin=GSTIN))[1] == "INVALID_GSTIN"


def test_a_setting_allows_more_currencies(pazy, settings):
    settings.PAZY_CURRENCIES = ["INR", "USD"]

    assert pazy.fetch(pazy.order(currency="usd"))["currency"] == "USD"
    assert "Only INR, USD are" in error(pazy.post(ORDERS, body(currency="EUR")))[2]


def test_an_order_is_in_rupees_whatever_its_vendor_prefers(india, pazy):
    india.add_vendor("EURO", currency="EUR")

    assert pazy.fetch(pazy.order(vendorId="EURO"))["currency"] == "INR"


def test_search_gives_the_newest_twenty(india, pazy):
    india.add_vendor("OTHER")
    for serial in range(21):
        india.draft(number=f"Run-{serial}")
    other = pazy.order(poNumber="RUN-X", vendorId="OTHER")

    def search(query):
        return data(pazy.get(f"{ORDERS}/search?{query}"))["purchaseOrders"]

    assert [each["poNumber"] for each in search("vendorId=acme")] == [
        f"Run-{serial}" for serial in range(20, 0, -1)
    ]
    assert search("poNumber=un-&vendorId=OTHER") == [
        {
            **{"poId": other["poId"], "poNumber": "RUN-X", "state": "DRAFTED", "amount": 250},
            **{"currency": "INR", "poDate": "2025-03-04"},
            "vendor": {"vendorId": "OTHER", "name": "OTHER"},
        }
    ]
    assert search("vendorId=NOBODY") == search("poNumber=%25") == []
    assert error(pazy.get(f"{ORDERS}/search"))[:2] == (400, "MISSING_REQUIRED_FIELD")


def test_a_repeat_with_the_same_key_raises_one_order(pazy):
    first, again = (pazy.post(ORDERS, body(), idempotency_key="k") for _ in range(2))

    assert data(first) == data(again)
    assert PurchaseOrder.objects.count() == 1


@pytest.mark.slow
def test_a_thousand_lines_take_no_query_each(pazy):
    items = [item(f"Line {n}", skuName="Gel pen" if n % 2 else "Note pad") for n in range(1000)]

    with CaptureQueriesContext(connection) as queries:
        order = pazy.order(*items, state="ACTIVE")
        assert len(pazy.fetch(order)["lineItems"]) == 1000
        data(pazy.receive(order, *items))

    # SQLite takes only a few rows in one INSERT.
    assert len([each for each in queries if not each["sql"].startswith("INSERT")]) < 120
    assert len(queries) < 300
