import json
import time
from copy import deepcopy

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from jsonschema import Draft202012Validator

from foundation.api.parsing import MAX_JSON_BYTES
from organization.models import ApiKey
from organization.services.users import revoke_api_key
from procurement.models import PurchaseOrder
from tests.support.exsited import Exsited, answer, at, errors, item, new_order, priced
from tests.support.office import SYSTEM, line
from tests.support.openapi import valid_schema


def ask_for_token(key, **fields):
    body = {"grant_type": "client_credentials", "client_id": "ERP@example.com", **fields}
    return Exsited(None).post("api/v1/oauth2/token", {**body, "client_secret": key})


def test_a_token_acts_as_its_key_and_dies_with_it(office, integration):
    tokens = answer(ask_for_token(office.key(integration, "orders:read")))
    caller = Exsited(tokens["access_token"])

    assert caller.get("purchase-orders").status_code == 200
    assert errors(caller.post("purchase-orders", new_order()), 403) == {"": "missing_scope"}

    revoke_api_key(ApiKey.objects.get().pk, actor=SYSTEM)
    assert errors(caller.get("purchase-orders"), 401) == {"": "invalid_token"}


def test_a_token_expires_and_is_refreshed(office, integration, monkeypatch):
    key, other_key = office.key(integration), office.key(integration)
    tokens = answer(ask_for_token(key))
    refresh = {"grant_type": "refresh_token", "refresh_token": tokens["refresh_token"]}
    later = time.time() + tokens["expires_in"] + 1
    monkeypatch.setattr(time, "time", lambda: later)

    for unusable in (tokens["access_token"], tokens["refresh_token"], "token.made.up"):
        assert errors(Exsited(unusable).get("purchase-orders"), 401) == {"": "invalid_token"}
    assert errors(ask_for_token(other_key, **refresh)) == {"refresh_token": "invalid_grant"}

    renewed = answer(ask_for_token(key, **refresh))
    assert Exsited(renewed["access_token"]).get("purchase-orders").status_code == 200


def test_a_token_takes_the_key_and_its_own_user(office, integration):
    key = office.key(integration)

    assert errors(ask_for_token("cf_wrong"), 401) == {"": "invalid_client"}
    assert errors(ask_for_token(key, client_id="admin@example.com"), 401) == {"": "invalid_client"}
    assert errors(ask_for_token(key, grant_type="password")) == {"grant_type": "invalid_choice"}

    form = f"grant_type=client_credentials&client_id=erp%40example.com&client_secret={key}"
    as_form = Exsited(None).send(
        "POST", "api/v1/oauth2/token", form.encode(), "application/x-www-form-urlencoded"
    )
    assert answer(as_form)["token_type"] == "Bearer"


def test_writing_orders_and_writing_invoices_are_separate_permissions(office, integration):
    orders = Exsited(office.key(integration, "orders:write"))
    invoices = Exsited(office.key(integration, "invoices:write"))
    order = orders.order()

    for refused in (
        orders.invoice(order, id="A-1"),
        orders.post("purchase-orders", new_order(invoice={"id": "A-1"})),
        orders.post("purchase-orders", new_order(account_id="", account={"name": "Newcomer"})),
        orders.receive(order, "1"),
        orders.get("purchase-invoices"),
        invoices.post("purchase-orders", new_order()),
        invoices.change(order, item_quantity="1"),
        invoices.post(at(order, "cancel")),
        invoices.post(at(order, "reactivate")),
        invoices.upload(at(order, "notes"), {"note": "Hello"}),
    ):
        assert errors(refused, 403) == {"": "missing_scope"}
    assert PurchaseOrder.objects.count() == 1

    assert invoices.invoice(order, id="A-1").status_code == 201
    assert invoices.again(order)["kpis"]["total_expense"] == 100
    assert orders.again(order)["kpis"]["total_expense"] is None
    assert errors(Exsited(office.key(office.buyer)).invoice(order), 403) == {"": "missing_role"}


def test_others_see_neither_the_order_nor_what_belongs_to_it(office, api):
    order = api.order(invoice={"id": "A-1"})
    api.receive(order, "1", id="R-1")
    elsewhere = office.user("far", "buyer", "payables", companies=[office.add_company("FAR")])
    outsider, requester = Exsited(office.key(elsewhere)), Exsited(office.key(office.requester))

    for caller in (outsider, requester):
        assert caller.read("purchase-orders")["purchase_orders"] == []
        assert caller.read("item-receipts")["item_receipts"] == []
        for path in (at(order), at(order, "lines"), at(order, "notes"), "item-receipts/R-1"):
            assert errors(caller.get(path), 404) == {"": "not_found"}
    assert outsider.get("purchase-invoices/A-1").status_code == 404
    assert outsider.post(at(order, "cancel")).status_code == 404

    own = requester.order(company=office.company.code)
    assert errors(requester.post(at(own, "cancel")), 403) == {"": "missing_role"}
    assert errors(api.post("purchase-orders", new_order())) == {
        "purchase_order.company": "required"
    }


