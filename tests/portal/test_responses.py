"""Confirming, declining and proposing dates, and what the buyer makes of it."""

from datetime import timedelta

import pytest

from counterfoil.verification import findings
from foundation.audit.queries import history_of
from procurement.models import SupplierResponse
from procurement.services.placing import cancel_order
from tests.support.api import Api, refusal, url
from tests.support.office import fresh, line, run_jobs
from tests.support.suppliers import latest_link

BUYER = "buyer@example.com"


@pytest.fixture
def in_days(office):
    return lambda count: office.company.today() + timedelta(count)


def queue(visitor, title):
    sections = visitor.get("/").html.cssselect("section")
    found = [each for each in sections if title in each.cssselect("h2")[0].text_content()]
    return [key.text for each in found for key in each.cssselect(".key")]


def test_a_confirmation_reaches_the_buyer_and_the_trail(
    office, order, link, supplier, smtp, visit, verified_afterwards
):
    buyer = visit(office.buyer)
    assert queue(buyer, "Not confirmed") == ["PO-00001"]

    page = supplier.get(link).form_to("confirm").send(name="Order desk", comment="Our ref. 77")
    run_jobs()

    assert "You have confirmed this order" in page.text
    (mail,) = smtp.inbox(BUYER)
    assert mail.message["Subject"] == "Confirmed: PO-00001, Acme Supplies"
    assert "Our ref. 77" in mail.text

    entry = history_of(order).last()
    assert (entry.action, entry.door) == ("supplier_confirmed", "supplier")
    assert (entry.author, entry.user_id) == ("Acme Supplies (link 1)", None)
    assert "Acme Supplies confirmed revision 1" in buyer.get(order).text
    assert queue(buyer, "Not confirmed") == []
    # So it spoils nobody's open form or pending decision.
    assert fresh(order).version == order.version


def test_a_form_that_is_sent_again_counts_once_even_after_a_change_of_mind(
    order, link, supplier, smtp
):
    confirmation, in_another_tab = (supplier.get(link).form_to("confirm") for _each in range(2))
    confirmation.send()
    confirmation.send()
    in_another_tab.send()
    supplier.get(link).follow("Decline").form().send(comment="Sold out")
    confirmation.send()
    run_jobs()

    assert [each.answer for each in order.responses.all()] == ["confirmed", "declined"]
    assert len(smtp.inbox(BUYER)) == 2


def test_declining_takes_a_reason_and_leaves_the_order_to_the_buyer(
    office, order, link, supplier, visit
):
    form = supplier.get(link).follow("Decline").form()
    assert form.send(comment=" ").status == 400
    form.send(comment="<b>Sold out</b>")

    buyer = visit(office.buyer)
    assert fresh(order).status == "ordered"
    assert buyer.get(order).texts("#supplier blockquote") == ["<b>Sold out</b>"]
    assert queue(buyer, "Declined") == ["PO-00001"]
    assert "PO-00001" in buyer.get("/orders/", show="declined").text
    assert "PO-00001" not in buyer.get("/orders/", show="unconfirmed").text


def test_an_answer_is_to_the_revision_that_was_shown(books, order, link, supplier):
    supplier.get(link).form_to("confirm").send()
    old_form = supplier.get(link + "confirm/").form()
    books.change_line(order, quantity=8)

    page = old_form.send()

    assert (page.status, fresh(order).confirmation) == (409, "unconfirmed")
    assert "Revision 2" in page.text
    page.form_to("confirm").send()
    assert fresh(order).confirmation == "confirmed"


def test_a_cancelled_order_says_so_and_takes_no_answer(office, order, link, supplier):
    form = supplier.get(link).form_to("confirm")
    cancel_order(order.pk, actor=office.buyer, reason="Not needed")

    page = form.send()

    assert page.status == 409
    assert "Do not supply against it" in page.text
    assert not order.responses.exists()


