"""The server and the worker as real processes."""

import re
import signal
import socket
from io import BytesIO

import pytest
from pypdf import PdfReader

from counterfoil.serving.address import Address
from procurement.models import Status
from tests.support.processes import ADMIN, PASSWORD, wait_until
from tests.support.visitor import Visitor

SUPPLIER = "orders@acme.example"

DRAFT_AN_ORDER = f"""
from decimal import Decimal
from organization.access import Actor
from procurement.inputs import LineInput, OrderInput
from procurement.services.drafts import create_order
from vendors.models import Vendor
from vendors.services import save_vendor

save_vendor(Vendor(code="ACME", name="Acme", email="{SUPPLIER}"), actor=Actor.system())
line = LineInput(description="Anvil", quantity=Decimal(3), unit_price=Decimal("41.15"))
print(create_order(OrderInput(vendor="ACME", lines=[line]), actor=Actor.system()).pk)
"""

LIST_ORDERS = """
from procurement.models import PurchaseOrder
for order in PurchaseOrder.objects.all():
    print(order.status, order.pk)
"""


def submit_an_order(site, server):
    order_id = site.shell(DRAFT_AN_ORDER)
    Visitor(server).sign_in().submit(f"/orders/{order_id}/submit/")


def assert_supplier_has_it_once(smtp):
    (mail,) = smtp.inbox(SUPPLIER)
    (pdf,) = mail.attachments.values()
    text = PdfReader(BytesIO(pdf)).pages[0].extract_text()
    assert "Anvil" in text
    assert "123.45" in text


@pytest.mark.slow
def test_the_first_run_prints_a_set_up_link_that_works_once(site):
    server = site.serve()
    assert f"running at {server.url}" in server.output
    assert server.get("/healthz").json == {"status": "ok"}
    assert server.get(server.setup_link.replace("/setup/", "/setup/0")).status == 404

    company = {"company": "Example Ltd", "country": "US", "currency": "USD", "timezone": "UTC"}
    home = Visitor(server).submit(
        server.setup_link, **company, admin_email=ADMIN, password=PASSWORD
    )
    assert "Example Ltd is set up." in home.text
    assert server.get(server.setup_link).status == 404

    server.signal_all(signal.SIGINT)
    assert server.wait() == 0
    assert server.family == []
    assert "Traceback" not in server.output

    again = site.serve("--demo")
    assert again.setup_link is None
    assert "no demo data was added" in again.output
    Visitor(again).sign_in()


@pytest.mark.slow
def test_the_embedded_worker_emails_the_supplier(site, smtp):
    site.environment["EMAIL_URL"] = smtp.url
    site.set_up()
    server = site.serve()

    submit_an_order(site, server)
    wait_until(lambda: smtp.inbox(SUPPLIER), "the supplier's email")

    assert server.stop() == 0
    assert_supplier_has_it_once(smtp)


def test_a_worker_emails_the_supplier_through_redis_and_postgresql(
    postgres_url, redis_url, smtp, site
):
    site.environment.update(DATABASE_URL=postgres_url, REDIS_URL=redis_url)
    site.set_up()
    # Only the worker is told of the mail server, so nothing else can have sent the mail.
    server = site.serve()
    site.environment["EMAIL_URL"] = smtp.url
    worker = site.worker()

    submit_an_order(site, server)
    wait_until(lambda: smtp.inbox(SUPPLIER), "the supplier's email")

    assert worker.stop() == 0
    wait_until(lambda: not worker.family, "the worker's processes to end")
    assert_supplier_has_it_once(smtp)
    assert "all in order" in site.run("verify")


@pytest.mark.slow
def test_the_demo_has_every_state_sends_no_old_mail_and_still_prints(site, smtp):
    site.environment["EMAIL_URL"] = smtp.url
    server = site.serve("--demo")
    assert server.setup_link is None
    assert "demo" in Visitor(server).open("/").text.lower()

    orders = dict(row.split() for row in site.shell(LIST_ORDERS).splitlines())
    assert set(orders) == set(Status.values)
    assert "all in order" in site.run("verify")

    emails = re.findall(r"^  (\S+@example\.com)", server.output, re.MULTILINE)
    assert len(emails) == 9
    # Rendered by a web process, after the demo has rendered its own.
    pdf = Visitor(server).sign_in(emails[-1]).open(f"/orders/{orders['draft']}/pdf/")
    assert pdf.body.startswith(b"%PDF")

    assert server.stop() == 0
    assert smtp.received == []


def test_whoever_connects_during_the_start_gets_answers_without_delay():
    with Address("127.0.0.1", 0).listen() as listener:
        early = socket.create_connection(listener.getsockname())
        accepted, _peer = listener.accept()
        with early, accepted:
            assert accepted.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
