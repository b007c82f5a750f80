from playwright.sync_api import expect

from procurement.models import Receipt
from tests.support.browser import PHONE
from tests.support.office import fresh, line


def test_serial_numbers_are_scanned_on_a_phone_and_survive_a_refusal(books, office, window):
    order = books.order(2)
    page = window(office.receiver, viewport=PHONE)
    page.goto(f"/orders/{order.pk}/receive/")

    page.get_by_role("button", name="Batch, warehouse and comment").click()
    page.keyboard.type("SN-1\nSN-2\nSN-3\n")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    page.get_by_role("button", name="Record the receipt").click()

    expect(page.locator(".receipt-row .error").last).to_contain_text("1 too many")
    page.get_by_role("button", name="Remove").last.click()
    page.get_by_role("button", name="Record the receipt").click()

    expect(page.get_by_text("The receipt is recorded")).to_be_visible()
    assert [each.batch for each in Receipt.objects.get().line_list] == ["SN-1", "SN-2"]


def test_600_lines_arrive_with_one_of_them_short(office, window):
    order = office.submitted(*(line(5, description=f"Part {n:03}x") for n in range(600)))
    page = window(office.receiver)
    page.goto(f"/orders/{order.pk}/receive/")

    page.locator("[data-fill-all]").click()
    page.locator("[data-find]").fill("417x")
    page.keyboard.type("\n3")
    page.locator(".form-actions .primary").click()

    page.wait_for_url("**/receipts/*/")
    received = [each.received_quantity for each in fresh(order).line_list]
    assert received == [5] * 417 + [3] + [5] * 182


def test_a_line_that_an_amendment_removes_stays_with_nothing_ordered(office, window):
    office.rule(500)
    order = office.submitted(line(10), line(5))
    page = window(office.buyer)
    page.goto(f"/orders/{order.pk}/amend/")
    verdict = page.locator("[data-verdict]")

    page.get_by_label("Quantity").first.fill("100")
    expect(verdict).to_contain_text("This will need approval")

    page.get_by_role("button", name="Remove the line").first.click()
    expect(verdict).to_contain_text("This will apply at once")
    expect(page.locator(".totals .total")).to_contain_text("USD 50.00")

    page.get_by_label("Reason for the amendment").fill("No longer needed")
    page.get_by_role("button", name="Amend the order").click()
    expect(page.get_by_text("Revision 2 is in force")).to_be_visible()
    assert [each.quantity for each in fresh(order).line_list] == [0, 5]
