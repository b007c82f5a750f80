"""Receipts, stock and amendments."""

from uuid import uuid4

from inventory.models import Warehouse
from inventory.services import save_warehouse
from tests.support.api import ok, problems, refusal, url
from tests.support.office import SYSTEM, line


def arriving(order, quantity, **fields):
    row = {"order_line": str(order.line_list[0].pk), "quantity": quantity}
    return {"order": str(order.pk), "lines": [row], **fields}


def test_goods_arrive_in_parts_and_some_go_back(books, receiver):
    order = books.order(10)

    first = receiver.create("receipts/", arriving(order, 6, delivery_note="DN-1"))
    rest = receiver.create("receipts/", {"order": str(order.pk)})
    back = receiver.create("receipts/", arriving(order, "1.5", kind="return"))

    assert receiver.read(url(first, route="receipts")) == first
    assert (rest["number"], rest["lines"][0]["quantity"]) == ("GR-00002", "4")
    assert receiver.rows(f"receipts/?order={order.pk}&kind=return")[0]["id"] == back["id"]
    assert [each["id"] for each in receiver.rows("receipts/?search=dn-1")] == [first["id"]]
    (counted,) = receiver.read(url(order))["lines"]
    assert (counted["received_quantity"], counted["returned_quantity"]) == ("8.5", "1.5")


def test_a_service_is_received_by_amount(books, receiver):
    order = books.order(1, "800.00")
    row = {"order_line": str(order.line_list[0].pk), "amount": 200}

    receipt = receiver.create("receipts/", {"order": str(order.pk), "lines": [row]})

    assert receipt["lines"][0]["quantity"] == "0.25"


def test_too_much_is_refused_with_the_line_the_excess_and_the_remedy(books, receiver):
    response = receiver.post("receipts/", arriving(books.order(10), 12))

    assert refusal(response) == (409, "over_receipt")
    detail = response.json()["detail"]
    assert all(words in detail for words in ("Line 1", "2 too many", "amend the order"))
    assert receiver.rows("receipts/") == []


def test_a_vendors_tolerance_takes_the_place_of_the_companys(office, books, admin):
    order = books.order(10)
    ok(admin.patch(url(office.company, route="companies"), {"over_receipt_percent": 10}))
    assert refusal(admin.post("receipts/", arriving(order, 12))) == (409, "over_receipt")

    ok(admin.patch(url(office.vendor, route="vendors"), {"over_receipt_percent": "20"}))

    admin.create("receipts/", arriving(order, 12))


def test_every_problem_of_a_receipt_is_named_at_once(office, books, receiver):
    order, other = books.order(), books.order()
    mine = str(order.line_list[0].pk)
    rows = [
        "ten",
        {"quantity": 1},
        {"order_line": str(other.line_list[0].pk), "quantity": 1},
        {"order_line": mine, "quantity": "many"},
        {"order_line": mine, "quantity": -1},
    ]

    assert problems(receiver.post("receipts/", arriving(order, 1, lines=rows, warehouse="X"))) == {
        "/warehouse": "unknown",
        "/lines/0": "invalid",
        "/lines/1/order_line": "required",
        "/lines/2/order_line": "unknown",
        "/lines/3/quantity": "invalid",
        "/lines/4/quantity": "not_positive",
    }
    assert problems(receiver.post("receipts/", {})) == {"/order": "required"}
    assert problems(receiver.post("receipts/", {"order": str(uuid4())})) == {"/order": "unknown"}
    assert refusal(receiver.post("receipts/", arriving(office.draft(), 1))) == (409, "wrong_status")


def test_a_repeated_receipt_counts_once(books, receiver):
    body = arriving(books.order(10), 3)

    answers = [receiver.create("receipts/", body, idempotency_key="dock-1") for _try in (1, 2)]

    assert answers[0] == answers[1]
    assert len(receiver.rows("receipts/")) == 1


def test_stock_is_counted_in_the_skus_own_unit_by_warehouse(office, receiver):
    sku = office.sku("BOLT")
    office.price(sku, "5.00", unit="box", pack_size=50)
    save_warehouse(Warehouse(code="MAIN", name="Main"), actor=SYSTEM)
    order = office.submitted(line(10, sku="BOLT"))

    receipts = [receiver.create("receipts/", arriving(order, n, warehouse="MAIN")) for n in (1, 3)]

    assert receiver.read(url(sku, "stock/", "skus")) == {
        "sku": "BOLT",
        "unit": "each",
        "on_hand": "200",
        "on_order": "300",
        "warehouses": [
            {"warehouse": "MAIN", "on_hand": "200", "on_order": "0"},
            {"warehouse": None, "on_hand": "0", "on_order": "300"},
        ],
    }
    page = receiver.read("stock-movements/?sku=bolt&page_size=1")
    moved = [*page["results"], *receiver.rows(page["next"])]
    assert [(each["quantity"], each["source_id"]) for each in moved] == [
        ("150", receipts[1]["id"]),
        ("50", receipts[0]["id"]),
    ]


def test_a_higher_amendment_waits_while_the_earlier_revision_stays(office, books, buyer, approver):
    order = books.order(10)
    office.rule(0)
    lines = [
        {"id": str(order.line_list[0].pk), "quantity": 12},
        {"description": "Gasket", "quantity": 1, "unit_price": 5},
    ]

    waiting = buyer.act(order, "amend", reason="More", lines=lines, payment_days=60)
    (amendment,) = approver.rows(url(order, "amendments/"))
    approved = approver.act(order, "approve")

    assert (waiting["revision"], waiting["pending_revision"], waiting["total"]) == (1, 2, "100.00")
    assert (amendment["state"], amendment["total_after"]) == ("pending", "125.00")
    assert {"label": "Line 1: quantity", "before": "10", "after": "12"} in amendment["difference"]
    assert (approved["revision"], approved["pending_revision"]) == (2, None)
    assert (approved["total"], approved["payment_days"]) == ("125.00", 60)


def test_an_order_can_be_sent_back_whole_as_an_amendment(office, books, buyer):
    order = buyer.read(url(books.order(10)))
    office.rule(0)
    order["lines"][0]["quantity"] = 8

    amended = ok(buyer.post(url(order, "amend/"), {**order, "reason": "Fewer"}))

    assert (amended["revision"], amended["total"]) == (2, "80.00")


def test_an_amendment_is_refused_for_what_is_wrong_with_it(books, buyer):
    order = books.order(10)
    books.receive(order, 6)
    fewer = {"reason": "Fewer", "lines": [{"id": str(order.line_list[0].pk), "quantity": 4}]}

    response = buyer.post(url(order, "amend/"), fewer)

    assert refusal(response) == (409, "below_fulfilled")
    assert "2 too few" in response.json()["detail"]
    assert refusal(buyer.post(url(order, "amend/"), fewer, if_match='"1"'))[0] == 412
    assert problems(buyer.post(url(order, "amend/"), {"currency": "EUR", "title": []})) == {
        "/title": "invalid",
        "/reason": "required",
        "/currency": "fixed",
    }


def test_one_line_is_closed_short_and_reopened(office, buyer):
    order = office.submitted(line(), line())
    path = f"lines/{order.line_list[1].pk}"

    closed = buyer.act(order, f"{path}/close", reason="Discontinued")
    reopened = buyer.act(order, f"{path}/reopen")

    assert [each["is_closed"] for each in closed["lines"]] == [False, True]
    assert [each["is_closed"] for each in reopened["lines"]] == [False, False]
    assert refusal(buyer.post(url(order, f"lines/{uuid4()}/reopen/"))) == (404, "not_found")
