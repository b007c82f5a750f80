"""Who gets into the supplier's page, and what it gives away."""

from datetime import timedelta
from uuid import uuid4

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from invoices.queries.invoices import invoices_visible_to
from organization.roles import Permission
from portal import limits
from procurement.models import SupplierLink
from procurement.queries.orders import get_order, orders_visible_to
from procurement.services.links import revoke_link, send_new_link
from procurement.services.placing import cancel_order, send_order
from procurement.suppliers import Supplier
from tests.support.office import events, fresh, line, refused, run_jobs
from tests.support.suppliers import ACME, latest_link, link_in

ROUTES = ("", "confirm/", "decline/", "dates/", "invoice/", "pdf/", "logo/")


def statuses(supplier, link):
    return {supplier.client.get(link + route).status_code for route in ROUTES}


def test_the_link_shows_the_order_and_the_pdf_that_was_sent(supplier, link, smtp):
    page = supplier.get(link)

    assert page.texts("h1") == ["PO-00001"]
    assert page.texts("tbody .item") == ["Widget"]
    assert page.follow("Download PDF").content == smtp.inbox(ACME)[0].attachments["PO-00001.pdf"]
    assert not supplier.client.cookies


def test_nothing_internal_is_shown(office, books, smtp, supplier):
    secret = line(account_code="SECRET-1", requested_by="SECRET-2")
    center = office.cost_center("SECRET-3").code
    order = office.submitted(
        secret, title="SECRET-4", description="SECRET-5", cost_center=center, supplier_note="Dock 2"
    )
    link = latest_link(smtp)
    office.rule(0)
    books.amend(order, line(description="SECRET-6"))
    assert fresh(order).pending_revision == 2

    pages = [supplier.get(link + route).content.decode() for route in ROUTES[:4]]

    assert "Dock 2" in pages[0]
    for page in pages:
        assert "secret" not in page.lower()
        assert "Revision 2" not in page
        assert str(order.pk) not in page


def test_opening_it_writes_nothing(supplier, link):
    with CaptureQueriesContext(connection) as queries:
        statuses(supplier, link)

    assert {query["sql"].split()[0] for query in queries} == {"SELECT"}


def test_every_answer_keeps_the_link_from_referrers_caches_and_search_engines(supplier, link):
    for path in [*(link + route for route in ROUTES), "/supplier/mistyped/"]:
        response = supplier.client.get(path)
        assert response["Referrer-Policy"] == "no-referrer"
        assert "no-store" in response["Cache-Control"]
        assert "noindex" in response["X-Robots-Tag"]


def test_the_token_is_nowhere_in_the_database(supplier, link):
    supplier.get(link).form_to("confirm").send()
    run_jobs()
    signature = link.strip("/").rpartition(".")[2]

    with connection.cursor() as cursor:
        for table in connection.introspection.table_names():
            cursor.execute(f"SELECT * FROM {connection.ops.quote_name(table)}")
            assert signature not in repr(cursor.fetchall()), table


def test_a_link_that_was_altered_or_has_expired_opens_nothing(supplier, link):
    link_id = SupplierLink.objects.get().pk.hex
    for path in (f"/supplier/{link_id}/", link.replace(link_id, uuid4().hex), "/supplier/é.ü/"):
        assert supplier.get(path).status == 404

    SupplierLink.objects.update(expires_at=timezone.now())
    assert statuses(supplier, link) == {404}
    assert "Example Ltd" not in supplier.get(link).text


def test_it_lasts_from_the_last_delivery_and_is_replaced_once_expired(
    office, books, smtp, supplier
):
    day = office.company.today() + timedelta(300)
    order = books.order(delivery_date=day)
    link = latest_link(smtp)
    assert SupplierLink.objects.get().expires_at.date() == day + timedelta(120)

    SupplierLink.objects.update(expires_at=timezone.now())
    send_order(order.pk, actor=office.buyer)

    assert supplier.get(latest_link(smtp)).status == 200
    assert supplier.get(link).status == 404


