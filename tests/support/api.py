"""A client of the REST API.

api = Api(office.key(office.buyer))
order = api.create("purchase-orders/", {"vendor": "ACME"})
assert problems(api.patch(url(order), {"currency": "?"})) == {"/currency": "unknown_currency"}
"""

import json
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Barrier

from django.db import connection
from django.test import Client

ROOT = "/api/v1/"


class Api:
    """Keyword arguments are headers, as in `if_match='"3"'`."""

    def __init__(self, key, scheme="Api-Key"):
        self.client = Client(headers={"Authorization": f"{scheme} {key}"} if key else {})

    def send(self, method, path, data=None, content_type="application/json", **headers):
        """`data` is sent as it is if it is bytes, and otherwise as JSON."""
        body = b"" if data is None else data if isinstance(data, bytes) else json.dumps(data)
        return self.client.generic(method, _full(path), body, content_type, headers=_named(headers))

    def get(self, path, **headers):
        return self.send("GET", path, **headers)

    def post(self, path, data=None, **headers):
        return self.send("POST", path, data, **headers)

    def put(self, path, data, **headers):
        return self.send("PUT", path, data, **headers)

    def patch(self, path, data, **headers):
        return self.send("PATCH", path, data, **headers)

    def delete(self, path, **headers):
        return self.send("DELETE", path, **headers)

    def upload(self, path, fields, **headers):
        return self.client.post(_full(path), fields, headers=_named(headers))

    def read(self, path):
        return ok(self.get(path))

    def rows(self, path):
        return self.read(path)["results"]

    def create(self, path, data=None, **headers):
        return ok(self.post(path, data, **headers), 201)

    def act(self, order, action, **data):
        return ok(self.post(url(order, f"{action}/"), data or None))


def url(record, below="", route="purchase-orders"):
    """The path of a record, given as a model or as JSON."""
    return f"{route}/{record['id'] if isinstance(record, dict) else record.pk}/{below}"


invoice_url = partial(url, route="invoices")


def ok(response, status=200):
    assert response.status_code == status, response.content
    return response.json()


def refusal(response):
    """The status and the code of what must be a problem document."""
    assert response["Content-Type"] == "application/problem+json", response.content
    document = response.json()
    assert document["status"] == response.status_code
    assert document["type"] and document["title"] and document["detail"]
    return response.status_code, document["code"]


def problems(response):
    """The code for each pointer of what must be a refusal of bad input."""
    assert refusal(response) == (400, "invalid"), response.content
    return {error["pointer"]: error["code"] for error in response.json()["errors"]}


def at_once(*calls):
    """The results of calls that start together, each with its own database connection."""
    start = Barrier(len(calls))

    def run(call):
        start.wait()
        try:
            return call()
        finally:
            connection.close()

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(run, calls))


def _full(path):
    return path if path.startswith(("/", "http")) else ROOT + path


def _named(headers):
    return {name.replace("_", "-"): value for name, value in headers.items()}
