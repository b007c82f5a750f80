from decimal import Decimal

from procurement.models import PurchaseOrder
from tests.support.admin import url


def test_a_draft_is_typed_with_search_boxes_and_added_rows(window, office):
    office.price(office.sku("PEN", name="Pen"), "2.50")
    page = window(office.admin)
    page.goto(url(PurchaseOrder, "add"))

    def choose(field, text):
        page.locator(f"#id_{field} + .select2").click()
        page.locator(".select2-container--open .select2-search__field").fill(text)
        page.locator(".select2-results__option", has_text=text).click()

    choose("vendor", "Acme")
    page.locator("#id_lines-0-description").fill("Engraving")
    page.locator("#id_lines-0-quantity").fill("1")
    page.locator("#id_lines-0-unit_price").fill("5")
    page.get_by_text("Add another Order line").click()
    choose("lines-1-sku", "Pen")
    page.locator("#id_lines-1-quantity").fill("3")
    page.get_by_role("button", name="Save and continue editing").click()
    page.get_by_text("Saved.").wait_for()

    assert PurchaseOrder.objects.get().total == Decimal("12.50")