def test_every_kind_of_error_has_the_formats_envelope(api, settings, monkeypatch):
    def post(body, content_type="application/json"):
        return api.send("POST", "api/v3/purchase-orders", body, content_type)

    assert errors(Exsited(None).get("purchase-orders"), 401) == {"": "key_required"}
    assert errors(api.get("api/v3/accounts"), 404) == {"": "unknown_route"}
    assert errors(api.get("purchase-orders/a%00b")) == {"": "bad_character"}
    assert errors(api.delete("purchase-orders/PO-1"), 405) == {"": "method_not_allowed"}
    assert errors(post(b"{")) == {"": "malformed_json"}
    assert errors(post(b"[]")) == {"": "invalid"}
    assert errors(post(b"")) == {"purchase_order": "required"}
    assert errors(post(b"<a/>", "text/xml"), 415) == {"": "unsupported_media_type"}
    assert errors(post(b" " * (MAX_JSON_BYTES + 1)), 413) == {"": "request_too_large"}

    monkeypatch.setattr("compat.exsited.views.orders.render_orders", None)
    api.client.raise_request_exception = False
    assert errors(api.post("purchase-orders", new_order()), 500) == {"": "server_error"}
    assert not PurchaseOrder.objects.exists()

    settings.API_RATE = "1/h"
    assert errors(api.get("purchase-orders"), 429) == {"": "rate_limited"}


def spoiled(body, value):
    """Copies of the body, each with the value in place of one of its parts."""
    for key, part in body.items() if isinstance(body, dict) else enumerate(body):
        for replacement in [value, *(spoiled(part, value) if type(part) in (dict, list) else ())]:
            copy = deepcopy(body)
            copy[key] = replacement
            yield copy


@pytest.mark.parametrize("value", ["a\x00", "\ud800", "1e999999", "9999-12-31", None, [{}], True])
@pytest.mark.slow
def test_no_value_anywhere_is_a_fault(api, value, settings):
    settings.API_RATE = "9999/m"
    order = api.order(item("1000"))
    uuid = order["lines"][0]["uuid"]
    row = item(
        "1", item_uuid="x", item_price_tax={"rate": "10"}, **priced("1", warehouse="DOCK"), own="x"
    )
    common = {"issue_date": "2026-01-01", "currency": "USD", "custom_attributes": [{"key": "a"}]}
    bodies = {
        "purchase-orders": new_order(row, **common, account={"name": "A"}, custom_form="PO"),
        at(order, "purchase-invoices"): {"purchase_invoice": {**common, "lines": [row]}},
        at(order, "change"): {
            "purchase_order": {"lines": [{"op": "CHANGE", "uuid": uuid, **priced("9")}]}
        },
        at(order, "item-receipts"): {
            "item_receipt": {"receipts": [{"line_uuid": uuid, "receipt_quantity": "1"}]}
        },
    }

    for path, body in bodies.items():
        for each in spoiled(body, value):
            assert api.post(path, each).status_code in (200, 201, 400, 409), json.dumps(each)


def test_a_repeat_with_an_idempotency_key_makes_one_order(api):
    first, second = (api.post("purchase-orders", new_order(), idempotency_key="k") for _ in "12")

    assert answer(first, 201) == answer(second, 201)
    assert PurchaseOrder.objects.count() == 1


def test_answers_are_as_the_schema_says(office, api):
    office.draft(line(), vendor=None)
    order = api.order(invoice={"id": "X"}, id="X")
    api.receive(order, "1", id="X")
    file = SimpleUploadedFile("quote.pdf", b"%PDF")
    note = answer(api.upload(at(order, "notes"), {"file": file}), 201)["purchase_order"]["notes"]
    schema = valid_schema("exsited", "routes")

    checked = 0
    for route, operations in schema["paths"].items():
        content = operations.get("get", {}).get("responses", {}).get("200", {}).get("content", {})
        if "application/json" in content:
            uuid = (note if "notes" in route else order["lines"][0])["uuid"]
            path = route.format(id="X", uuid=uuid, file_uuid=note["files"][0]["uuid"])
            Draft202012Validator(content["application/json"]["schema"]).validate(api.read(path[1:]))
            checked += 1
    assert checked == 15
