import json
import re
import subprocess
from datetime import datetime, timedelta
from decimal import Decimal
from uuid import uuid4

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from jsonschema import Draft202012Validator

from foundation.audit.queries import history_of
from procurement.inputs import AllocationInput, OrderInput
from procurement.models import PurchaseOrder
from procurement.services.drafts import update_order
from procurement.services.placing import cancel_order, close_order, place_order
from procurement.services.submission import approve_order
from tests.support import needs
from tests.support.api import Api, ok, problems, refusal
from tests.support.office import events, fresh, line, run_jobs
from tests.support.openapi import valid_schema
from tests.support.processes import CHECKOUT, plain_environment

BASE = "/compat/lightyear"
ORDERS = f"{BASE}/purchase-orders"
MAIL = {"sendEmail": True, "supplierEmails": ["sales@acme.example"]}
ITEM = {
    "amountExclTax": 150,
    "description": "Pallet wrap",
    "miscellaneous": "Clear, please",
    "productCode": "W-500",
    "quantity": 12,
    "unitPriceExclTax": 12.5,
    "taxCode": {"sourceID": "VAT"},
}
WHOLE = {
    "calculatedTax": 30,
    "calculatedTotal": 180,
    "subtotal": 150,
    "currencyCode": "GBP",
    "deliveryContactNumber": "020 7946 0000",
    "deliveryDate": "2027-03-14",
    "deliveryInstructions": "Side gate",
    "poNumber": "LY-1",
    "poDate": "2027-03-10",
    "poExpiryDate": "2027-06-10",
    "poReference": "Quote 88",
    "status": "Draft",
    "supplier": {"accountancySupplierCard": {"sourceID": "ACME"}},
    **MAIL,
}


@pytest.fixture
def api(office):
    assert office.vendor and office.tax_code("VAT", VAT=20)
    return Api(office.key(office.buyer))


@pytest.fixture
def bypassing(office, api):
    return Api(office.key(office.buyer, "bypass_approval"))


def item(quantity=10, price=10, **fields):
    return {"description": "Wrap", "quantity": quantity, "unitPriceExclTax": price, **fields}


def body(status="Draft", *items, **fields):
    return {
        "supplier": WHOLE["supplier"],
        "lineItems": items or [item()],
        "status": status,
        **fields,
    }


def at(order):
    return f"{ORDERS}/{order['id'] if isinstance(order, dict) else order.pk}"


def stored(order):
    return fresh(PurchaseOrder.objects.get(pk=order["id"]))


def mailed(smtp):
    """The suppliers' addresses that the mail server has had something for."""
    run_jobs()
    return [to for mail in smtp.received for to in mail.recipients if to.endswith(".example")]


def test_every_field_comes_back(office, api):
    office.configure(timezone="Asia/Kolkata")
    theirs = {"id": str(uuid4()), "lastUpdate": "2024-05-14T00:00:00+01:00"}
    line_id = str(uuid4())
    sent = {**WHOLE, **theirs, "lineItems": [{**ITEM, "lineItemID": line_id}]}

    response = api.post(ORDERS, {**sent, "supplierEmails": "sales@acme.example"})

    order = ok(response, 201)
    assert order.items() >= WHOLE.items()
    assert order["lineItems"][0].items() >= ITEM.items()
    assert order["lastUpdate"].endswith("+05:30")
    assert api.read(response["Location"]) == order == api.rows(f"{ORDERS}?poNumber=ly-1")[0]
    assert ok(api.put(at(order), order)) == order
    assert ok(api.put(at(order), {**sent, "lastUpdate": None})) == order

    saved = stored(order)
    assert (saved.external_id, saved.line_list[0].external_id) == (theirs["id"], line_id)
    assert (saved.line_list[0].part_number, saved.line_list[0].sku) == ("W-500", None)
    assert history_of(saved).get().door == "lightyear"


def test_figures_are_exact_json_numbers(office, api):
    bolt = office.sku("BOLT")
    text = json.dumps(body("Draft", item(1, "?", productCode="bolt")))

    response = api.post(ORDERS, text.replace('"?"', "1234567890.0123456789").encode())

    assert b'"unitPriceExclTax":1234567890.0123456789,' in response.content
    assert b'"calculatedTotal":1234567890.01,' in response.content
    assert stored(response.json()).line_list[0].sku == bolt


def test_computed_figures_may_differ_by_rounding_and_no_more(api):
    items = [item(amountExclTax=100.01), item(amountExclTax=100.02)]
    response = api.post(
        ORDERS, body("Draft", *items, subtotal=200.02, calculatedTax=5, calculatedTotal=200.03)
    )

    wrong = ["/lineItems/1/amountExclTax", "/calculatedTax", "/calculatedTotal"]
    assert problems(response) == dict.fromkeys(wrong, "figure_mismatch")
    assert re.search(r"USD\s100.00, not 100.02", response.json()["detail"])
    assert not PurchaseOrder.objects.exists()


