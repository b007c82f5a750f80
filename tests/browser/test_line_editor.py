from decimal import Decimal

from playwright.sync_api import expect

from procurement.models import PurchaseOrder
from tests.support.office import fresh, line


def type_free_text(keys, description, quantity, price):
    keys.type(f"\n{description}\n{quantity}")
    keys.press("Tab"), keys.press("Tab")
    keys.type(price)


def test_an_order_is_typed_without_the_mouse_and_shows_live_totals(office, window):
    vat = office.tax_code("VAT", VAT=20)
    vendor = office.add_vendor("MILL", name="Mill Packaging", tax_code=vat, payment_days=30)
    office.price(office.sku("TAPE", name="Packing tape"), "18", "box", 24, vendor=vendor)
    page = window(office.buyer)
    page.goto("/orders/new/")
    keys = page.keyboard

    keys.type("mill pack")
    expect(page.get_by_role("option", name="Mill Packaging")).to_be_visible()
    keys.press("Enter")
    while not page.evaluate("document.activeElement.dataset.name == 'item'"):
        keys.press("Tab")

    keys.type("packing")
    expect(page.get_by_role("option", name="Packing tape")).to_be_visible()
    keys.press("ArrowDown"), keys.press("Enter")
    expect(page.get_by_label("Unit price")).to_have_value("18.00")
    keys.type("\n\n3\n")
    type_free_text(keys, "Pallet hire", "2", "7.50")

    expect(page.locator(".totals .total")).to_contain_text("USD 82.80")
    keys.press("Control+Enter")
    expect(page.get_by_text("is saved")).to_be_visible()

    order = PurchaseOrder.objects.get()
    assert (order.total, order.payment_days) == (Decimal("82.80"), 30)
    assert [(each.unit, each.pack_size) for each in order.line_list] == [("box", 24), ("", 1)]


def test_a_500_line_order_loses_a_line_gains_one_and_is_saved(office, window):
    order = office.draft(*(line(1, "2.00", f"Part {number}") for number in range(500)))
    page = window(office.buyer)
    page.goto(f"/orders/{order.pk}/edit/")

    page.locator("[data-remove]").first.click()
    page.locator("[data-add-line]").click()
    type_free_text(page.keyboard, "Crate", "1", "50")
    expect(page.locator(".totals .total")).to_contain_text("USD 1,048.00")
    page.locator('[data-then=""]').click()
    page.wait_for_url(f"**{order.get_absolute_url()}")

    names = [each.description for each in fresh(order).line_list]
    assert (len(names), names[0], names[-1]) == (500, "Part 1", "Crate")


def test_a_bad_figure_is_marked_on_its_line_as_it_is_typed(office, window):
    page = window(office.buyer)
    page.goto("/orders/new/")
    page.get_by_label("Quantity").fill("-4")

    expect(page.locator(".line > .error")).to_have_text("Quantity: Enter zero or more.")


def test_saved_and_unsaved_lines_take_the_new_vendors_part_numbers(office, window):
    mill = office.add_vendor("MILL", name="Mill Packaging", payment_days=45)
    for sku in (office.sku("GLOVE"), office.sku("TAPE")):
        office.price(sku, "18", part_number=f"ACME-{sku.code}")
        office.price(sku, "17", part_number=f"MILL-{sku.code}", vendor=mill)
    order = office.draft(line(sku="GLOVE"))
    page = window(office.buyer)
    page.goto(f"/orders/{order.pk}/edit/")

    page.locator("[data-add-line]").click()
    page.keyboard.type("TAPE\n")
    expect(page.get_by_label("Unit price").last).to_have_value("18.00")
    page.get_by_role("combobox", name="Vendor", exact=True).fill("mill")
    page.get_by_role("option", name="Mill Packaging").click()
    expect(page.locator("[name=payment_days]")).to_have_value("45")
    page.locator('[data-then=""]').click()
    page.wait_for_url(f"**{order.get_absolute_url()}")

    assert [each.part_number for each in fresh(order).line_list] == ["MILL-GLOVE", "MILL-TAPE"]
