"""A client of the Pazy format."""

import json
from decimal import Decimal

from tests.support.api import Api

BASE = "/compat/pazy/v1.0"
ORDERS = f"{BASE}/procurement/purchase-order"
GRN = f"{BASE}/procurement/grn"
SKUS = f"{BASE}/inventory/skus/bulk"
# Its check character is wrong, as in the format's own example.
GSTIN = "29ABCDE1234F1Z5"
ABSENT = object()


def item(identifier="PEN", quantity=10, rate=25, **fields):
    return {"identifier": identifier, "quantity": quantity, "rate": rate, **fields}


def body(*items, **fields):
    """An order that is complete enough to be activated."""
    order = {
        "poNumber": "PZ-1",
        "poDate": "2025-03-04",
        "poType": "GOODS",
        "matchingType": "THREE_WAY",
        "vendorId": "ACME",
        "description": "Stationery",
        "paymentTerms": "Net 45",
        "lineItems": list(items or [item()]),
        **fields,
    }
    return {name: value for name, value in order.items() if value is not ABSENT}


def data(response):
    assert response.status_code == 200, response.content
    answer = json.loads(response.content, parse_float=Decimal)
    assert answer["ok"] is True
    return answer["data"]


def error(response):
    """The status, code and message of what must be the format's envelope."""
    assert response["Content-Type"] == "application/json"
    answer = response.json()
    assert answer["ok"] is False
    return response.status_code, answer["error"]["code"], answer["error"]["message"]


class Pazy(Api):
    def order(self, *items, **fields):
        return data(self.post(ORDERS, body(*items, **fields)))

    def fetch(self, order):
        return data(self.get(f"{ORDERS}/{order['poId']}"))

    def change(self, order, **fields):
        return self.patch(f"{ORDERS}/{order['poId']}", fields)

    def receive(self, order, *items, **fields):
        note = {"grnNumber": "GRN-1", "poId": order["poId"], "receivedDate": "2025-03-10"}
        return self.post(GRN, {**note, "lineItems": list(items), **fields})