def test_every_problem_is_named_at_once_in_the_formats_terms(api):
    bad = item(-1, "1e999", taxCode={"sourceID": "NONE"}, productCode="x" * 200)
    sent = body(["Sent"], bad, None, poDate="9999-01-01", poReference="\0", sendEmail=True, x=1)
    sent["supplier"] = {"accountancySupplierCard": {"sourceID": "NOBODY"}}

    assert problems(api.post(ORDERS, sent)).keys() == {
        *("/status", "/poDate", "/poReference", "/supplierEmails", "/x", "/lineItems/1"),
        *("/lineItems/0/quantity", "/lineItems/0/unitPriceExclTax", "/lineItems/0/productCode"),
        *("/lineItems/0/taxCode/sourceID", "/supplier/accountancySupplierCard/sourceID"),
    }


@pytest.mark.parametrize("value", [None, [], {}, True, "\ud800", "", -1, [None], "9" * 300])
@pytest.mark.slow
def test_nonsense_in_any_field_is_never_a_fault(api, value):
    for name in [*WHOLE, "id", "lastUpdate", "lineItems"]:
        assert api.post(ORDERS, {**body(), name: value}).status_code in (201, 400), name
    for name in [*ITEM, "lineItemID"]:
        assert api.post(ORDERS, body("Draft", item(**{name: value}))).status_code in (201, 400), (
            name
        )


def test_an_order_that_cannot_be_submitted_is_not_stored(api):
    response = api.post(ORDERS, {"status": "Approved", "lineItems": []})

    assert refusal(response) == (409, "order_not_ready")
    pointers = [each["pointer"] for each in response.json()["errors"]]
    assert pointers == ["/supplier/accountancySupplierCard/sourceID", "/lineItems"]
    assert not PurchaseOrder.objects.exists()


@pytest.mark.parametrize(
    ("asked", "can_bypass", "auto_order", "reached", "is_mailed"),
    [
        ("Draft", True, True, "Draft", False),
        ("PendingApproval", True, True, "PendingApproval", False),
        ("Approved", False, True, "PendingApproval", False),
        ("Approved", True, True, "Ordered", True),
        ("Approved", True, False, "Approved", False),
        ("Ordered", True, True, "Ordered", False),
        ("Ordered", True, False, "Ordered", False),
    ],
)
def test_status_and_email(
    office, api, bypassing, smtp, asked, can_bypass, auto_order, reached, is_mailed
):
    office.rule(0)
    office.configure(auto_order=auto_order)

    order = (bypassing if can_bypass else api).create(ORDERS, body(asked, **MAIL))

    assert (order["status"], order["sendEmail"]) == (reached, True)
    assert mailed(smtp) == (MAIL["supplierEmails"] if is_mailed else [])
    assert ("approval_bypassed" in events(stored(order))) == (reached in ("Approved", "Ordered"))


def test_ordered_takes_the_bypass_scope(office, api):
    assert refusal(api.post(ORDERS, body("Ordered"))) == (403, "missing_scope")
    assert not PurchaseOrder.objects.exists()
    assert refusal(api.put(at(office.draft()), {"status": "Ordered"})) == (403, "missing_scope")


@pytest.mark.parametrize(
    ("status", "wants_email", "notice"),
    [
        ("Approved", True, None),
        ("Approved", False, "Nothing has been emailed"),
        ("PendingApproval", True, "Sent to the supplier by the other system (Lightyear)"),
    ],
)
def test_who_sends_it_once_it_is_approved(office, api, smtp, visit, status, wants_email, notice):
    office.rule(0)
    order = stored(api.create(ORDERS, body(status, **{**MAIL, "sendEmail": wants_email})))
    assert "Sent to the supplier by" not in visit(office.buyer).get(order).text

    approve_order(order.pk, actor=office.approver)

    assert mailed(smtp) == ([] if notice else MAIL["supplierEmails"])
    assert (notice or "sales@acme.example") in visit(office.buyer).get(order).text


def test_without_auto_order_whoever_places_it_sends_it(office, api, smtp):
    office.configure(auto_order=False)
    ours, theirs = (api.create(ORDERS, body("Approved", **MAIL)) for _ in range(2))

    assert ok(api.put(at(theirs), {**theirs, "status": "Ordered"}))["status"] == "Ordered"
    assert (mailed(smtp), stored(theirs).sent_elsewhere, stored(theirs).revision) == ([], True, 1)

    place_order(stored(ours).pk, actor=office.buyer)
    assert mailed(smtp) == MAIL["supplierEmails"]


