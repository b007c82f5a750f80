import re
from decimal import Decimal
from urllib.parse import urlsplit
from uuid import uuid4

from django.db import connection
from django.test.utils import CaptureQueriesContext

from approvals.services.deciding import approve, reject
from procurement.inputs import LineInput, OrderInput
from procurement.queries.approvals import latest_approval
from procurement.services.drafts import update_order
from procurement.services.submission import (
    approve_order,
    reject_order,
    submit_order,
    withdraw_order,
)
from tests.support.api import Api, invoice_url, ok, problems, url
from tests.support.office import fresh, line, refused, run_jobs


def page_of(document):
    return f"/approvals/{document.pk}/"


def test_the_email_leads_to_a_page_that_changes_nothing_until_it_is_sent(
    office, desk, visit, mailoutbox
):
    office.rule(0)
    document = desk.ask()
    run_jobs()
    (link,) = re.findall(r"http\S+", mailoutbox[-1].body)
    approver = visit(office.approver)

    with CaptureQueriesContext(connection) as queries:
        page = approver.get(urlsplit(link).path)
    assert all(query["sql"].startswith("SELECT") for query in queries)
    assert "USD 150.00" in page.texts("#summary")[0] and "× 15.00" in page.texts("#items")[0]
    assert approver.get(f"{page.path}approve/").path == page.path
    assert desk.now(document).awaits_approval

    form = page.form_to("approve")
    assert "Nothing waits for your decision" in form.send().text
    assert form.send().status == 200
    assert latest_approval(document).state == "approved"
    assert "is not waiting for approval" in approver.get(page.path).text


def test_a_decision_leads_to_the_next_and_a_rejection_needs_a_reason(office, visit):
    office.rule(0)
    first, second, third = (office.submitted() for _ in range(3))
    page = visit(office.approver).get(page_of(first)).follow("Next")
    assert page.path == page_of(second)

    assert page.form_to("reject").send().status == 400
    page = page.form_to("reject").send(reason="No")
    assert (page.path, fresh(second).status) == (page_of(third), "rejected")
    assert page.form_to("approve").send().path == page_of(first)


def test_only_those_who_may_see_it_find_the_page_and_only_deciders_get_buttons(office, desk, visit):
    office.rule(0)
    path = page_of(desk.ask())
    abroad = office.user("abroad", "approver", companies=[office.add_company("EU")])

    assert visit(abroad).get(path).status == visit(office.requester).get(path).status == 404
    assert not visit(office.admin).get(path).texts(".choices")
    assert visit(office.admin).post(f"{path}approve/", {"token": "1", "version": 0}).status >= 400


def test_it_shows_the_last_price_paid_for_as_much_as_the_line_holds(office, books, visit):
    office.sku("BOLT"), office.sku("NUT")
    for price in ("0.80", "1.00"):
        books.invoice(books.delivered(10, price, sku="BOLT"))
    books.void(books.invoice(books.delivered(10, "9.00", sku="BOLT")))
    office.rule(0)
    boxes = line(2, "55.00", sku="BOLT", unit="box", pack_size=Decimal(50))
    order = office.submitted(boxes, line(sku="NUT"), line())

    bolt, nut = visit(office.approver).get(page_of(order)).texts(".last-paid")
    assert bolt.startswith("Last paid USD 50.00 to Acme Supplies") and bolt.endswith("Up 10%")
    assert nut == "No price paid so far"

    lines = Api(office.key(office.approver)).read(url(order, route="approvals"))["lines"]
    assert [each["last_paid"] and each["last_paid"]["price"] for each in lines] == [
        *("50.00", None, None)
    ]


def test_the_page_takes_no_more_queries_with_more_lines(office, books, visit):
    codes = [office.sku(f"S{number}").code for number in range(12)]
    paid = office.submitted(*(line(sku=code) for code in codes))
    books.receive(paid), books.invoice(paid)
    office.rule(0)
    orders = [office.submitted(*(line(sku=code) for code in codes[:size])) for size in (1, 12, 1)]
    approver, counts = visit(office.approver), []

    for order in orders[:2]:
        with CaptureQueriesContext(connection) as queries:
            page = approver.get(page_of(order))
        assert page.text.count("Last paid") == len(order.line_list)
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_it_shows_what_changed_since_a_rejection_and_then_since_a_withdrawal(office, visit):
    def resubmit(quantity):
        lines = [LineInput(id=order.line_list[0].pk, quantity=Decimal(quantity))]
        update_order(order.pk, OrderInput(lines=lines), actor=office.buyer)
        submit_order(order.pk, actor=office.buyer)
        return visit(office.approver).get(page_of(order))

    office.rule(0)
    order = office.submitted(line(10))
    assert not visit(office.approver).get(page_of(order)).texts("#changes")

    reject_order(order.pk, actor=office.approver, reason="Half will do")
    page = resubmit(5)
    assert page.texts("#changes :is(h2, blockquote)") == [
        *("Changed since it was rejected", "Half will do")
    ]
    assert page.texts("#changes tbody tr") == [
        *("Line 1: quantity (Widget) 10 5", "Subtotal 100.00 50.00", "Total 100.00 50.00")
    ]

    withdraw_order(order.pk, actor=office.buyer)
    page = resubmit(6)
    assert page.texts("#changes h2") == ["Changed since it was withdrawn"]
    assert page.texts("#changes tbody tr")[0] == "Line 1: quantity (Widget) 5 6"


