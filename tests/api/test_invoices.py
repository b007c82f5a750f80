from decimal import Decimal
from uuid import uuid4

from tests.support.api import invoice_url, ok, problems, refusal, url
from tests.support.office import line, run_jobs


def bill(order, quantity=None, **fields):
    body = {"order": str(order.pk), "number": "INV-1", "issue_date": "2026-03-02"}
    if quantity is not None:
        body["lines"] = [{"order_line": str(order.line_list[0].pk), "quantity": quantity}]
    return {**body, **fields}


def act(api, invoice, action, **data):
    return ok(api.post(invoice_url(invoice, f"{action}/"), data))


def codes(invoice):
    return [each["code"] for each in invoice["discrepancies"]]


def numbers(api, query):
    return [each["number"] for each in api.rows(f"invoices/?{query}")]


def test_an_invoice_is_held_until_the_goods_arrive_and_is_then_paid(books, clerk):
    order = books.order(10)
    books.receive(order, 6)

    held = clerk.create("invoices/", bill(order, 10))
    payment = {"invoice": held["id"], "amount": "100.00", "paid_on": "2026-03-09"}
    assert (held["match_status"], held["payable"]) == ("held", "0.00")
    assert held["discrepancies"] == [
        {
            "code": "missing_receipt",
            "message": "Line 1 bills 10; 6 were received. 40.00 too much.",
            "expected": "6",
            "actual": "10",
            "amount": "40.00",
            "line": 1,
        }
    ]
    assert refusal(clerk.post("payments/", payment)) == (409, "invoice_held")

    books.receive(order, 4)
    run_jobs()
    clerk.create("payments/", payment)

    paid = clerk.read(invoice_url(held))
    assert (paid["match_status"], paid["outstanding"]) == ("matched", "0.00")
    assert clerk.read(url(order))["closed_itself"]


def test_one_invoice_covers_two_orders_and_their_freight(office, books, clerk):
    orders = [office.submitted(line(2), shipping_cost=Decimal(5)) for _each in (1, 2)]
    for order in orders:
        books.receive(order)
    ids = [str(order.pk) for order in orders]
    charges = [{"description": "Freight", "amount": "9.00"}]

    invoice = clerk.create("invoices/", bill(orders[0], orders=ids, charges=charges, total=49))

    assert (invoice["order"], invoice["orders"], codes(invoice)) == (None, ids, [])
    assert [(each["kind"], each["net"]) for each in invoice["lines"]] == [
        ("item", "20.00"),
        ("item", "20.00"),
        ("charge", "9.00"),
    ]
    assert numbers(clerk, f"order={ids[1]}") == ["INV-1"]


def test_problems_point_at_the_fields_that_were_sent(books, clerk):
    order, nowhere = books.order(), str(uuid4())
    charges = [{"description": "Freight"}, {"amount": "0.001"}]

    def sent(**fields):
        return problems(clerk.post("invoices/", bill(order, 1) | fields))

    assert sent(order=nowhere) == {"/order": "unknown"}
    assert sent(order=None, orders=[nowhere]) == {"/orders": "unknown"}
    assert sent(order=None, orders=[str(order.pk), "PO-1"]) == {"/orders/1": "invalid"}
    assert sent(orders=[str(books.order().pk)])["/order"] == "conflicting"
    assert sent(charges=charges[:1], number="", issue_date="soon") == {
        "/issue_date": "invalid",
        "/number": "required",
        "/charges/0/amount": "required",
    }
    assert sent(charges=charges[1:]).keys() == {"/charges/0/amount"}
    assert sent(charges=[{"amount": 1, "tax_code": "X"}]) == {"/charges/0/tax_code": "unknown"}
    assert sent(lines=bill(books.order(), 1)["lines"]) == {"/lines/0/order_line": "unknown"}
    assert clerk.rows("invoices/") == []


def test_a_repeat_is_replayed_and_a_duplicate_is_refused(books, clerk):
    order = books.order()

    first, again = (clerk.create("invoices/", bill(order, 1), idempotency_key="k") for _n in (1, 2))
    response = clerk.post("invoices/", bill(order, 1, number="inv 1"))

    assert first == again
    assert refusal(response) == (409, "duplicate_invoice")
    assert response.json()["detail"].count("void the earlier one") == 1


