import json

import pytest

from procurement.models import PurchaseOrder
from tests.support.pazy import ABSENT, BASE, GRN, GSTIN, ORDERS, SKUS, Pazy, body, data, error, item

REQUIRED = ("poNumber", "lineItems", "poType", "matchingType", "poDate")
FORBIDDEN = (403, "INSUFFICIENT_PERMISSIONS", "Permission check failed - PERMISSION_CHECK_FAILED")


def failed(words):
    return 400, "VALIDATION_ERROR", f"Validation failed: /body/{words}"


DOCUMENTED = [
    *(
        ({name: ABSENT}, (400, "MISSING_REQUIRED_FIELD", f"{name} is required"))
        for name in REQUIRED
    ),
    ({"poNumber": None}, (400, "MISSING_REQUIRED_FIELD", "poNumber is required")),
    ({"poType": "goods"}, (400, "INVALID_PROCUREMENT_TYPE", "Invalid procurement type")),
    ({"matchingType": ["TWO_WAY"]}, (400, "INVALID_MATCHING_TYPE", "Invalid matching type")),
    *(
        ({"poDate": day}, (400, "INVALID_DATE", "Invalid date"))
        for day in ("2025-02-30", "99999-01-01", "0001-01-01", 20250304)
    ),
    (
        {"deliveryDate": "soon"},
        (400, "INVALID_EXPECTED_DELIVERY_DATE", "Invalid expected delivery date"),
    ),
    ({"lineItems": []}, failed("lineItems: must NOT have fewer than 1 items")),
    ({"lineItems": {}}, failed("lineItems: must be array")),
    ({"lineItems": [item(quantity="5")]}, failed("lineItems/0/quantity: must be number")),
    ({"lineItems": [item(rate=True)]}, failed("lineItems/0/rate: must be number")),
    (
        {"lineItems": [item("")]},
        failed("lineItems/0/identifier: must NOT have fewer than 1 characters"),
    ),
    (
        {"currency": "USD"},
        (400, "INVALID_CURRENCY", "Invalid currency Only INR is supported at the moment"),
    ),
    ({"description": "x" * 256}, failed("description: must NOT have more than 255 characters")),
    ({"vendorId": "NOBODY"}, (404, "VENDOR_NOT_FOUND", "Vendor not found")),
    ({"vendorId": 7}, failed("vendorId: must be string")),
    ({"gstin": "07ABCDE1234F1Z2"}, (400, "INVALID_GSTIN", "Invalid GSTIN")),
    ({"state": "APPROVED"}, (400, "INVALID_STATE", "Invalid state")),
]


@pytest.mark.parametrize(("fields", "expected"), DOCUMENTED)
def test_each_documented_error(pazy, fields, expected):
    response = pazy.post(ORDERS, body(**fields))

    assert error(response) == expected
    assert response.json().keys() == {"ok", "error"}
    assert not PurchaseOrder.objects.exists()


def test_several_problems_are_all_named(pazy):
    answer = pazy.post(ORDERS, body(item("Ink"), item(quantity=-1), gstin="X", currency="EUR"))

    assert [each["message"].split(": ")[:2][-1] for each in answer.json()["errors"]] == [
        "Invalid GSTIN",
        "Invalid currency Only INR is supported at the moment",
        "/body/lineItems/0/skuCode",
        "/body/lineItems/1/quantity",
    ]


def test_a_number_is_used_once(pazy):
    pazy.order()

    assert "/body/poNumber: Example Ltd already has" in error(pazy.post(ORDERS, body()))[2]


def test_a_key_is_needed(db):
    assert error(Pazy(None).post(ORDERS, body())) == (
        401,
        "MISSING_CREDENTIALS",
        "Missing Credentials",
    )
    assert error(Pazy("guess").post(ORDERS, body())) == (401, "INVALID_API_KEY", "Invalid API Key")


def test_roles_and_scopes_apply(india, pazy):
    order = pazy.order(state="ACTIVE")

    for key in (india.key(india.auditor), india.key(india.admin, "orders:read")):
        reader = Pazy(key, "Bearer")
        assert reader.fetch(order)["poNumber"] == "PZ-1"
        assert error(reader.change(order, description="Mine")) == FORBIDDEN
        assert {error(reader.post(route, {})) for route in (ORDERS, GRN, SKUS)} == {FORBIDDEN}

    stranger = Pazy(india.key(india.admin, "skus:read"))
    assert error(stranger.get(f"{ORDERS}/search?poNumber=PZ")) == FORBIDDEN


def test_a_requester_and_another_company_see_nothing(india, pazy):
    order = pazy.order()
    outsider = india.user("south", "buyer", "receiver", companies=[india.add_company("S", "INR")])

    for actor in (india.requester, outsider):
        client = Pazy(india.key(actor))
        assert error(client.get(f"{ORDERS}/{order['poId']}"))[0] == 404
        assert error(client.change(order, description="Mine"))[0] == 404
        assert data(client.get(f"{ORDERS}/search?poNumber=PZ")) == {"purchaseOrders": []}

    assert error(client.receive(order, item()))[0] == 404
    assert error(client.post(ORDERS, body(gstin=GSTIN)))[1] == "INVALID_GSTIN"


def test_a_fault_has_the_formats_words_and_stores_nothing(pazy, monkeypatch):
    order = pazy.order()
    pazy.client.raise_request_exception = False
    monkeypatch.setattr("compat.pazy.orders.keep_wording", lambda *_: 1 / 0)

    assert error(pazy.post(ORDERS, body(poNumber="PZ-2"))) == (
        500,
        "PROCUREMENT_CREATION_FAILED",
        "Error creating procurement",
    )
    assert error(pazy.change(order, poNumber="PZ-3")) == (500, "INTERNAL_ERROR", "Internal error")
    assert [each.number for each in PurchaseOrder.objects.all()] == ["PZ-1"]


def test_errors_that_the_format_does_not_name_have_its_envelope(pazy, settings):
    assert error(pazy.get(f"{BASE}/nothing"))[0] == 404
    assert error(pazy.get(f"{ORDERS}/no-such-order"))[0] == 404
    assert error(pazy.delete(ORDERS))[0] == 405
    assert error(pazy.post("/compat/pazy/schema/"))[0] == 405
    assert error(pazy.send("POST", ORDERS, b"a=1", "text/plain"))[0] == 415
    assert error(pazy.post(ORDERS, b" " * (10 * 1024 * 1024 + 1)))[0] == 413
    for raw in (b"{", b"[]", b"null", b"\xff", b""):
        assert error(pazy.post(ORDERS, raw))[0] == 400

    settings.API_RATE = "1/day"
    assert error([pazy.get(f"{ORDERS}/search") for _ in range(2)][-1])[0] == 429


@pytest.mark.parametrize(
    "raw",
    ['"a\\u0000b"', '"\\ud800"', "1e999999999", "[[]]", '{"a": 1}', f'"{"x" * 20_001}"'],
    ids=["NUL", "surrogate", "exponent", "list", "object", "long"],
)
def test_an_unusable_value_in_any_field_is_refused(pazy, raw):
    names = [*body(), "gstin", "currency", "deliveryDate", "termsAndConditions", "additionalNotes"]
    requests = [body(**{name: "?"}) for name in [*names, "state", "submit"]]
    requests += [body({**item(), name: "?"}) for name in [*item(), "skuCode", "skuName"]]

    for request in requests:
        response = pazy.post(ORDERS, json.dumps(request).replace('"?"', raw).encode())
        assert error(response)[0] in (400, 404), request
    assert not PurchaseOrder.objects.exists()