def test_it_shows_what_an_amendment_changes(office, books, visit):
    order = books.order()
    office.rule(0)
    books.amend(order, line(1, 30, "Crate"))

    page = visit(office.approver).get(page_of(order))

    assert page.texts("#changes h2") == ["Changed since revision 1"]
    assert "Total 100.00 130.00" in page.texts("#changes tbody tr")
    assert "Crate" in page.texts("#items")[0]


def test_it_says_when_an_invoice_comes_back_unchanged(office, books, visit):
    order = books.delivered()
    office.rule(0)
    invoice = books.accept(books.invoice(order, 10, 15))
    reject(invoice, actor=office.approver, version=invoice.version, reason="Ask for a credit")
    books.accept(invoice)

    (changes,) = visit(office.approver).get(page_of(invoice)).texts("#changes")

    assert "Ask for a credit" in changes and "Nothing has changed" in changes


def test_it_shows_what_the_order_leaves_of_its_budget(office, visit):
    office.cost_center("IT")
    year = {"starts_on": "2000-01-01", "ends_on": "2099-12-31", "control": "warn"}
    admin = Api(office.key(office.admin))
    admin.create("budgets/", {"cost_center": "IT", "amount": 1000, **year})
    office.rule(0)
    order = office.submitted(line(10), cost_center="IT")

    assert "Leaves USD 900.00" in visit(office.approver).get(page_of(order)).texts("#budget")[0]
    assert len(admin.read(url(order, route="approvals"))["budgets"]) == 1


def test_a_repeated_approval_does_not_decide_the_next_step_in_a_one_person_office(office, desk):
    office.configure(allow_self_approval=True)
    office.rule(0), office.rule(0, step=2)
    document = desk.ask()

    approve(document, actor=office.approver, version=document.version)
    with refused("stale_version"):
        approve(document, actor=office.approver, version=document.version)

    assert [step.state for step in latest_approval(document).steps.all()] == ["approved", "open"]


def test_approvers_who_decide_side_by_side_do_not_make_each_other_stale(office, desk, ann, bob):
    office.rule(0, ann), office.rule(1, bob)
    document = desk.ask()

    for person in (ann, bob):
        approve(document, actor=person, version=document.version)

    assert latest_approval(document).state == "approved"


def test_whoever_asked_sees_who_has_it_now(office, desk, ann, bob, cyd, visit):
    office.rule(0), office.rule(0, ann, step=2)
    office.delegate(ann, bob)
    document = desk.ask(by=cyd)
    desk.approve(document, office.approver)

    names = "ann@example.com, bob@example.com for ann@example.com"
    assert f"Waiting for {names}" in visit(cyd).get("/").text
    assert names in visit(office.buyer).get(document).text

    api = Api(office.key(cyd))
    answer = api.read(invoice_url(document) if desk.kind == "invoice" else url(document))
    (listed,) = api.rows("approvals/?show=mine")
    assert (listed["kind"], listed["waiting_for"]) == (desk.kind, answer["waiting_for"])
    assert [(each["email"], each["on_behalf_of"]) for each in answer["waiting_for"]] == [
        *(("ann@example.com", None), ("bob@example.com", "ann@example.com"))
    ]


def test_several_are_approved_at_once_each_at_the_version_shown(office, books, visit):
    amended, billed = books.order(), books.delivered()
    office.rule(0)
    books.change_line(amended, unit_price=20)
    invoice = books.accept(books.invoice(billed, 10, 15))
    new, changed = office.submitted(), office.submitted()

    page = visit(office.approver).get("/approvals/")
    ticked = [box.get("value") for box in page.html.cssselect("[name=documents]")]
    withdraw_order(changed.pk, actor=office.buyer)
    submit_order(changed.pk, actor=office.buyer)
    assert page.form().send().status == page.form().send(documents="x").status == 400

    approved, failed = page.form().send(documents=ticked).texts("[role=status]")

    assert approved == f"You approved {amended}, revision 2; {invoice.title}; {new}."
    assert failed.startswith(f"{changed} was not approved. {changed} changed after you opened it")
    assert [fresh(each).status for each in (new, changed)] == ["ordered", "pending_approval"]
    assert (fresh(amended).revision, latest_approval(invoice).state) == (2, "approved")


def test_the_api_gives_a_result_for_each(office, books, ann, bob):
    billed = books.delivered()
    office.rule(0, ann, bob), office.rule(100, office.approver, step=2)
    small, large, own = office.submitted(), office.submitted(line(10)), office.submitted(by=ann)
    invoice = books.accept(books.invoice(billed, 10, 15))
    api = Api(office.key(ann, "orders:approve"))
    seen = [{"id": str(each.pk), "version": each.version} for each in (small, large, own, invoice)]

    no_version = api.post("approvals/approve/", {"documents": [{"id": str(small.pk)}]})
    assert problems(no_version) == {"/documents/0/version": "required"}
    twice = api.post("approvals/approve/", {"documents": seen[:1] * 2})
    assert problems(twice) == {"/documents": "duplicate"}

    body = {"documents": [*seen, {"id": str(uuid4()), "version": 1}]}
    results = ok(api.post("approvals/approve/", body))["results"]

    assert [each["refusal"]["code"] if each["refusal"] else each["result"] for each in results] == [
        *("approved", "step_approved", "own_document", "not_found", "not_found")
    ]
    assert approve_order(large.pk, actor=office.approver).status == "ordered"
