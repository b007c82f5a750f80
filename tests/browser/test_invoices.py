"""From the order to its payment, and the invoice form's script."""

from decimal import Decimal

from playwright.sync_api import expect

from invoices.models import Invoice
from tests.support.books import billing, extra
from tests.support.browser import PHONE
from tests.support.office import line, run_jobs


def heading(page):
    return page.get_by_role("heading", level=1)


def test_an_invoice_is_held_until_its_goods_arrive_and_then_paid(window, office, books):
    order = books.order(10, "25.00")
    dock, clerk = window(office.receiver, viewport=PHONE), window(office.clerk)

    def receive(quantity):
        dock.goto(order.get_absolute_url())
        dock.get_by_role("link", name="Record a receipt").click()
        dock.get_by_label("Quantity").fill(quantity)
        dock.get_by_role("button", name="Record the receipt").click()
        expect(dock.locator(".notice.success")).to_be_visible()
        run_jobs()

    receive("6")
    clerk.goto(order.get_absolute_url())
    clerk.get_by_role("link", name="Enter invoice").first.click()
    expect(clerk.get_by_label("Quantity")).to_have_value("6")
    clerk.get_by_label("Number").fill("A-1001")
    clerk.get_by_label("Quantity").fill("10")
    expect(clerk.locator("[data-gist]")).to_have_text("USD 250.00 · It will be held")
    clerk.get_by_role("button", name="Save").click()

    reason = "Line 1 bills 10; 6 were received. 100.00 too much."
    expect(heading(clerk)).to_have_text("Invoice A-1001 Held")
    expect(clerk.locator(".marks")).to_contain_text(reason)
    expect(clerk.get_by_role("button", name="Record payment")).to_have_count(0)
    clerk.context.grant_permissions(["clipboard-read", "clipboard-write"])
    clerk.get_by_role("button", name="Copy for the supplier").click()
    expect(clerk.get_by_role("button", name="Copied")).to_be_visible()
    assert clerk.evaluate("navigator.clipboard.readText()").endswith(reason)

    receive("4")
    clerk.reload()
    expect(heading(clerk)).to_have_text("Invoice A-1001 To pay")
    expect(clerk.locator("#timeline")).to_contain_text("released it")

    clerk.get_by_role("button", name="Record payment").click()
    expect(clerk.get_by_label("Amount (USD)")).to_have_value("250.00")
    clerk.get_by_role("dialog").get_by_role("button", name="Record payment").click()
    expect(heading(clerk)).to_have_text("Invoice A-1001 Paid")


def test_one_invoice_covers_two_orders_and_freight(window, office, books):
    first, second, third = books.delivered(2), books.delivered(3), books.delivered(4)
    clerk = window(office.clerk)
    gist = clerk.locator("[data-gist]")

    clerk.goto("/invoices/new/")
    clerk.get_by_label("Vendor").fill("Acme")
    clerk.get_by_role("option", name="Acme Supplies").click()
    for order, total in ((first, 20), (second, 50), (third, 90)):
        clerk.get_by_label("Add an order").select_option(str(order.pk))
        expect(gist).to_have_text(f"USD {total}.00 · It matches")
    clerk.get_by_role("button", name="Take this order off").last.click()

    clerk.get_by_role("button", name="Add a charge").click()
    clerk.get_by_label("Description").fill("Freight")
    clerk.get_by_label("Net", exact=True).last.fill("7.5O")
    clerk.get_by_label("Number").fill("A-1")
    clerk.get_by_role("button", name="Save").click()

    expect(clerk.get_by_role("alert")).to_contain_text("Line 3, net: Enter a number.")
    expect(clerk.locator("[data-box][aria-invalid=true]")).to_have_value("7.5O")
    clerk.get_by_label("Net", exact=True).last.fill("7.50")
    expect(gist).to_have_text("USD 57.50 · It will be held")
    clerk.keyboard.press("Control+Enter")

    expect(heading(clerk)).to_have_text("Invoice A-1 Held")
    invoice = Invoice.objects.get()
    assert invoice.total == Decimal("57.50")
    assert [link.order for link in invoice.link_list] == [first, second]


def test_a_long_order_is_invoiced_by_keyboard(window, office, books):
    order = office.submitted(*(line(2, "1.00") for _ in range(520)))
    books.receive(order)
    clerk = window(office.clerk)

    clerk.goto(f"/invoices/new/?order={order.pk}")
    clerk.locator("#id_number").fill("A-1")
    clerk.locator("[data-box=quantity]").nth(518).select_text()
    clerk.keyboard.type("1\n")
    clerk.keyboard.press("Delete")
    expect(clerk.locator("[data-gist]")).to_have_text("USD 1,037.00 · It matches")
    clerk.keyboard.press("Control+Enter")

    expect(clerk.locator("h1")).to_have_text("Invoice A-1 To pay")
    assert Invoice.objects.get().lines.count() == 519


def test_a_phone_shows_the_total_beside_many_reasons_for_a_hold(window, office, books):
    order = books.order(10, "25.00")
    books.invoice(order, lines=[billing(order.line_list[0], 12, "30000.00"), extra(5)])
    page = window(office.clerk, viewport=PHONE)
    page.goto("/invoices/")

    expect(page.locator(".list tbody .hint")).to_contain_text("Not ordered")
    total = page.get_by_role("cell", name="360,005.00").first
    assert total.evaluate("cell => cell.scrollWidth <= cell.clientWidth")
