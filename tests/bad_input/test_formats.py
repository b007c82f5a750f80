"""Every field that a wire format declares is sent each bad value of its kind."""

import json
from copy import deepcopy
from functools import partial
from itertools import pairwise
from urllib.parse import quote

import pytest

from compat.concur import fields as concur_fields
from compat.concur import serializers as concur_bodies
from compat.exsited.reading import bodies as exsited_bodies
from compat.lightyear import shapes
from compat.pazy import requests as pazy_bodies
from foundation.api import fields
from foundation.api.serializers import Many, Nested
from foundation.audit.models import AuditEntry
from tests.support import concur, exsited, pazy
from tests.support.api import Api, refusal
from tests.support.bad_values import BROKEN, CHARACTERS, DATES, FIGURES, LONG_ZERO, raw, undone
from tests.support.office import line
from tests.support.routes import all_routes
from vendors.models import VendorAddress

HUGE = "1e999999999"


class Bare(str):
    """Written into the JSON without quotation marks."""


def leaves(field, path=()):
    if isinstance(field, Many):
        yield from leaves(field.item, (*path, 0))
    elif isinstance(field, Nested):
        for name, each in field.serializer.fields.items():
            if not each.read_only and not isinstance(each, concur_fields.Ignored):
                yield from leaves(each, (*path, name))
    else:
        yield path, field


def bad_values_for(field):
    if isinstance(field, fields.Number | fields.Whole | concur_fields.Number | concur_fields.Whole):
        return [*FIGURES, Bare(HUGE), Bare("1e-999999999")]
    if isinstance(field, fields.Day | fields.Moment | concur_fields.Day):
        return [*DATES, "9999-12-31T23:59:59-23:00"]
    return [*CHARACTERS, Bare(HUGE)]


def with_value(body, path, value):
    body = place = deepcopy(body)
    for step, following in pairwise(path):
        if isinstance(place, dict):
            place.setdefault(step, [{}] if following == 0 else {})
        place = place[step]

    place[path[-1]] = "@@" if isinstance(value, Bare) else value
    return json.dumps(body).replace('"@@"', value).encode()


def is_refused(name, response):
    """In the format's own shape."""
    answer, status = response.json(), response.status_code
    if name == "concur":
        # The format answers 200 to a fault in a field.
        return answer.get("Status") == "FAILURE" and status in (200, 400) and answer["ErrorMessage"]
    if name == "pazy":
        return pazy.error(response)[2] if status == 400 else False
    return status == 400 and (exsited.errors if name == "exsited" else refusal)(response)


@pytest.fixture
def api(office):
    main = VendorAddress(code="MAIN", line1="1 Works Lane", city="Akron", country="US")
    office.vendor = office.add_vendor("ACME", [main], email="orders@acme.example")
    office.sku("BOLT")
    return Api(office.key(office.admin), "Bearer")


def calls(name, office, api):
    """Each write of a format: how to send it, what declares it, and a body that is taken."""
    order = office.submitted(line(10, sku="BOLT", external_id="A"), number="PO-7")
    line_id, below = str(order.line_list[0].pk), f"{exsited.BASE}/purchase-orders/PO-7"

    def post(address):
        return partial(api.post, address)

    if name == "concur":
        item = concur.item(Allocation=[{"Amount": "120.00"}])
        yield post(concur.ORDERS), concur_bodies.PurchaseOrderSerializer, concur.message(item)
        receipt = concur.receipt(PurchaseOrderNumber="PO-7")
        yield (
            partial(api.put, concur.RECEIPTS),
            concur_bodies.PurchaseOrderReceiptSerializer,
            receipt,
        )
    elif name == "pazy":
        body = pazy.body(pazy.item("BOLT", skuCode="BOLT"), currency="USD")
        yield post(pazy.ORDERS), pazy_bodies.PurchaseOrderSerializer, body
        note = {"grnNumber": "G-1", "poId": str(order.pk), "receivedDate": str(order.order_date)}
        note["lineItems"] = [{"identifier": "BOLT", "quantity": 1}]
        yield post(pazy.GRN), pazy_bodies.GrnSerializer, note
    elif name == "lightyear":
        body = {"lineItems": [{"description": "Wrap", "quantity": 1, "unitPriceExclTax": 2}]}
        yield post("/compat/lightyear/purchase-orders"), shapes.PurchaseOrderSerializer, body
    else:
        body = exsited.new_order()
        yield post(f"{exsited.BASE}/purchase-orders"), exsited_bodies.NewOrderSerializer, body
        body = {
            "purchase_order": {"lines": [{"op": "CHANGE", "uuid": line_id, "item_quantity": 9}]}
        }
        yield post(f"{below}/change"), exsited_bodies.ChangeSerializer, body
        body = {"item_receipt": {"receipts": [{"line_uuid": line_id, "receipt_quantity": 1}]}}
        yield post(f"{below}/item-receipts"), exsited_bodies.NewReceiptSerializer, body
        body = {"purchase_invoice": {"id": "A-1", "lines": [{"uuid": line_id, "item_quantity": 1}]}}
        yield post(f"{below}/purchase-invoices"), exsited_bodies.NewInvoiceSerializer, body


