"""Each role's day, step by step. Every step is looked at, wide and narrow."""

import re
from io import BytesIO
from zipfile import ZipFile

from PIL import Image
from playwright.sync_api import expect
from pypdf import PdfReader

from invoices.services.intake import take_in
from procurement.models import PurchaseOrder
from procurement.services.submission import approve_order
from tests.support import einvoices
from tests.support.browser import PHONE
from tests.support.office import PASSWORD, fresh, line, run_jobs
from tests.support.processes import ADMIN, wait_until


def click(page, name, role="button"):
    page.get_by_role(role, name=name).first.click()


def heading(page):
    return expect(page.get_by_role("heading", level=1))


def logo():
    image = BytesIO()
    Image.new("RGB", (240, 80), "teal").save(image, "PNG")
    return {"name": "logo.png", "mimeType": "image/png", "buffer": image.getvalue()}


def test_a_new_admin_follows_the_checklist_to_a_first_order(look, site, smtp, browser):
    site.environment["EMAIL_URL"] = smtp.url
    server = site.serve()
    page = browser.window(server.url)
    visited = []
    page.on("request", lambda request: visited.append(request.url))

    page.goto(server.setup_link)
    page.get_by_label("Company").fill("Example Ltd")
    page.get_by_label("Currency").select_option("USD")
    page.get_by_label("Country").select_option("US")
    page.get_by_label("Your email").fill(ADMIN)
    page.get_by_label("Password").fill(PASSWORD)
    look(page, "admin 1 set-up")
    click(page, "Set up")
    expect(page.get_by_text("1 of 6 done")).to_be_visible()
    look(page, "admin 2 checklist")

    click(page, "Add your address and logo", "link")
    page.get_by_label("New logo").set_input_files(logo())
    page.get_by_label("Street").fill("1 Main Street")
    page.get_by_label("City").fill("Springfield")
    click(page, "Save")
    expect(page.get_by_alt_text("The logo that orders print")).to_have_js_property(
        "naturalWidth", 240
    )
    look(page, "admin 3 company")

    click(page, "Home", "link")
    click(page, "Add a tax code", "link")
    page.get_by_label("Name").first.fill("Sales tax")
    page.get_by_label("Code").first.fill("SALES")
    page.get_by_label("Rate %").fill("10")
    look(page, "admin 4 tax code")
    click(page, "Save")

    click(page, "Home", "link")
    click(page, "Say who approves what", "link")
    page.get_by_label("Name").fill("Large orders")
    page.get_by_label("From amount").fill("5,000")
    page.get_by_label(ADMIN).check()
    look(page, "admin 5 rule")
    click(page, "Save")
    page.get_by_label("Amount with tax").fill("5000")
    click(page, "Who would approve?")
    sentence = f"Every order of USD 5,000.00 or more needs the approval of {ADMIN}."
    expect(page.get_by_role("status")).to_contain_text(sentence)
    look(page, "admin 6 trial")

    click(page, "Home", "link")
    expect(page.get_by_text("4 of 6 done")).to_be_visible()
    click(page, "Send your first order", "link")
    page.get_by_role("combobox", name="Vendor").first.fill("Acme Supplies")
    click(page, "Add as a new vendor", "option")
    page.get_by_role("dialog").get_by_label("Email").fill("orders@acme.example")
    click(page, "Add the vendor")
    expect(page.get_by_role("dialog")).to_be_hidden()
    page.locator(".line").get_by_label("Description").fill("Hex bolts")
    page.get_by_label("Quantity").fill("200")
    page.get_by_label("Unit price").fill("4.35")
    click(page, "Save and submit")
    heading(page).to_contain_text("Ordered")
    look(page, "admin 7 sent")

    (mail,) = wait_until(lambda: smtp.inbox("orders@acme.example"), "the supplier's email")
    (sheet,) = PdfReader(BytesIO(mail.attachments["PO-00001.pdf"])).pages
    assert "1 Main Street" in sheet.extract_text()
    assert len(sheet.images) == 1
    assert not [url for url in visited if "/admin/" in url]
    page.goto("/")
    expect(page.get_by_text("Get started")).to_have_count(0)

    page.goto("about:blank")
    page.set_content(mail.html)
    look(page, "admin 8 email")


