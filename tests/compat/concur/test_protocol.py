import pytest
from lxml import etree

from foundation.api.parsing import MAX_JSON_BYTES
from procurement.models import PurchaseOrder, Receipt
from tests.support.api import at_once
from tests.support.concur import (
    NUMBER,
    ORDERS,
    RECEIPTS,
    XML,
    Concur,
    as_xml,
    everything,
    failed,
    item,
    message,
    receipt,
    succeeded,
    xml_of,
)

ORDER = f"{ORDERS}/{NUMBER}"


def leaves(root):
    tree = root.getroottree()
    return {tree.getpath(each): each.text for each in root.iter() if not len(each)}


def test_every_field_comes_back_in_xml(erp):
    sent = as_xml(everything())
    result = xml_of(erp.post(ORDERS, sent, content_type=XML))
    assert (result.tag, result.findtext("Status")) == ("PurchaseOrderResult", "SUCCESS")

    shown = erp.get(ORDER, accept=XML)
    values = leaves(xml_of(shown))
    del values["/PurchaseOrder/URI"]
    assert values == leaves(etree.fromstring(sent))

    again = erp.put(ORDERS, shown.content, content_type="text/xml", accept="application/json")
    assert "is as it was" in succeeded(again)["Message"]


def test_xml_may_have_a_namespace_and_wrap_its_lists(erp):
    sent = message(LineItem={"LineItem": [item(Allocation=""), item(ExternalID="B")]})
    body = as_xml(sent).replace(b"<PurchaseOrder>", b'<PurchaseOrder xmlns="urn:example">')

    assert xml_of(erp.post(ORDERS, body, content_type=XML)).findtext("Status") == "SUCCESS"
    assert len(erp.order()["LineItem"]) == 2


def test_a_receipt_and_a_failure_in_xml(erp):
    erp.save(message())

    for total, code in (("3", None), (["3", "4"], "8002")):
        body = as_xml(receipt(ReceivedQuantity=total), "PurchaseOrderReceipt")
        result = xml_of(erp.put(RECEIPTS, body, content_type=XML))
        assert (result.tag, result.findtext("ErrorCode")) == ("PurchaseOrderReceiptResult", code)
    assert Receipt.objects.count() == 1


def test_a_character_that_xml_cannot_hold_is_replaced(erp):
    erp.save(message(Name="Bell\x07s"))

    assert xml_of(erp.get(ORDER, accept=XML)).findtext("Name") == "Bell\ufffds"


@pytest.mark.parametrize(
    "accept", ["*/*", "text/html", "application/xml;q=0.1, application/json", "a/b;c*=x''%41"]
)
def test_json_is_the_default(erp, accept):
    failed(erp.get(ORDER, accept=accept), 404)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (b'<!DOCTYPE PurchaseOrder [<!ENTITY a "b">]>' + as_xml(message()), "DTD"),
        (("<!DOCTYPE PurchaseOrder>" + as_xml(message()).decode()).encode("utf-16"), "DTD"),
        (b"<PurchaseOrder>" + b"<a>" * 32 + b"</a>" * 32 + b"</PurchaseOrder>", "32 deep"),
        (as_xml(message())[:-5], "cut short"),
        (as_xml(message(), "Invoice"), "root element"),
        (b"{}", "not XML"),
    ],
    ids=["DTD", "DTD in UTF-16", "deep", "cut", "root", "JSON"],
)
def test_bad_xml_is_refused(erp, body, words):
    result = xml_of(erp.post(ORDERS, body, content_type=XML), 400)

    assert words in result.findtext("ErrorMessage")
    assert not PurchaseOrder.objects.exists()


def test_every_other_error_has_the_envelope(erp):
    for body in (b"{", b"[]", b"null", b"", b"\xff", b"[" * 40 + b"]" * 40):
        assert failed(erp.post(ORDERS, body), 400)[0] == 9999

    failed(erp.post(ORDERS, b"a=b", content_type="text/plain"), 415)
    failed(erp.post(ORDERS, b" " * (MAX_JSON_BYTES + 1)), 413)
    xml_of(erp.post(ORDERS, b" " * (MAX_JSON_BYTES + 1), content_type=XML), 413)
    failed(erp.delete(ORDER), 405)
    failed(erp.get(f"{ORDERS}/%00"), 400)
    failed(erp.post("/compat/concur/api/v3.0/expense/reports", {}), 404)