def test_a_draft_is_edited_and_then_approved_and_sent(api, smtp):
    draft = api.create(ORDERS, body("Draft", item(1), item(2), poReference="Old", **MAIL))
    items = [item(3), {"lineItemID": draft["lineItems"][1]["lineItemID"], "quantity": 4}]

    order = ok(api.put(at(draft), {"lineItems": items, "poReference": None, "status": "Approved"}))

    assert (order["status"], order["subtotal"], order["poReference"]) == ("Ordered", 70, None)
    assert order["lineItems"][1]["lineItemID"] == items[1]["lineItemID"]
    assert mailed(smtp) == MAIL["supplierEmails"]


def test_submitting_a_buyers_draft_leaves_its_email_on(office, api, smtp):
    ok(api.put(at(office.draft()), {"status": "PendingApproval"}))

    assert mailed(smtp) == ["orders@acme.example"]


def test_another_supplier_does_not_get_the_first_ones_address(office, api):
    office.add_vendor("MILL", email="orders@mill.example")
    draft = api.create(ORDERS, body())
    draft["supplier"]["accountancySupplierCard"]["sourceID"] = "MILL"

    assert ok(api.put(at(draft), draft))["supplierEmails"] == ["orders@mill.example"]


def test_a_stale_last_update_is_a_conflict(office, api):
    draft = api.create(ORDERS, body())
    update_order(stored(draft).pk, OrderInput(reference="Theirs"), actor=office.admin)

    assert refusal(api.put(at(draft), {**draft, "poReference": "Mine"})) == (409, "stale_version")

    now = api.read(at(draft))
    in_tokyo = datetime.fromisoformat(now["lastUpdate"]).replace(tzinfo=None) + timedelta(hours=9)
    assert now["poReference"] == "Theirs"
    assert ok(api.put(at(draft), {"lastUpdate": f"{in_tokyo.isoformat()}+09:00"})) == now
    assert problems(api.put(at(draft), {"id": str(uuid4())})) == {"/id": "mismatch"}


def test_a_pending_order_is_frozen_until_it_is_withdrawn(office, api):
    office.rule(0)
    order = api.create(ORDERS, body("PendingApproval"))

    assert refusal(api.put(at(order), {"poReference": "New"})) == (409, "wrong_status")
    assert problems(api.put(at(order), {"status": "Draft", "subtotal": 1}))
    assert api.read(at(order)) == order
    assert ok(api.put(at(order), {"status": "Draft", "poReference": "New"}))["status"] == "Draft"


def test_an_issued_order_is_amended_under_the_approval_rules(office, api):
    office.rule(500)
    order = api.create(ORDERS, body("Approved", item(10), item(5)))
    first = {"lineItemID": order["lineItems"][0]["lineItemID"]}
    assert ok(api.put(at(order), order)) == order

    lowered = ok(api.put(at(order), {"lineItems": [{**first, "quantity": 8}], "subtotal": 80}))
    assert [each["quantity"] for each in lowered["lineItems"]] == [8, 0]

    items = [item(1, 900, amountExclTax=900), {**first, "amountExclTax": 80}]
    waiting = ok(api.put(at(order), {"lineItems": items, "calculatedTotal": 980}), 202)
    assert waiting["calculatedTotal"] == 80

    approve_order(stored(order).pk, actor=office.approver)
    assert (api.read(at(order))["calculatedTotal"], stored(order).revision) == (980, 3)


def test_what_an_issued_order_cannot_be_made(office, books, api):
    order = office.submitted(line(5))
    books.receive(order, 3)
    fewer = {"lineItems": [{"lineItemID": str(order.line_list[0].pk), "quantity": 2}]}

    response = api.put(at(order), fewer)
    assert refusal(response) == (409, "below_fulfilled")
    assert response.json()["errors"][0]["pointer"] == "/lineItems/0/quantity"
    assert refusal(api.put(at(order), {"status": "Draft"})) == (409, "wrong_status")
    assert problems(api.put(at(order), {"currencyCode": "EUR"})) == {"/currencyCode": "fixed"}


def test_closed_and_cancelled_orders_are_read_and_not_changed(office, api):
    closed = close_order(office.submitted().pk, actor=office.buyer, reason="Enough")
    cancelled = cancel_order(office.submitted().pk, actor=office.buyer, reason="Mistake")

    for order, status in [(closed, "Ordered"), (cancelled, "Draft")]:
        found = api.read(at(order))
        assert (found["status"], found["counterfoilStatus"]) == (status, order.status)
        assert refusal(api.put(at(order), found)) == (409, "wrong_status")