def outcome(send, body):
    with undone():
        before = AuditEntry.objects.count()
        return send(body), AuditEntry.objects.count() != before


@pytest.mark.slow
@pytest.mark.parametrize("name", ["concur", "exsited", "lightyear", "pazy"])
def test_every_field_refuses_bad_values(office, api, settings, name):
    settings.PAZY_CURRENCIES = ["USD"]
    faults = []
    for send, serializer, body in calls(name, office, api):
        response, has_stored = outcome(send, body)
        assert has_stored, response.content

        declared = list(leaves(Nested(serializer)))
        tries = [(path, value) for path, field in declared for value in bad_values_for(field)]
        tries += [(declared[0][0], Bare(word)) for word in ("NaN", "-Infinity")]
        if name == "exsited":
            # It keeps the fields that it does not know.
            tries += [((*body, "other"), value) for value in bad_values_for(None)]

        for path, value in tries:
            response, has_stored = outcome(send, with_value(body, path, value))
            if has_stored or not is_refused(name, response):
                faults.append((serializer.__name__, path, value, response.status_code))

        for path, field in declared:
            if "NaN" in bad_values_for(field):
                assert outcome(send, with_value(body, path, Bare(LONG_ZERO)))[0].status_code < 500
    assert not faults, "\n".join(map(ascii, faults))


@pytest.mark.parametrize("text", CHARACTERS, ids=ascii)
def test_every_address_refuses_bad_characters(api, text):
    escaped = quote(raw(text))
    for route in all_routes():
        name, *below = route.shape.removeprefix("compat/").split("/")
        if not route.shape.startswith("compat/") or below[0] == "schema" or below == [""]:
            continue

        plain = route.address(lambda _name: "00000000-0000-0000-0000-000000000000")
        addresses = [f"{plain}?x={escaped}"]
        if route.pattern.endswith(("<path:id>", "<str:poId>")):
            addresses.append(route.address(lambda _name: escaped))
        for address in addresses:
            response = api.get(f"/{address}")
            assert response.status_code == 400 and is_refused(name, response), address
            assert BROKEN in response.content.decode()


@pytest.mark.parametrize("text", [b"\x00", b"&#0;", b"\xed\xa0\x80", b"&#xD800;"])
def test_concur_refuses_bad_characters_in_xml(api, text):
    body = concur.as_xml(concur.message(Name="@@")).replace(b"@@", text)
    result = concur.xml_of(api.post(concur.ORDERS, body, content_type=concur.XML), 400)
    assert result.findtext("Status") == "FAILURE"


def test_pazy_adds_no_sku_with_a_bad_value(api):
    body = {"skus": [{"name": "Nut", "itemCode": "NUT"}]}
    send = partial(api.post, pazy.SKUS)
    assert outcome(send, body)[1]

    for path, field in leaves(Nested(pazy_bodies.BulkSkusSerializer)):
        for value in bad_values_for(field):
            response, has_stored = outcome(send, with_value(body, path, value))
            assert response.status_code < 500 and not has_stored, (path, value)
