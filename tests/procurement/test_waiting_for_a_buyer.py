"""Someone who is no buyer cannot send an order elsewhere, or weaken its matching, alone."""

import json
from decimal import Decimal

import pytest

from foundation.parties.values import Address
from procurement.models import PurchaseOrder
from procurement.printing.sheet import sheet_of
from procurement.services import links, placing
from procurement.services.drafts import copy_order
from procurement.services.submission import approve_order, submit_order
from tests.support.api import Api, ok, refusal, url
from tests.support.books import assert_verified, codes, current
from tests.support.concur import Concur, message
from tests.support.exsited import Exsited
from tests.support.office import events, fresh, line, refused, run_jobs
from tests.support.pazy import Pazy
from tests.support.suppliers import ACME, latest_link
from vendors.models import Contact, VendorAddress

OWN = "requester@home.example"
BOTH = {"matching": "two_way", "supplier_emails": [OWN]}


def requested(office, *lines, **fields):
    return office.submitted(*lines, by=office.requester, **fields)


def test_an_order_under_the_rule_to_the_requesters_own_address_waits(office, books, smtp):
    office.rule(1000)
    assert office.buyer
    order = requested(office, line(99), **BOTH)
    run_jobs()

    assert (order.status, order.awaits_buyer) == ("approved", True)
    assert not smtp.inbox(OWN) and not order.supplier_links.exists()
    assert sheet_of(order).mark
    assert events(order)[-1] == "left_for_buyer"
    (mail,) = smtp.inbox("buyer@example.com")
    assert OWN in mail.text and "two-way" in mail.text

    with refused("wrong_status"):
        books.invoice(order, 99)
    invoice = books.invoice(order, 99, source="file")
    assert codes(invoice) == ["order_not_approved"]

    placing.place_order(order.pk, actor=office.buyer)
    assert latest_link(smtp, OWN)
    assert current(invoice).match_status == "matched"
    assert_verified()


@pytest.mark.parametrize(
    "fields",
    [
        {"supplier_emails": [ACME, OWN]},
        {"cc_emails": [OWN]},
        {"supplier_emails": [OWN], "send_email": False},
        {"vendor_address": Address(line1="1 Home Street", city="Akron", country="US")},
        {"matching": "two_way"},
        {"lines": [line(), line(matching="two_way")]},
        {"advance_percent": Decimal(100)},
    ],
    ids=lambda fields: "+".join(fields),
)
def test_each_way_waits_for_a_buyer_but_not_if_a_buyer_chose_it(office, fields):
    assert requested(office, **fields).awaits_buyer
    assert office.submitted(**fields).status == "ordered"


def test_any_address_on_the_vendors_record_is_the_vendors(office):
    address = VendorAddress(code="MAIN", line1="1 Works Lane", city="Akron", country="US")
    office.vendor = office.add_vendor(
        "ACME", [address], email=ACME, order_emails=["po@acme.example"]
    )
    Contact.objects.create(vendor=office.vendor, name="Sam", email="sam@acme.example")

    order = requested(
        office,
        line(),
        line(1, "-1.00", matching="two_way"),
        supplier_emails=[ACME.upper()],
        cc_emails=["sam@acme.example"],
    )

    assert order.status == "ordered"


def test_the_requester_has_no_way_round_it(office):
    order = requested(office, **BOTH)

    for service in (placing.place_order, placing.send_order, links.send_new_link):
        with refused("missing_role"):
            service(order.pk, actor=office.requester)
    assert refusal(Api(office.key(office.requester)).post(url(order, "place/")))[0] == 403

    copy = copy_order(order.pk, actor=office.requester)
    assert submit_order(copy.pk, actor=office.requester).awaits_buyer


def test_only_placing_ends_the_wait(office, books, smtp):
    draft = office.draft(by=office.requester, **BOTH)
    order = submit_order(draft.pk, actor=office.buyer)

    books.amend(order, title="Looked at")
    for stop in (placing.cancel_order, placing.close_order):
        stop(order.pk, actor=office.buyer, reason="Not now")
        assert not fresh(order).is_issued
        placing.reactivate_order(order.pk, actor=office.buyer)
    run_jobs()
    assert not fresh(order).is_issued and not smtp.inbox(OWN)

    assert placing.send_order(order.pk, actor=office.buyer, to=[ACME]).is_issued


def test_approvers_see_both_facts_and_approving_does_not_place_it(office, visit, smtp):
    office.rule(0)
    order = requested(office, **BOTH)
    run_jobs()
    approver = visit(office.approver)

    for text in (
        smtp.inbox("approver@example.com")[0].text,
        approver.get(f"/approvals/{order.pk}/").texts("#cautions")[0],
        approver.get(order).texts("#cautions")[0],
        " ".join(Api(office.key(office.approver)).read(f"approvals/{order.pk}/")["cautions"]),
    ):
        assert OWN in text and "two-way" in text
    assert approve_order(order.pk, actor=office.approver).awaits_buyer


def test_approvers_of_an_amendment_see_them_as_it_would_leave_them(office, books, visit, smtp):
    order = books.order()
    office.rule(0)
    books.amend(order, **BOTH)
    run_jobs()

    assert f"It goes to {OWN}" in smtp.inbox("approver@example.com")[0].text
    assert OWN in visit(office.approver).get(f"/approvals/{order.pk}/").texts("#cautions")[0]


def test_a_buyer_finds_it_in_the_list_and_places_it(office, visit):
    office.submitted()
    lines = json.dumps([{"description": "Advice", "quantity": "1", "unit_price": "990"}])
    form = visit(office.requester).get("/orders/new/").form()
    form.send(BOTH, vendor="ACME", defaults_of="ACME", lines=lines, then="submit")
    order = PurchaseOrder.objects.get(created_by=office.requester.user)

    (row,) = Api(office.key(office.buyer)).rows("purchase-orders/?show=awaits_buyer")
    assert (row["number"], row["awaits_buyer"]) == (order.number, True)
    listed = visit(office.buyer).get("/orders/", show="awaits_buyer")
    assert listed.texts("tbody .badge")[0] == "Waits for a buyer"

    page = listed.follow(order.number)
    assert OWN in page.texts("#cautions")[0]
    assert not page.form_to("place").send().texts("#cautions")
    assert fresh(order).status == "ordered"


def test_the_four_formats_wait_too(office):
    address = VendorAddress(code="MAIN", line1="1 Works Lane", city="Akron", country="US")
    office.vendor = office.add_vendor("ACME", [address], email=ACME)
    office.sku("BOLT"), office.sku("PEN"), office.exchange_rate("INR", "0.01")
    key = office.key(office.requester)

    Concur(key).save(message())
    Exsited(key).order()
    Pazy(key).order(matchingType="TWO_WAY", submit=True)
    for status, scopes in [("Approved", ()), ("Ordered", ("bypass_approval",))]:
        body = {
            "status": status,
            "supplier": {"accountancySupplierCard": {"sourceID": "ACME"}},
            "lineItems": [{"description": "Wrap", "quantity": 1, "unitPriceExclTax": 10}],
            "sendEmail": True,
            "supplierEmails": [OWN],
        }
        api = Api(office.key(office.requester, *scopes))
        ok(api.post("/compat/lightyear/purchase-orders", body), 201)

    assert [*PurchaseOrder.objects.values_list("status", "awaits_buyer")] == [
        ("approved", True)
    ] * 5