def test_proposed_dates_are_applied_in_one_click(
    office, smtp, supplier, visit, in_days, verified_afterwards
):
    order = office.submitted(line(), line(description="Gadget"), delivery_date=in_days(5))
    link, gadget = latest_link(smtp), order.line_list[1]
    office.rule(0)

    form = supplier.get(link).follow("Propose dates").form()
    form.send({"delivery_date": in_days(9), str(gadget.pk): in_days(20)})
    run_jobs()
    assert f"{in_days(5)} → {in_days(20)}" in smtp.inbox(BUYER)[0].text
    assert fresh(order).delivery_date == in_days(5)

    buyer = visit(office.buyer)
    assert queue(buyer, "New dates") == ["PO-00001"]
    buyer.get(order).form_to("apply-dates").send()

    order = fresh(order)
    assert (order.revision, order.delivery_date) == (2, in_days(9))
    assert [each.delivery_date for each in order.line_list] == [None, in_days(20)]
    assert "Can you supply this revision?" in supplier.get(link).text


def test_bad_dates_are_all_pointed_at(order, link, supplier, in_days):
    form, line_id = supplier.get(link + "dates/").form(), str(order.line_list[0].pk)

    assert "Give a date that differs" in form.send().text
    page = form.send({"delivery_date": in_days(-9), line_id: "9999-12-31"})

    assert page.texts(".field .error") == ["Give a date from today to five years ahead."] * 2
    assert not order.responses.exists()


def test_a_buyer_never_applies_dates_that_they_have_not_seen(
    office, order, link, supplier, visit, in_days
):
    supplier.get(link + "dates/").form().send(delivery_date=in_days(9))
    form = visit(office.buyer).get(order).form_to("apply-dates")
    supplier.get(link + "dates/").form().send(delivery_date=in_days(90))

    assert "proposed other dates since" in form.send().text
    assert fresh(order).revision == 1


def test_a_confirmation_by_phone_keeps_the_buyers_comment_internal(
    office, order, link, supplier, visit, verified_afterwards
):
    form = visit(office.buyer).get(order).follow("Record a confirmation").form()
    form.send(name="Their driver", comment="Sounded unsure")

    page = supplier.get(link)
    assert "You have confirmed this order" in page.text
    assert "unsure" not in page.text
    assert history_of(order).last().user_id == office.buyer.user_id


def test_the_buyers_hear_about_a_requesters_order(office, smtp, supplier):
    office.buyer  # noqa: B018
    office.user("abroad", "buyer", companies=[office.add_company("EU")])
    office.submitted(by=office.requester)

    supplier.get(latest_link(smtp)).form_to("confirm").send()
    run_jobs()

    told = [mail for mail in smtp.received if mail.message["Subject"].startswith("Confirmed")]
    # The first admin has every role.
    assert sorted(mail.recipients[0].split("@")[0] for mail in told) == [
        "admin",
        "buyer",
        "requester",
    ]


def test_verify_names_a_response_that_was_altered(link, supplier):
    supplier.get(link).form_to("confirm").send()
    SupplierResponse.objects.update(answer="declined")

    assert any("responses are not those in the audit trail" in each for each in findings())


def test_the_api_does_all_that_the_buyers_page_does(office, order, link, supplier, smtp, in_days):
    api = Api(office.key(office.buyer))
    assert len(api.rows("purchase-orders/?show=unconfirmed")) == 1
    assert refusal(api.post(url(order, "apply-dates/"))) == (409, "no_proposal")

    line_id = str(order.line_list[0].pk)
    supplier.get(link + "dates/").form().send({line_id: in_days(9)})
    (listed,) = api.rows("purchase-orders/?confirmation=dates_proposed")
    (proposal,) = api.rows(url(order, "responses/"))
    assert listed["confirmation"] == proposal["answer"] == "dates_proposed"
    assert proposal["line_dates"] == {line_id: str(in_days(9))}

    assert api.act(order, "apply-dates", response=proposal["id"])["confirmation"] == "unconfirmed"
    assert api.act(order, "record-confirmation", name="Desk")["confirmation"] == "confirmed"

    api.act(order, "link/revoke")
    assert api.read(url(order, "link/"))["is_live"] is False
    assert refusal(api.post(url(order, "link/revoke/"))) == (409, "no_link")
    api.act(order, "link/send")
    assert supplier.get(latest_link(smtp)).status == 200
