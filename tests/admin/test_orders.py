from decimal import Decimal

from foundation.audit.queries import history_of
from procurement.admin.orders import Lines
from procurement.inputs import AllocationInput, OrderInput
from procurement.models import PurchaseOrder, Status
from procurement.services.drafts import update_order
from procurement.services.submission import submit_order
from tests.support.admin import errors, rows, url
from tests.support.office import fresh, line


def test_a_draft_is_raised_with_the_vendors_price_and_the_next_number(admin, office):
    sku = office.sku("PEN", name="Pen", tax_code=office.tax_code("VAT", VAT=20))
    office.price(sku, "2.50")
    lines = rows(
        "lines",
        {"sku": sku.pk, "quantity": "4"},
        {"description": "Engraving", "quantity": "1", "unit_price": "0.125"},
        {},
    )

    admin.get(url(PurchaseOrder, "add")).form().send(lines, vendor=office.vendor.pk)

    order = PurchaseOrder.objects.get()
    assert (order.number, order.status, order.total) == ("PO-00001", "draft", Decimal("12.13"))
    assert [each.description for each in order.line_list] == ["Pen", "Engraving"]
    assert [each.door for each in history_of(order)] == ["admin"]


def test_lines_are_changed_removed_and_added_and_keep_what_the_page_does_not_show(admin, office):
    share = AllocationInput(cost_center=office.cost_center("OPS").code, percent=Decimal(50))
    order = office.draft(line(1, "10"), line(1, "20", note="Blue", allocations=[share]))
    added = rows("lines", {"description": "New", "quantity": "1", "unit_price": "5"}, after=2)

    admin.get(url(order)).form().send({**added, "lines-0-DELETE": "on", "lines-1-quantity": "3"})

    kept, _new = fresh(order).line_list
    assert fresh(order).total == 65
    assert (kept.pk, kept.note, kept.allocation_list[0].net) == (order.line_list[1].pk, "Blue", 30)
    assert str(office.admin.user_id) in fresh(order).contributors


def test_another_sku_leaves_the_price_that_the_page_showed(admin, office):
    order = office.draft(line(2, "10"))

    admin.get(url(order)).form().send({"lines-0-sku": office.sku("PEN").pk})

    assert (fresh(order).line_list[0].item_code, fresh(order).total) == ("PEN", 20)


def test_problems_are_marked_on_their_own_lines(admin, office):
    taken, order = office.draft(), office.draft(line(), line(), line())
    changes = {"lines-0-DELETE": "on", "lines-1-quantity": "-1", "lines-2-unit_price": "ten"}

    page = admin.get(url(order)).form().send(changes, number=taken.number)

    assert errors(page).keys() == {"number", "lines-1-quantity", "lines-2-unit_price"}
    assert page.form()["lines-2-unit_price"] == "ten"
    assert fresh(order).version == order.version


def test_a_status_or_a_total_cannot_be_posted(admin, office):
    order = office.draft()

    admin.get(url(order)).form().send({"lines-0-total": "1"}, status="ordered", total="1")

    stored = fresh(order)
    assert (stored.status, stored.total, stored.version) == (Status.DRAFT, 10, order.version)


def test_a_draft_that_a_colleague_changed_or_submitted_is_not_overwritten(admin, office):
    order = office.draft()
    form = admin.get(url(order)).form()

    update_order(order.pk, OrderInput(title="Theirs"), actor=office.buyer)
    assert "changed after you opened it" in errors(form.send(title="Mine"))[None]

    submit_order(order.pk, actor=office.buyer)
    page = form.send(title="Mine", version=fresh(order).version)
    assert "cannot be edited" in errors(page)[None]
    assert (page.form()["title"], fresh(order).title) == ("Mine", "Theirs")


def test_a_placed_order_is_read_only_and_cannot_be_deleted(admin, office):
    order = office.submitted(line(3, "1200.5"))
    page = admin.get(url(order))

    assert not page.html.cssselect("main form")
    assert "USD 3,601.50" in page.text
    assert admin.get(url(order, "delete")).form().send().status == 409


def test_a_draft_is_deleted(admin, office):
    order = office.draft()

    admin.get(url(order, "delete")).form().send()

    assert not PurchaseOrder.objects.exists()
    assert history_of(order).last().action == "deleted"


def test_as_many_lines_as_the_page_shows_fit_djangos_limit_on_fields(admin, office):
    order = office.draft(*[line()] * Lines.max_num)

    admin.get(url(order)).form().send({f"lines-{Lines.max_num - 1}-quantity": "2"})

    assert fresh(order).total == 10 * Lines.max_num + 10


def test_a_500_line_draft_saves_its_header_and_links_to_the_order_form(admin, office):
    order = office.draft(*[line()] * 500)
    page = admin.get(url(order))

    page.form().send(shipping_cost="7")

    assert (len(fresh(order).line_list), fresh(order).total) == (500, 5007)
    assert page.follow("The order form").path == f"/orders/{order.pk}/edit/"
