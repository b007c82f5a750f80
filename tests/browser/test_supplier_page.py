"""A supplier on a phone, with nothing but the order's email."""

import re

from playwright.sync_api import expect

from tests.support.browser import PHONE
from tests.support.einvoices import item, ubl
from tests.support.processes import ADMIN, PASSWORD, wait_until
from tests.support.suppliers import ACME


def test_a_supplier_follows_the_link_confirms_and_sends_an_invoice_that_matches(
    site, smtp, browser
):
    site.environment["EMAIL_URL"] = smtp.url
    site.set_up()
    server, key = site.serve(), site.api_key()
    server.api(key, "POST", "vendors/", {"code": "ACME", "name": "Acme Supplies", "email": ACME})
    line = {"description": "Hex bolts", "quantity": 200, "unit_price": "4.35"}
    order = server.api(key, "POST", "purchase-orders/", {"vendor": "ACME", "lines": [line]})
    server.api(key, "POST", f"purchase-orders/{order['id']}/submit/")

    (mail,) = wait_until(lambda: smtp.inbox(ACME), "the supplier's email")
    supplier = browser.window(server.url, PHONE)
    referrers = []
    supplier.on("request", lambda request: referrers.append(request.headers.get("referer", "")))
    supplier.goto(re.search(r"http\S+", mail.text)[0])
    assert supplier.evaluate("document.documentElement.scrollWidth <= innerWidth")

    supplier.get_by_role("button", name="Confirm order").click()
    expect(supplier.get_by_role("heading", name="You have confirmed this order")).to_be_visible()
    (news,) = wait_until(lambda: smtp.inbox(ADMIN), "the buyer's email")
    assert "Acme Supplies has confirmed PO-00001" in news.text

    arrived = [{"order_line": order["lines"][0]["id"], "quantity": 200}]
    server.api(key, "POST", "receipts/", {"order": order["id"], "lines": arrived})
    invoice = ubl(item(200, "4.35", "Hex bolts", line=1), order="PO-00001")
    file = {"name": "A-1.xml", "mimeType": "application/xml", "buffer": invoice}
    supplier.get_by_label("Invoice file").set_input_files(file)
    supplier.get_by_role("button", name="Send invoice").click()

    expect(supplier.locator("#invoices .badge")).to_have_text("Approved for payment")
    assert not any("/supplier/" in each for each in referrers)
    (stored,) = server.api(key, "GET", "invoices/")["results"]
    assert (stored["match_status"], stored["total"]) == ("matched", "870.00")

    buyer = browser.sign_in(server.url, ADMIN, PASSWORD)
    buyer.goto(f"/orders/{order['id']}/")
    expect(buyer.locator("#supplier .badge")).to_have_text("Confirmed")