def test_a_preview_matches_and_stores_nothing(books, clerk):
    order = books.order()

    preview = ok(clerk.post("invoices/preview/", bill(order, 3)))

    assert (preview["total"], preview["match_status"]) == ("30.00", "held")
    assert codes(preview) == ["missing_receipt"]
    assert problems(clerk.post("invoices/preview/", bill(order, 3, number=""))) == {
        "/number": "required"
    }
    assert clerk.rows("invoices/") == []


def test_a_typing_slip_is_corrected_in_the_version_that_was_read(books, clerk):
    order = books.order()
    books.receive(order)
    held = clerk.create("invoices/", bill(order, 10, total="1000.00"))
    fixed, tag = {**held, "total": 100, "amount_due": 100}, f'"{held["version"]}"'

    assert refusal(clerk.put(invoice_url(held), fixed, if_match='"9"')) == (412, "stale_version")
    response = clerk.put(invoice_url(held), fixed, if_match=tag)

    assert (codes(held), ok(response)["match_status"]) == (["totals"], "matched")
    assert response["ETag"] == clerk.get(invoice_url(held))["ETag"] != tag
    assert refusal(clerk.put(invoice_url(held), fixed)) == (409, "invoice_not_held")


def test_an_invoice_in_the_inbox_is_linked_to_its_order(office, books, clerk):
    order = office.submitted(line(1), line(1))
    books.receive(order)
    rows = [{"description": "Widget", "unit_price": 10}] * 2
    loose = clerk.create("invoices/", bill(order, lines=rows, seller_name="Acme") | {"order": None})
    links = [
        {"id": row["id"], "order_line": str(ordered.pk)}
        for row, ordered in zip(loose["lines"], order.line_list, strict=True)
    ]
    assert numbers(clerk, "show=inbox") == ["INV-1"]

    wrong = {"order": str(order.pk), "lines": [{**links[1], "order_line": str(uuid4())}]}
    assert problems(clerk.post(invoice_url(loose, "link/"), wrong)) == {
        "/lines/0/order_line": "unknown"
    }
    linked = act(clerk, loose, "link", order=str(order.pk), lines=links)

    assert (linked["vendor"], linked["match_status"]) == ("ACME", "matched")
    assert numbers(clerk, "show=inbox") == []


def test_accepting_what_nobody_ordered_goes_to_the_approvers(office, clerk, second_clerk, approver):
    office.rule(0)
    body = {"vendor": office.vendor.code, "number": "X", "issue_date": "2026-03-02"}
    invoice = clerk.create("invoices/", {**body, "lines": [{"unit_price": 500}]})
    response = clerk.post(invoice_url(invoice, "accept/"), {"reason": "Fine"})
    assert refusal(response) == (403, "own_document")

    for api, undo in [(second_clerk, "withdraw"), (approver, "reject")]:
        assert act(second_clerk, invoice, "accept", reason="Fine")["awaits_approval"]
        assert numbers(approver, "show=to_approve") == ["X"]
        assert not act(api, invoice, undo, reason="Not yet")["awaits_approval"]
    act(second_clerk, invoice, "accept", reason="Fine")
    approved = act(approver, invoice, "approve")

    assert (approved["match_status"], approved["payable"]) == ("accepted", "500.00")
    assert clerk.read(invoice_url(invoice, "approval/"))["state"] == "approved"
    assert clerk.rows(invoice_url(invoice, "history/"))[-1]["action"] == "approved"


def test_the_lists_that_a_clerk_works_from(books, clerk):
    order = books.order(10)
    books.receive(order, 2)
    books.pay(books.invoice(order, 1, number="PAID"), 10)
    for number, quantity in [("OWED", 1), ("OLD", 3), ("NEW", 4)]:
        books.invoice(order, quantity, number=number)
    voided = act(clerk, books.invoice(order, 5, number="VOID-1"), "void", reason="A mistake")

    assert (voided["is_void"], voided["outstanding"]) == (True, "0.00")
    assert numbers(clerk, "show=held") == ["OLD", "NEW"]
    assert numbers(clerk, "show=unpaid&vendor=acme") == ["OWED"]
    assert numbers(clerk, "is_void=true") == numbers(clerk, "number=void1") == ["VOID-1"]
    assert numbers(clerk, "is_void=false&match_status=held") == ["NEW", "OLD"]
    assert problems(clerk.get("invoices/?order=PO-1")) == {"/order": "invalid"}
