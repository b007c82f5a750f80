import json
import re
import subprocess

import pytest
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.validation import validate_schema
from jsonschema import Draft4Validator

from compat.concur import serializers, views
from compat.schema import describe
from tests.support import needs
from tests.support.concur import ORDERS, Concur, everything, message
from tests.support.processes import CHECKOUT, plain_environment


def definitions(file):
    text = needs.sample(f"concur-swagger/{file}.swagger2.json").read_text("utf-8-sig")
    return json.loads(text)["definitions"]


def assert_valid(answer, file, name):
    """More strictly than the schema itself: a field that it does not name is an error."""
    shapes = {
        key: {**shape, "additionalProperties": False} for key, shape in definitions(file).items()
    }
    Draft4Validator({**shapes[name], "definitions": shapes}).validate(answer)


def test_answers_are_as_the_published_schemas_say(office, erp):
    for sent in (everything(), message(VendorCode="NOBODY"), b"{"):
        assert_valid(erp.post(ORDERS, sent).json(), "PurchaseOrders", "PurchaseOrderResult")

    for order in (erp.order(), erp.order(office.draft(vendor=None).number)):
        assert_valid(order, "PurchaseOrders", "PurchaseOrder")

    for total in ("1", "99"):
        result = erp.receive(ReceivedQuantity=total).json()
        assert_valid(result, "PurchaseOrderReceipts", "PurchaseOrderReceiptResult")


@pytest.mark.parametrize(
    ("file", "name", "serializer"),
    [
        ("PurchaseOrders", "PurchaseOrder", serializers.PurchaseOrderSerializer),
        ("PurchaseOrders", "LineItem", serializers.LineItemSerializer),
        ("PurchaseOrders", "Allocation", serializers.AllocationSerializer),
        ("PurchaseOrders", "ShipToAddress", serializers.AddressSerializer),
        (
            "PurchaseOrderReceipts",
            "PurchaseOrderReceipt",
            serializers.PurchaseOrderReceiptSerializer,
        ),
    ],
)
def test_every_published_field_is_read(file, name, serializer):
    assert definitions(file)[name]["properties"].keys() <= set(serializer().fields)


def test_the_routes_are_described_without_a_warning(db):
    GENERATOR_STATS.reset()
    validate_schema(
        describe("compat.concur.urls", "Concur", views.RESULT_SCHEMA, views.MEDIA_TYPES)
    )
    assert not GENERATOR_STATS

    paths = Concur(None).read("/compat/concur/schema/")["paths"]
    assert {path.removeprefix("/api/v3.0/invoice/"): set(paths[path]) for path in paths} == {
        "purchaseorders": {"post", "put"},
        "purchaseorders/{id}": {"get"},
        "purchaseorderreceipts": {"put"},
    }


@pytest.mark.slow
def test_the_manuals_commands_order_and_receive(site):
    needs.program("curl")
    site.set_up()
    key, server = site.api_key(), site.serve()
    manual = (CHECKOUT / "docs" / "formats" / "concur.md").read_text()

    result = subprocess.run(
        ["sh", "-ec", "\n".join(re.findall(r"```sh\n(.*?)```", manual, re.DOTALL))],
        env={**plain_environment(), "KEY": key, "SITE": server.url, "no_proxy": "127.0.0.1"},
        capture_output=True,
        text=True,
    )

    assert result.returncode == 0, result.stdout + result.stderr
    (order,) = server.api(key, "GET", "purchase-orders/")["results"]
    assert (order["total"], order["receipt_status"]) == ("129.60", "partial"), result.stdout
