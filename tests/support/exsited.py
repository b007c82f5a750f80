"""A caller of the Exsited format, and the bodies that it sends."""

import json
from decimal import Decimal

from tests.support.api import Api

BASE = "/compat/exsited"


class Exsited(Api):
    def __init__(self, key):
        super().__init__(key, "Bearer")

    def send(self, method, path, *arguments, **keywords):
        return super().send(method, f"{BASE}/{path}", *arguments, **keywords)

    def upload(self, path, fields, **headers):
        return super().upload(f"{BASE}/{path}", fields, **headers)

    def read(self, path):
        return answer(self.get(path))

    def order(self, *lines, invoice=None, **fields):
        response = self.post("purchase-orders", new_order(*lines, invoice=invoice, **fields))
        return answer(response, 201)["purchase_order"]

    def again(self, order):
        return self.read(at(order))["purchase_order"]

    def invoice(self, order, **fields):
        return self.post(at(order, "purchase-invoices"), {"purchase_invoice": fields})

    def receive(self, order, quantity, **fields):
        row = {"line_uuid": order["lines"][0]["uuid"], "receipt_quantity": quantity}
        body = {"item_receipt": {"receipts": [row], **fields}}
        return self.post(at(order, "item-receipts"), body)

    def change(self, order, **fields):
        row = {"op": "CHANGE", "uuid": order["lines"][0]["uuid"], **fields}
        return self.post(at(order, "change"), {"purchase_order": {"lines": [row]}})


def priced(price, **rule):
    return {"item_price_snapshot": {"pricing_rule": {"price": price, **rule}}}


def item(quantity="10", price="10.00", **fields):
    return {"item_id": "BOLT", "item_quantity": quantity, **priced(price), **fields}


def new_order(*lines, invoice=None, **fields):
    body = {"purchase_order": {"account_id": "ACME", "lines": list(lines) or [item()], **fields}}
    return body if invoice is None else {**body, "purchase-invoice": invoice}


def at(order, below=""):
    return f"purchase-orders/{order['id']}/{below}".removesuffix("/")


def answer(response, status=200):
    assert response.status_code == status, response.content
    assert response["Content-Type"] == "application/json"
    return json.loads(response.content, parse_float=Decimal)


def errors(response, status=400):
    """Each error's code, by its field."""
    found = answer(response, status)["errors"]
    assert all(error["message"] for error in found)
    return {error["field"]: error["code"] for error in found}