def test_discounts_and_included_tax_survive_a_round_trip(office, api):
    share = AllocationInput(amount=Decimal(5))
    discounted = office.submitted(
        line(3, "10", discount_amount=Decimal(6), allocations=[share]), line()
    )
    gross = office.submitted(line(2, "12", tax_code="VAT"), prices_include_tax=True)

    for order, price in [(discounted, 8), (gross, 10)]:
        found = api.read(at(order))
        assert found["lineItems"][0]["unitPriceExclTax"] == price
        assert ok(api.put(at(order), found)) == found

    found["lineItems"][0]["unitPriceExclTax"] = 9
    assert problems(api.put(at(gross), found)) == {
        "/lineItems/0/unitPriceExclTax": "prices_include_tax"
    }
    rest = api.read(at(discounted))["lineItems"][1:]
    assert ok(api.put(at(discounted), {"lineItems": rest}))["subtotal"] == 10


def test_roles_scopes_and_companies_hold(office, api):
    order = office.draft()
    other = office.add_company("EU", "EUR")
    requester = Api(office.key(office.requester))
    abroad = Api(office.key(office.user("abroad", "buyer", companies=[other])))
    reader = Api(office.key(office.buyer, "orders:read"))

    for stranger in (requester, abroad):
        assert stranger.rows(ORDERS) == []
        assert stranger.get(at(order)).status_code == 404
        assert stranger.put(at(order), {}).status_code == 404
    assert reader.read(at(order))["poNumber"] == order.number
    assert refusal(reader.post(ORDERS, body())) == (403, "missing_scope")
    assert refusal(Api(office.key(office.auditor)).put(at(order), {})) == (403, "missing_role")
    assert refusal(Api(office.key(office.buyer, "skus:read")).get(ORDERS))[0] == 403
    assert problems(api.post(ORDERS, body())) == {"/company": "required"}
    assert api.create(f"{ORDERS}?company=eu", body())["currencyCode"] == "EUR"


def test_every_error_is_a_problem_document(api):
    answers = {
        400: api.post(ORDERS, b"{"),
        401: Api(None).get(ORDERS),
        404: api.get(f"{ORDERS}/1"),
        405: api.delete(f"{ORDERS}/{uuid4()}"),
        415: api.send("POST", ORDERS, b"<a/>", "text/xml"),
    }
    assert [refusal(each)[0] for each in answers.values()] == list(answers)
    assert problems(api.get(f"{ORDERS}/?size=1")) == {"/size": "unknown_parameter"}


def test_a_retry_raises_one_order(api):
    first, second = (api.create(ORDERS, body(), idempotency_key="once") for _ in range(2))

    assert (first, PurchaseOrder.objects.count()) == (second, 1)


@pytest.mark.slow
def test_1000_lines_take_no_query_per_line(office, api):
    office.sku("BOLT")

    def reads(count):
        items = [item(productCode="BOLT", taxCode={"sourceID": "VAT"})] * count
        with CaptureQueriesContext(connection) as queries:
            order = api.create(ORDERS, body("Approved", *items))
            fewer = [
                {"lineItemID": each["lineItemID"], "quantity": 1} for each in order["lineItems"]
            ]
            assert ok(api.put(at(order), {"lineItems": fewer}))["subtotal"] == 10 * count
            api.read(at(order)), api.rows(ORDERS)
        return sum(query["sql"].startswith("SELECT") for query in queries)

    reads(1)
    assert reads(2) == reads(1000)


def test_answers_are_as_the_schema_says(api):
    schema = valid_schema("lightyear")
    api.create(ORDERS, {**WHOLE, "lineItems": [ITEM]}), api.create(ORDERS, {"lineItems": [{}]})
    answer = schema["paths"]["/purchase-orders"]["get"]["responses"]["200"]
    shape = answer["content"]["application/json"]["schema"]

    assert schema["paths"].keys() == {"/purchase-orders", "/purchase-orders/{id}"}
    Draft202012Validator({**shape, "components": schema["components"]}).validate(api.read(ORDERS))


def test_the_manuals_command_places_an_order(transactional_db, live_server, office):
    needs.program("curl")
    manual = (CHECKOUT / "docs" / "formats" / "lightyear.md").read_text()
    (command,) = re.findall(r"```sh\n(.*?)```", manual, re.DOTALL)
    assert office.vendor
    variables = {"KEY": office.key(office.buyer), "BASE": live_server.url + BASE, "no_proxy": "*"}

    result = subprocess.run(
        ["sh", "-ec", command], env={**plain_environment(), **variables}, capture_output=True
    )

    assert result.returncode == 0, result.stdout + result.stderr
    assert json.loads(result.stdout)["status"] == "Ordered"
