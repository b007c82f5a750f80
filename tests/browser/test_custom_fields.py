from playwright.sync_api import expect

from procurement.models import PurchaseOrder
from tests.support.forms import account_code, capital_form, custom_form, expense_type
from tests.support.office import fresh, line


def save(page):
    page.locator('[data-then=""]').click()


def test_a_forms_fields_are_filled_in_at_all_three_levels(office, window):
    office.configure(custom_form=capital_form())
    account_code("6000", "Machinery"), expense_type("Plant")
    page = window(office.buyer)
    page.goto("/orders/new/")

    expect(page.get_by_label("Project")).to_have_attribute("aria-required", "true")
    expect(page.get_by_label("Site")).to_be_disabled()
    page.get_by_label("Project").fill("Much too long")
    page.get_by_label("Region", exact=False).first.select_option("South")
    page.get_by_label("Site").select_option("Dover")
    page.get_by_label("Region", exact=False).first.select_option("North")
    expect(page.get_by_label("Site").locator("option")).to_have_text(["", "Leeds", "York"])
    page.get_by_label("Site").select_option("York")
    page.get_by_label("In service on").fill("2027-03-10")
    page.get_by_label("Leased").select_option("Yes")

    page.get_by_label("Years").fill("ten")
    page.get_by_label("More fields").click()
    offered = page.get_by_label("Account code").evaluate("box => box.list.options[0].value")
    page.get_by_label("Account code").fill(offered)
    page.get_by_role("button", name="Allocate to a cost center").click()
    page.get_by_label("Percent", exact=True).fill("50")
    page.get_by_label("Floor area").fill("big")
    expect(page.get_by_label("Custom attributes").locator("visible=true")).to_have_count(0)
    save(page)

    expect(page.get_by_role("alert")).to_contain_text("Nothing was saved")
    for label, message in [("Project", "at most 8"), ("Years", "“ten”"), ("Floor area", "“big”")]:
        box = page.locator(".field", has=page.get_by_label(label))
        expect(box.locator(".error")).to_contain_text(message)
    page.get_by_label("Project").fill("P-7")
    page.get_by_label("Years").fill("10")
    page.get_by_label("Floor area").fill("4.5")
    save(page)
    expect(page.get_by_text("is saved")).to_be_visible()

    order = PurchaseOrder.objects.get()
    (saved,) = order.line_list
    places = {"region": "North", "site": "York", "live": "2027-03-10", "leased": "true"}
    assert order.custom_attributes == {"project": "P-7", **places}
    assert (saved.custom_attributes, saved.account_code) == ({"life": "10"}, "6000")
    assert saved.allocation_list[0].custom_attributes == {"area": "4.5"}


def test_choosing_another_form_keeps_what_was_typed(office, window):
    capital_form(), custom_form("REPAIR", {"name": "project", "label": "Job"})
    order = office.draft(line(custom_attributes={"life": "7"}), custom_attributes={"project": "P"})
    page = window(office.buyer)
    page.goto(f"/orders/{order.pk}/edit/")
    chooser = page.get_by_role("combobox", name="Custom form")

    chooser.select_option("Capital")
    expect(page.get_by_label("Years")).to_have_value("7")
    page.get_by_label("Project").fill("P-9")
    page.get_by_label("Leased").select_option("No")

    chooser.select_option("None")
    expect(page.get_by_label("Custom attributes")).to_have_value("project: P-9\nleased: false")
    chooser.select_option("Repair")
    expect(page.get_by_label("Job")).to_have_value("P-9")
    expect(page.locator("[data-left-out]")).to_contain_text("when you save: leased, life")
    chooser.select_option("Capital")
    expect(page.get_by_label("Leased")).to_have_value("false")

    chooser.select_option("Repair")
    save(page)
    expect(page.get_by_text("is saved")).to_be_visible()
    order = fresh(order)
    assert (order.custom_form.code, order.custom_attributes) == ("REPAIR", {"project": "P-9"})
    assert order.line_list[0].custom_attributes == {}


def test_an_amendment_changes_a_custom_field(office, window):
    capital_form()
    lathe = line(custom_attributes={"life": "7"})
    order = office.submitted(lathe, custom_form="CAPITAL", custom_attributes={"project": "P"})
    page = window(office.buyer)
    page.goto(f"/orders/{order.pk}/amend/")

    page.get_by_label("Reason for the amendment").fill("It lasts longer")
    page.get_by_label("Years").fill("")
    expect(page.locator(".line .field .error").first).to_have_text("Years is required.")
    page.get_by_label("Years").fill("9")
    save(page)

    expect(page.get_by_text("Revision 2 is in force")).to_be_visible()
    assert fresh(order).line_list[0].custom_attributes == {"life": "9"}