@pytest.mark.slow
def test_no_value_in_any_field_is_a_fault(erp):
    erp.save(everything())

    def holders(sent):
        wrap = sent["LineItem"][0]
        return [sent, sent["ShipToAddress"], wrap, wrap["Allocation"][0]]

    for level, holder in enumerate(holders(everything())):
        for name in (name for name in holder if name == "Custom1" or "Custom" not in name):
            for value in (None, [None], {"a": 1}, "\ud800", "-100000000000000"):
                sent = everything()
                holders(sent)[level][name] = value
                response = erp.post(ORDERS, sent)
                assert response.status_code == 200, (name, value)


def test_a_fault_has_the_envelope_and_stores_nothing(erp, monkeypatch):
    def fail(*arguments):
        raise RuntimeError("secret")

    monkeypatch.setattr("compat.concur.orders.keep_extras", fail)
    erp.client.raise_request_exception = False
    response = erp.post(ORDERS, message())

    assert failed(response, 500)[0] == 9999
    assert "secret" not in response.text
    assert not PurchaseOrder.objects.exists()


def test_no_key_is_401_and_a_bad_one_403(office):
    failed(Concur(None).get(ORDER), 401)
    failed(Concur("wrong").get(ORDER), 403)
    for scheme in ("OAuth", "Bearer", "Api-Key"):
        failed(Concur(office.key(office.buyer), scheme).get(ORDER), 404)


def test_the_rate_limit_applies(erp, settings):
    settings.API_RATE = "1/hour"
    responses = [erp.get(ORDER) for _call in range(3)]

    failed(responses[-1], 429)
    assert responses[-1]["Retry-After"]


def test_roles_and_scopes_apply_even_to_a_repeat(office, erp):
    erp.save(message())
    reader = Concur(office.key(office.buyer, "orders:read"))

    assert reader.order()["PurchaseOrderNumber"] == NUMBER
    failed(reader.post(ORDERS, message()), 403)
    failed(Concur(office.key(office.auditor)).post(ORDERS, message()), 403)
    failed(Concur(office.key(office.buyer, "skus:read")).get(ORDER), 403)


def test_others_orders_are_out_of_sight(office, erp, stored):
    erp.save(message())
    requester = Concur(office.key(office.requester))
    assert requester.fail(message(Name="Mine now"))[0] == 1000

    stranger = office.user("stranger", "buyer", companies=[office.add_company("NORTH")])
    for client in (requester, Concur(office.key(stranger))):
        failed(client.get(ORDER), 404)
        assert failed(client.put(ORDERS, message(Name="Mine now")))[0] == 1000
    assert stored().title == ""


def test_a_requester_may_retry_but_not_amend(office, vendor):
    requester = Concur(office.key(office.requester))
    requester.save(message())
    requester.save(message())

    failed(requester.post(ORDERS, message(item(Quantity="9"))), 403)
    failed(requester.post(ORDERS, message(Status="Closed")), 403)


def test_an_idempotency_key_replays_the_first_answer(erp):
    first, second = (erp.post(ORDERS, message(), idempotency_key="k") for _try in range(2))

    assert "was created" in succeeded(second)["Message"]
    assert first.content == second.content
    failed(erp.post(ORDERS, message(Name="Other"), idempotency_key="k"), 422)


@pytest.mark.django_db(transaction=True)
def test_retries_that_overtake_each_other_count_once(office, vendor):
    key = office.key(office.admin)

    at_once(*[lambda: Concur(key).save(message())] * 3)
    at_once(*[lambda: succeeded(Concur(key).receive(ReceivedQuantity="4"))] * 3)

    assert (PurchaseOrder.objects.get().revision, Receipt.objects.count()) == (1, 1)