def test_a_retry_and_a_revision_carry_the_same_link(office, books, smtp):
    smtp.refusals["slow@acme.example"] = "451 Try later"
    order = office.submitted(line(10), cc_emails=["slow@acme.example"])
    link = latest_link(smtp)

    smtp.refusals.clear()
    run_jobs(retries_too=True)
    assert link_in(smtp.inbox("slow@acme.example")[0].text) == link

    books.change_line(order, quantity=8)
    assert latest_link(smtp) == link


def test_a_buyer_revokes_the_link_and_sends_a_new_one(
    office, books, order, link, smtp, supplier, visit
):
    form = supplier.get(link).form_to("confirm")
    buyer = visit(office.buyer)
    page = buyer.get(order).follow("Revoke the link").form().send(reason="It was forwarded")

    assert "Its link is revoked." in page.text
    assert statuses(supplier, link) == {404}
    assert form.send().status == 404
    assert "link_revoked" in events(order)

    books.change_line(order, quantity=8)
    assert latest_link(smtp) is None

    buyer.get(order).follow("Send a new link").form().send()
    assert supplier.get(latest_link(smtp)).status == 200
    assert supplier.get(link).status == 404


def test_whoever_was_left_out_of_the_new_link_does_not_get_it_with_a_revision(
    office, books, order, link, smtp, supplier
):
    send_new_link(order.pk, actor=office.buyer, to=["right@acme.example"])
    assert supplier.get(latest_link(smtp, "right@acme.example")).status == 200

    books.change_line(order, quantity=8)

    assert latest_link(smtp) is None
    assert "revision 2" in smtp.inbox(ACME)[-1].text


def test_a_new_link_goes_out_even_if_the_old_email_is_still_being_retried(
    office, order, smtp, supplier
):
    smtp.refusals[ACME] = "451 Try later"
    run_jobs()
    send_new_link(order.pk, actor=office.buyer)

    smtp.refusals.clear()
    run_jobs(retries_too=True)

    (link,) = filter(None, (link_in(mail.text) for mail in smtp.inbox(ACME)))
    assert supplier.get(link).status == 200


def test_links_can_be_switched_off(office, order, link, smtp, supplier, settings):
    settings.SUPPLIER_LINK_DAYS = 0
    send_order(order.pk, actor=office.buyer)

    assert latest_link(smtp) is None
    assert supplier.get(link).status == 404


def test_a_supplier_can_do_nothing_that_staff_do(books, order, link):
    books.invoice(other := books.delivered())
    actor = Supplier(link=order.supplier_links.get())

    assert list(orders_visible_to(actor)) == [order]
    with refused("not_found"):
        get_order(other.pk, actor=actor)
    assert not invoices_visible_to(actor).exists()
    assert not any(map(actor.can, [Permission.APPROVE, Permission.PAY, Permission.RECEIVE]))
    with refused("missing_role"):
        cancel_order(order.pk, actor=actor, reason="No")
    with refused("missing_role"):
        revoke_link(order.pk, actor=actor)


@pytest.mark.parametrize("kind, route", [("requests", ""), ("responses", "confirm/")])
def test_one_link_is_slowed_down_and_another_is_not(
    books, link, smtp, supplier, monkeypatch, kind, route
):
    books.order()
    other = latest_link(smtp)
    monkeypatch.setitem(limits.RATES, kind, "2/day")
    send = supplier.client.post if route else supplier.client.get

    answers = [send(link + route, {"revision": 1}) for _each in range(3)]

    assert [each.status_code == 429 for each in answers] == [False, False, True]
    assert int(answers[-1]["Retry-After"]) > 0
    assert send(other + route, {"revision": 1}).status_code < 400


def test_a_client_with_bad_links_is_slowed_down(link, supplier, monkeypatch):
    monkeypatch.setattr(limits, "BAD_TOKEN_RATE", "2/day")

    assert [supplier.get(f"/supplier/typo{n}/").status for n in range(3)] == [404, 404, 429]
    assert supplier.client.get("/supplier/typo/", REMOTE_ADDR="192.0.2.7").status_code == 404
    assert supplier.get(link).status == 200
