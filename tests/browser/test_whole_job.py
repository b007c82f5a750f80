"""From the first start to the supplier's inbox, with nothing but the real product."""

from io import BytesIO

from playwright.sync_api import expect
from pypdf import PdfReader

from tests.support.processes import ADMIN, PASSWORD, wait_until


def test_an_order_is_raised_approved_and_emailed(site, smtp, browser):
    site.environment["EMAIL_URL"] = smtp.url
    server = site.serve()

    admin = browser.window(server.url)
    admin.goto(server.setup_link)
    admin.get_by_label("Company").fill("Example Ltd")
    admin.get_by_label("Currency").select_option("USD")
    admin.get_by_label("Country").select_option("US")
    admin.get_by_label("Your email").fill(ADMIN)
    admin.get_by_label("Password").fill(PASSWORD)
    admin.get_by_role("button", name="Set up").click()

    admin.get_by_role("link", name="Vendors").click()
    admin.get_by_role("link", name="Add the first vendor").click()
    admin.get_by_label("Name").first.fill("Acme Supplies")
    admin.get_by_label("Code").first.fill("ACME")
    admin.get_by_label("Email").first.fill("orders@acme.example")
    admin.get_by_role("button", name="Save").click()

    site.run("add_user", "approver@example.com", "--role", "approver")
    rule = {"name": "Manager", "min_amount": 500, "step": 1, "approvers": ["approver@example.com"]}
    server.api(site.api_key(), "POST", "approval-rules/", rule)

    admin.get_by_role("link", name="New order").click()
    admin.locator(".line").get_by_label("Description").fill("Hex bolts")
    admin.get_by_label("Quantity").fill("200")
    admin.get_by_label("Unit price").fill("4.35")
    admin.get_by_label("Discount %").first.fill("15")
    admin.get_by_role("button", name="Save and submit").click()
    expect(admin.get_by_role("heading", level=1)).to_contain_text("Pending approval")

    (request,) = wait_until(lambda: smtp.inbox("approver@example.com"), "the approver's email")
    assert admin.url.replace("/orders/", "/approvals/") in request.text
    approver = browser.sign_in(server.url, "approver@example.com", PASSWORD)
    approver.get_by_role("link", name="PO-00001").first.click()
    approver.get_by_role("button", name="Approve").click()
    expect(approver.get_by_role("status")).to_have_text("You approved PO-00001.")
    approver.goto(admin.url)
    expect(approver.locator("main > .delivery .badge")).to_have_text("Sent")

    (mail,) = smtp.inbox("orders@acme.example")
    pdf = mail.attachments["PO-00001.pdf"]
    text = PdfReader(BytesIO(pdf)).pages[0].extract_text()
    assert "Hex bolts" in text
    assert "739.50" in text
    kept = approver.get_by_role("link", name="Its PDF").first.get_attribute("href")
    assert approver.request.get(kept).body() == pdf