def test_a_buyer_types_an_order_for_a_new_vendor_without_the_mouse(look, window, office):
    page = window(office.buyer)
    page.goto("/orders/new/")
    keys = page.keyboard

    keys.type("Nordlicht Lab")
    expect(page.get_by_role("option", name="Add as a new vendor")).to_be_visible()
    keys.press("Enter")
    expect(page.get_by_role("dialog").get_by_label("Email")).to_be_focused()
    keys.type("sales@nordlicht.example")
    look(page, "buyer 1 new vendor")
    keys.press("Enter")
    expect(page.get_by_label("Title")).to_be_focused()

    item = page.get_by_label("SKU or code").first
    while not item.evaluate("box => box === document.activeElement"):
        keys.press("Tab")
    for number in range(1, 6):
        keys.type(f"\nPart {number}\n{number}")
        keys.press("Tab")
        keys.press("Tab")
        keys.type("10.50\n")
    expect(page.locator("[data-totals]")).to_contain_text("157.50")
    look(page, "buyer 2 lines")

    with page.context.expect_event("response", lambda each: each.url.endswith("/pdf/")) as preview:
        keys.press("Alt+p")
    assert preview.value.headers["content-type"] == "application/pdf"
    assert not PurchaseOrder.objects.exists()

    page.bring_to_front()
    with page.expect_event("dialog") as question:
        page.once("dialog", lambda dialog: dialog.dismiss())
        page.evaluate("setTimeout(() => location.assign('/'))")
    assert question.value.type == "beforeunload"

    keys.press("Control+Shift+Enter")
    heading(page).to_contain_text("PO-00001 Ordered")
    order = PurchaseOrder.objects.get()
    assert (order.vendor.code, order.to_addresses) == ("NORDLICHT-LAB", ["sales@nordlicht.example"])
    assert [each.quantity for each in order.line_list] == [1, 2, 3, 4, 5]
    look(page, "buyer 3 ordered")

    click(page, "Reorder")
    heading(page).to_contain_text("PO-00002")
    look(page, "buyer 4 copy")
    click(page, "Submit")
    heading(page).to_contain_text("PO-00002 Ordered")


def test_an_approver_decides_from_the_email_on_a_phone(
    look, window, office, smtp, browser, live_server, settings
):
    settings.BASE_URL = live_server.url
    office.rule(100)
    order = office.submitted(line(20, "35.00", "Safety boots"), title="For the new shift")
    run_jobs()
    (mail,) = smtp.inbox("approver@example.com")

    page = browser.window(live_server.url, viewport=PHONE, has_touch=True)
    page.set_content(mail.html)
    look(page, "approver 1 email")
    page.get_by_role("link", name="Approve or reject").tap()
    page.get_by_label("Email").fill("approver@example.com")
    page.get_by_label("Password").fill(PASSWORD)
    click(page, "Sign in")

    approve = page.get_by_role("button", name="Approve")
    expect(approve).to_be_in_viewport()
    look(page, "approver 2 decision")
    approve.tap()
    expect(page.get_by_role("status")).to_have_text(f"You approved {order}.")
    look(page, "approver 3 done")


def test_a_receiver_finds_an_order_by_its_sku_and_records_a_short_delivery(look, window, office):
    office.sku("GLOVE-M", name="Nitrile gloves")
    order = office.submitted(line(40, sku="GLOVE-M", description="Nitrile gloves"))
    office.submitted(line(3, description="Something else"))
    page = window(office.receiver, viewport=PHONE)

    page.goto("/")
    look(page, "receiver 1 home")
    page.get_by_role("searchbox", name="Find a delivery").fill("glove-m")
    page.keyboard.press("Enter")
    expect(page.locator("tbody tr")).to_have_count(1)
    look(page, "receiver 2 found")

    click(page, order.number, "link")
    page.locator("[inputmode=decimal]").first.fill("36")
    look(page, "receiver 3 form")
    page.locator(".form-actions .primary").click()
    expect(page.get_by_role("link", name="Next delivery")).to_be_visible()
    look(page, "receiver 4 done")
    assert (fresh(order).receipt_status, fresh(order).line_list[0].received_quantity) == (
        "partial",
        36,
    )


