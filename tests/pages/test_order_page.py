import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from procurement.models import PurchaseOrder
from procurement.services.submission import submit_order, withdraw_order
from tests.support.office import fresh, line, run_jobs


def test_an_approver_finds_the_order_at_home_and_approves_with_a_comment(office, visit, smtp):
    office.rule(0)
    order = office.submitted()
    home = visit(office.approver).get("/")
    assert home.texts("h2")[0] == "To approve 1"

    home.follow(order.number).form_to("approve").send(comment="Go ahead")

    assert fresh(order).status == "ordered"
    assert "Go ahead" in home.visitor.get(order).texts(".timeline blockquote")


def test_an_approver_sees_the_total_without_scrolling_past_the_lines(office, visit):
    office.rule(0)
    page = visit(office.approver).get(office.submitted(*[line(2, "10.25")] * 60))

    assert "Total USD 1,230.00" in page.texts(".summary")[0]


def test_approve_clicked_twice_gives_one_decision_and_one_email(office, visit, smtp):
    office.rule(0)
    form = visit(office.approver).get(office.submitted()).form_to("approve")

    assert [form.send().status, form.send().status] == [200, 200]
    run_jobs()
    assert len(smtp.inbox("orders@acme.example")) == 1


def test_a_decision_applies_only_to_the_version_that_was_shown(office, visit):
    office.rule(0)
    order = office.submitted()
    form = visit(office.approver).get(order).form_to("approve")
    withdraw_order(order.pk, actor=office.buyer)
    submit_order(order.pk, actor=office.buyer)

    assert form.send().status == 412
    assert fresh(order).status == "pending_approval"


def test_a_rejection_needs_a_reason_and_the_buyer_sees_it(office, visit):
    office.rule(0)
    order = office.submitted()
    form = visit(office.approver).get(order).form_to("reject")

    assert form.send(reason="").status == 400
    form.send(reason="Get a second quote")
    assert "Get a second quote" in visit(office.buyer).get(order).texts(".notice.error")[0]


def test_someone_who_cannot_approve_their_own_order_is_told_why(office, visit):
    office.rule(0, office.admin, office.approver)
    page = visit(office.admin).get(office.submitted(by=office.admin))

    assert not page.has_form_to("approve")
    assert "someone else must decide" in page.text


def test_an_order_is_cancelled_reactivated_and_copied(office, visit):
    order, buyer = office.submitted(), visit(office.buyer)

    page = buyer.get(order).form_to("cancel").send(reason="Not needed")
    assert fresh(order).status == "cancelled"
    page = page.form_to("reactivate").send()
    assert fresh(order).status == "ordered"
    page.form_to("copy").send()
    assert PurchaseOrder.objects.filter(status="draft").get().total == order.total


def test_the_page_shows_which_recipient_failed_and_tries_that_one_again(office, visit, smtp):
    smtp.refusals["b@acme.example"] = "550 No such user"
    order = office.submitted(supplier_emails=["a@acme.example", "b@acme.example"])
    run_jobs()

    page = visit(office.buyer).get(order)
    assert page.texts("main > .delivery li") == ["a@acme.example sent", "b@acme.example refused"]

    smtp.refusals.clear()
    page.form_to("retry").send()
    run_jobs()
    assert [len(smtp.inbox(f"{box}@acme.example")) for box in "ab"] == [1, 1]


def test_users_text_stays_text(office, visit):
    markup = "<img src=x onerror=alert(1)>"
    office.add_vendor("V", name=markup)
    order = office.draft(
        line(description=markup, unit=markup, custom_attributes={markup: markup}),
        vendor="V",
        title=markup,
    )
    buyer = visit(office.buyer)

    for url in ["/", "/orders/", "/vendors/", "/search/?q=img", order, f"/orders/{order.pk}/edit/"]:
        assert b"<img src=x" not in buyer.get(url).content
    assert markup in buyer.get(order).text


def test_a_note_is_sanitized_and_its_files_are_downloads(office, visit):
    files = [SimpleUploadedFile(name, b"<script>") for name in ("quote.html", "plan.txt")]
    form = visit(office.buyer).get(office.draft()).form_to("notes")
    page = form.send(body="<b>Agreed</b><script>alert(1)</script>", files=files)

    assert page.texts(".note .prose b") == page.texts(".note .prose") == ["Agreed"]
    download = page.follow("quote.html")
    assert download.response["Content-Disposition"].startswith("attachment")
    assert download.content == b"<script>"


@pytest.mark.parametrize("outsider", ["requester", "other company"])
def test_someone_with_no_right_to_an_order_reaches_none_of_its_pages(office, visit, outsider):
    order = office.submitted()
    run_jobs()
    form = visit(office.buyer).get(order).form_to("notes")
    page = form.send(files=SimpleUploadedFile("quote.txt", b"secret"))
    files = [page.follow(name).path for name in ("quote.txt", "Its PDF", "PDF")]

    if outsider == "requester":
        stranger = visit(office.requester)
    else:
        stranger = visit(office.user("other", "admin", companies=[office.add_company("OTHER")]))
    for url in [order, *files, *(f"/orders/{order.pk}/{end}/" for end in ("edit", "cancel"))]:
        assert stranger.get(url).status == 404


def test_an_auditor_reads_an_order_and_can_change_nothing(office, visit):
    order, auditor = office.draft(), visit(office.auditor)

    assert auditor.get(order).html.cssselect("main form[method=post]") == []
    assert auditor.post(f"/orders/{order.pk}/submit/").status == 403


def test_the_page_takes_no_query_for_each_line(office, visit):
    def count(size):
        skus = [office.sku(f"S{size}-{number}") for number in range(size)]
        order = office.submitted(*(line(sku=sku.code, tax_code="VAT") for sku in skus))
        with CaptureQueriesContext(connection) as queries:
            assert buyer.get(order).status == 200
        return len(queries)

    office.tax_code("VAT", VAT=20)
    buyer = visit(office.buyer)
    assert count(1) == count(12)
