import json
from datetime import date
from decimal import Decimal

from procurement.inputs import OrderInput
from procurement.models import PurchaseOrder
from procurement.services.drafts import update_order
from tests.support.office import fresh, line


def rows(*lines):
    return json.dumps(lines)


def shown_rows(page):
    return json.loads(page.html.get_element_by_id("editor-state").text)["rows"]


def edit(visitor, order):
    page = visitor.get(f"/orders/{order.pk}/edit/")
    return page.form(), shown_rows(page)


BOLTS = {"description": "Bolts", "quantity": "200", "unit_price": "4.35", "discount_percent": "15"}


def test_a_buyer_raises_an_order(office, visit):
    form = visit(office.buyer).get("/orders/new/").form()
    page = form.send(vendor=office.vendor.code, lines=rows(BOLTS))

    order = PurchaseOrder.objects.get()
    assert (page.path, order.status) == (order.get_absolute_url(), "draft")
    assert "USD 739.50" in page.text


def test_a_form_that_is_sent_twice_raises_one_order(office, visit):
    form = visit(office.buyer).get("/orders/new/").form()
    pages = [form.send(vendor=office.vendor.code, lines=rows(BOLTS)) for _ in range(2)]

    assert {page.path for page in pages} == {PurchaseOrder.objects.get().get_absolute_url()}


def test_every_problem_shows_at_once_and_what_was_typed_stays(office, visit):
    typed = [{**BOLTS, "quantity": "many"}, {**BOLTS, "discount_percent": "150"}]
    form = visit(office.buyer).get("/orders/new/").form()
    page = form.send(vendor="Nobody", title="Kept", supplier_emails="x", lines=rows(*typed))

    problems = " ".join(page.texts("[role=alert] li"))
    for place in ["Vendor:", "Line 1, quantity:", "Line 2, discount percent:"]:
        assert place in problems
    assert (page.status, page.form()["title"], shown_rows(page)) == (400, "Kept", typed)
    assert not PurchaseOrder.objects.exists()


def test_an_order_that_cannot_be_submitted_is_still_saved_and_says_why(office, visit):
    page = visit(office.buyer).get("/orders/new/").form().send(lines=rows(BOLTS), then="submit")

    assert PurchaseOrder.objects.get().status == "draft"
    assert "Choose a vendor." in page.texts("#blockers")[0]


def test_an_order_of_500_lines_can_be_edited(office, visit):
    order = office.draft(*(line(1, "2.00", f"Part {number}") for number in range(500)))
    form, lines = edit(visit(office.buyer), order)

    lines[499]["quantity"] = "11"
    form.send(lines=rows(*lines))

    assert fresh(order).total == Decimal("1020.00")
    assert [each.pk for each in fresh(order).line_list] == [each.pk for each in order.line_list]


def test_editing_a_delivery_date_keeps_the_negotiated_price(office, visit):
    office.price(office.sku("RESISTOR"), "0.01")
    order = office.draft(line(250_000, "0.0043", sku="RESISTOR"))
    form, (row,) = edit(visit(office.buyer), order)

    page = form.send(lines=rows({**row, "delivery_date": "2027-03-10"}))

    (saved,) = fresh(order).line_list
    assert (saved.unit_price, saved.delivery_date) == (Decimal("0.0043"), date(2027, 3, 10))
    assert "0.0043" in page.text
    assert "USD 1,075.00" in page.text


def test_saving_an_untouched_form_changes_nothing(office, visit):
    order = office.draft(
        line(custom_attributes={"a: b": " odd\ntext "}),
        description="Two\nlines",
        custom_attributes={"items": "x"},
    )
    form, lines = edit(visit(office.buyer), order)
    form.send(lines=rows(*lines))

    assert fresh(order).version == order.version


def test_a_stale_edit_is_refused_and_keeps_what_was_typed(office, visit):
    order = office.draft()
    form, lines = edit(visit(office.buyer), order)
    update_order(order.pk, OrderInput(title="Theirs"), actor=office.admin)

    page = form.send(title="Mine", lines=rows(*lines))

    assert "changed after you opened it" in page.text
    assert (page.form()["title"], fresh(order).title) == ("Mine", "Theirs")


def test_a_date_does_not_shift_with_the_time_zone(office, visit):
    office.configure(timezone="America/Mexico_City")
    form = visit(office.buyer).get("/orders/new/").form()

    assert "10 Mar 2027" in form.send(order_date="2027-03-10", lines="[]").text


def test_more_than_10000_lines_are_refused(office, visit):
    page = visit(office.buyer).get("/orders/new/").form().send(lines=rows(*[BOLTS] * 10_001))

    assert "at most 10,000 lines" in page.text
    assert not PurchaseOrder.objects.exists()


def test_a_user_of_two_companies_is_asked_which_one_orders(office, visit):
    office.add_company("EURO", "EUR")
    form = visit(office.buyer).get("/orders/new/").follow("EURO").form()
    form.send(lines=rows(BOLTS))

    assert PurchaseOrder.objects.get().currency == "EUR"