def test_a_clerk_clears_the_inbox_and_the_held_invoices(look, window, office, books):
    order = books.delivered()
    take_in(einvoices.upload(einvoices.pdf(), "invoice.pdf"), actor=office.clerk)
    held = [books.invoice(books.delivered(), 10, "11.00", by=office.second_clerk) for _ in "ab"]
    page = window(office.clerk)

    page.goto("/")
    look(page, "clerk 1 home")
    page.goto("/invoices/inbox/")
    expect(page.get_by_role("complementary", name="As the supplier sent it")).to_be_visible()
    page.get_by_label("Number").first.fill("A-1")
    page.get_by_label("Date").first.fill(order.order_date.isoformat())
    page.get_by_role("combobox", name="Vendor").fill("Acme")
    click(page, "Acme Supplies", "option")
    page.get_by_label(re.compile("order", re.I)).first.select_option(str(order.pk))
    expect(page.locator("[data-gist]")).to_contain_text("100.00")
    look(page, "clerk 2 inbox")
    click(page, "Save")
    heading(page).to_contain_text("A-1")

    page.goto("/invoices/?show=held")
    look(page, "clerk 3 held")
    click(page, held[0].number, "link")
    for number, invoice in enumerate(held):
        heading(page).to_contain_text(invoice.number)
        click(page, "Accept")
        page.get_by_role("dialog").get_by_label("Reason").fill("Agreed by phone")
        look(page, f"clerk 4 accept {number}")
        page.get_by_role("dialog").get_by_role("button", name="Accept").click()
        expect(page.get_by_role("status").first).to_contain_text("You accepted")
        if invoice is not held[-1]:
            click(page, "Next held", "link")

    page.goto("/invoices/?show=to_pay")
    page.get_by_label("Tick every row").check()
    look(page, "clerk 5 ticked")
    click(page, "Record payments")
    look(page, "clerk 6 payments")
    click(page, "Record payments (3)")
    expect(page.get_by_text("Nothing matches.")).to_be_visible()


def test_an_auditor_follows_a_payment_back_and_downloads_it_all(look, window, office, books, smtp):
    office.rule(0)
    order = approve_order(office.submitted(line(10)).pk, actor=office.approver, comment="Needed")
    run_jobs()
    books.receive(order)
    invoice = books.invoice(order)
    books.pay(invoice, 100)
    page = window(office.auditor)

    page.goto("/payments/")
    look(page, "auditor 1 payments")
    click(page, invoice.number, "link")
    heading(page).to_contain_text(invoice.number)
    look(page, "auditor 2 invoice")
    click(page, "Evidence", "link")
    titles = ["Payment", "Invoice", "Receipt", "Order", "Approval", "Email"]
    expect(page.get_by_role("heading", level=2)).to_contain_text(titles)
    look(page, "auditor 3 evidence")

    with page.expect_download() as download:
        click(page, "Download all of it", "link")
    with ZipFile(download.value.path()) as archive:
        (pdf,) = [archive.read(name) for name in archive.namelist() if name.endswith(".pdf")]
        index = archive.read("index.html").decode()
    assert pdf == smtp.inbox("orders@acme.example")[0].attachments[f"{order}.pdf"]

    page.goto("about:blank")
    page.set_content(index)
    look(page, "auditor 4 archive")


def test_a_german_browser_reads_and_types_german_figures(window, office):
    page = window(office.buyer, locale="de-DE")
    page.goto(f"/orders/new/?vendor={office.vendor.code}")

    page.locator(".line").get_by_label("Description").fill("Steel")
    page.get_by_label("Quantity").fill("1.000")
    page.get_by_label("Unit price").fill("100,25")
    expect(page.locator("[data-totals]")).to_contain_text("USD 100.250,00")
    click(page, "Save draft")
    click(page, "Edit", "link")

    expect(page.get_by_label("Unit price")).to_have_value("100,25")
    assert PurchaseOrder.objects.get().total == 100_250
