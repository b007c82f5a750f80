from datetime import UTC, date, datetime
from decimal import Decimal
from uuid import uuid4

import pytest
from django.utils import timezone

from foundation.audit.models import AuditEntry
from foundation.parties.values import Address
from organization.models import CompanyAddress
from organization.services.accounting import save_cost_center
from procurement.inputs import AllocationInput, LineInput, OrderInput
from procurement.models import Allocation, OrderLine, PurchaseOrder, Status
from procurement.services.drafts import (
    copy_order,
    create_order,
    delete_order,
    preview_order,
    update_order,
)
from procurement.services.submission import submit_order, withdraw_order
from tests.support.office import events, fresh, line, refused


def edit(office, order, version=None, **fields):
    update_order(order.pk, OrderInput(**fields), actor=office.buyer, version=version)
    return fresh(order)


def share(cost_center, **figure):
    figure = {name: Decimal(value) for name, value in figure.items()}
    return AllocationInput(cost_center=cost_center, **figure)


def head_office(street):
    return CompanyAddress(code="HQ", line1=street, city="Springfield", country="US")


def test_a_draft_may_be_empty(office):
    order = create_order(OrderInput(), actor=office.buyer)
    assert (order.status, order.number, order.total) == (Status.DRAFT, "PO-00001", 0)


def test_every_problem_is_named_at_once_and_nothing_is_stored(office):
    office.draft(number="A-1")
    entries = AuditEntry.objects.count()

    problems = {
        "/number": "duplicate_number",
        "/vendor": "unknown",
        "/kind": "invalid_choice",
        "/title": "bad_character",
        "/delivery_date": "date_out_of_range",
        "/payment_days": "min_value",
        "/cc_emails": "invalid",
        "/ship_to": "unknown",
        "/bill_to": "unknown_country",
        "/lines/0/quantity": "negative",
        "/lines/0/tax_code": "unknown",
        "/lines/1/discount_amount": "discount_too_large",
        "/lines/2/external_id": "duplicate",
        "/lines/2/allocations": "over_allocated",
        "/lines/3/id": "unknown",
    }
    with refused("invalid", problems):
        office.draft(
            line(-1, tax_code="NONE"),
            line(discount_amount=Decimal(11), external_id="7"),
            line(external_id="7", allocations=[share(None, amount="10.01")]),
            line(id=uuid4()),
            number="a-1",
            vendor="NOBODY",
            kind="gifts",
            title="a\x00b",
            delivery_date=date(27, 3, 10),
            payment_days=-1,
            cc_emails=["not an address"],
            ship_to="MOON",
            bill_to=Address(line1="1 Main St", country="XX"),
        )

    assert (PurchaseOrder.objects.count(), OrderLine.objects.count()) == (1, 1)
    assert AuditEntry.objects.count() == entries
    assert office.draft().number == "PO-00001"


def test_long_texts_have_limits_too(office):
    office.draft(line(description="x" * 4000))
    problems = {"/lines/0/description": "max_length", "/terms_and_conditions": "max_length"}
    with refused(problems=problems):
        office.draft(line(description="x" * 4001), terms_and_conditions="x" * 20_001)


def test_a_stated_amount_has_no_fraction_of_a_minor_unit(office):
    with refused(problems={"/shipping_cost": "too_many_decimals"}):
        office.draft(currency="JPY", shipping_cost=Decimal("0.5"))


def test_a_preview_prices_what_it_can_and_stores_nothing(office):
    preview = preview_order(OrderInput(lines=[line(2), line(-1)]), actor=office.buyer)
    assert preview.order.total == 20
    assert [each.pointer for each in preview.problems] == ["/lines/1/quantity"]
    assert not PurchaseOrder.objects.exists()


def test_an_edit_changes_adds_removes_and_reorders_lines(office):
    order = office.draft(*(line(description=name) for name in "ABC"), title="Kept")
    a, _b, c = order.line_list

    lines = [LineInput(id=c.pk), line(description="D"), LineInput(id=a.pk, quantity=Decimal(5))]
    order = edit(office, order, lines=lines)

    assert [(each.description, each.total) for each in order.line_list] == [
        ("C", 10),
        ("D", 10),
        ("A", 50),
    ]
    assert (order.title, order.total, order.version) == ("Kept", 70, 2)


def test_another_orders_line_cannot_be_taken_over(office):
    other = office.draft()
    with refused(problems={"/lines/0/id": "unknown"}):
        edit(office, office.draft(), lines=[LineInput(id=other.line_list[0].pk)])


def test_a_stale_edit_is_refused(office):
    order = office.draft()
    edit(office, order, version=1, title="First")
    with refused("stale_version"):
        edit(office, order, version=1, title="Second")
    assert fresh(order).title == "First"


def test_saving_without_a_change_leaves_no_trace(office):
    order = office.draft(line(1, "10.00"))
    order = edit(office, order, lines=[line(1, "10.0000", id=order.line_list[0].pk)])
    assert (order.version, events(order)) == (1, ["created"])


def test_an_edit_to_attributes_is_saved_whatever_they_are_called(office):
    order = office.draft(custom_attributes={"id": "7", "label": "Old"})
    order = edit(office, order, custom_attributes={"id": "7", "label": "New"})
    assert order.custom_attributes["label"] == "New"


def test_numbers_skip_those_that_callers_have_taken(office):
    office.draft(number="po-00002")
    assert [office.draft().number for _ in range(2)] == ["PO-00001", "PO-00003"]


def test_each_company_has_its_own_numbers(office):
    office.add_company("SISTER")
    assert office.draft().number == office.draft(company="sister").number == "PO-00001"
    with refused(problems={"/company": "required"}):
        create_order(OrderInput(), actor=office.buyer)


def test_a_submitted_order_keeps_its_number_and_is_never_deleted(office):
    office.rule(0)
    order = office.submitted()
    withdraw_order(order.pk, actor=office.buyer)

    with refused(problems={"/number": "fixed"}):
        edit(office, order, number="OTHER")
    with refused("order_was_submitted"):
        delete_order(order.pk, actor=office.buyer)


def test_a_deleted_draft_leaves_only_its_trail(office):
    order = office.draft(line(allocations=[share(None, percent=50)]))
    delete_order(order.pk, actor=office.buyer)
    assert not any(model.objects.exists() for model in (PurchaseOrder, OrderLine, Allocation))
    assert events(order) == ["created", "deleted"]


def test_a_copy_is_a_new_draft_with_the_same_prices(office):
    office.cost_center("LAB")
    source = office.submitted(
        line(250_000, "0.0043", allocations=[share("LAB", percent=40)]),
        title="Washers",
        order_date=date(2020, 1, 1),
        vendor_reference="Quote 7",
    )
    copy = fresh(copy_order(source.pk, actor=office.admin))

    assert (copy.number, copy.status, copy.title) == ("PO-00002", Status.DRAFT, "Washers")
    assert (copy.order_date, copy.vendor_reference) == (office.company.today(), "")
    assert copy.contributors == [str(office.admin.user_id)]
    for order in (copy, fresh(source)):
        assert (order.total, order.line_list[0].allocation_list[0].net) == (1075, 430)


def test_the_vendor_sets_the_defaults(office):
    vat = office.tax_code("VAT", VAT=5)
    office.add_vendor("EU", currency="EUR", tax_code=vat, tax_rounding="document", payment_days=30)

    order = office.draft(*[line(1, "10.10")] * 20, vendor="eu")
    assert (order.currency, order.tax) == ("EUR", Decimal("10.10"))
    assert order.payment_summary == "Net 30 days"

    order = edit(office, order, vendor="ACME")
    assert (order.currency, order.tax, order.payment_days) == ("EUR", Decimal("10.20"), None)


def test_sixty_units_sold_in_boxes_of_24_are_three_boxes(office):
    office.price(office.sku("GLOVE"), "18.00", unit="box", pack_size=24, part_number="G-24")
    (row,) = office.draft(LineInput(sku="glove", needed_quantity=Decimal(60))).line_list
    assert (row.quantity, row.unit, row.pack_size, row.total) == (3, "box", 24, 54)
    assert (row.item_code, row.part_number) == ("GLOVE", "G-24")


def test_another_vendor_is_not_sent_the_earlier_vendors_part_numbers(office):
    glove, tape = office.sku("GLOVE"), office.sku("TAPE")
    office.price(glove, "18.00", part_number="ACME-G")
    office.price(tape, "2.00", part_number="ACME-T")
    office.price(glove, "17.00", part_number="MILL-G", vendor=office.add_vendor("MILL"))
    order = office.draft(LineInput(sku="GLOVE"), LineInput(sku="TAPE"))

    lines = edit(office, order, vendor="MILL").line_list
    assert [(each.part_number, each.unit_price) for each in lines] == [("MILL-G", 18), ("", 2)]


def test_a_part_number_typed_before_any_vendor_was_chosen_stays(office):
    office.price(office.sku("GLOVE"), "18.00", part_number="G-24")
    typed = LineInput(sku="GLOVE", part_number="G-24-XL")
    order = office.draft(typed, LineInput(sku="GLOVE"), vendor=None)

    lines = edit(office, order, vendor="ACME").line_list
    assert [each.part_number for each in lines] == ["G-24-XL", "G-24"]


def test_a_negotiated_price_survives_an_edit_of_the_delivery_date(office):
    office.price(office.sku("GLOVE"), "18.00")
    order = office.draft(line(1, "0.0043", sku="GLOVE"))

    moved = LineInput(id=order.line_list[0].pk, sku="GLOVE", delivery_date=date(2027, 3, 10))
    (row,) = edit(office, order, lines=[moved]).line_list
    assert (row.unit_price, row.delivery_date) == (Decimal("0.0043"), date(2027, 3, 10))


@pytest.mark.parametrize(
    ("order_fields", "line_fields", "price"),
    [
        ({}, {}, 18),
        ({"prices_include_tax": True}, {}, Decimal("21.6")),
        ({"currency": "EUR"}, {}, 0),
        ({}, {"unit": "each"}, 0),
        ({}, {"pack_size": Decimal(12)}, 0),
    ],
)
def test_a_list_price_is_used_only_for_what_it_means(office, order_fields, line_fields, price):
    sku = office.sku("GLOVE", tax_code=office.tax_code("VAT", VAT=20))
    office.price(sku, "18.00", unit="box", pack_size=24)
    order = office.draft(LineInput(sku="GLOVE", **line_fields), **order_fields)
    assert order.line_list[0].unit_price == price


@pytest.mark.parametrize("code", ["größe-9", "Болт", "A\u00a01", "m8 × 40"])
def test_any_code_that_can_be_stored_can_be_ordered(office, code):
    sku = office.sku(code)
    assert office.draft(line(sku=code)).line_list[0].sku == sku


def test_allocations_follow_the_line_and_leave_the_rest_to_the_order(office):
    office.cost_center("LAB")
    shares = [share("LAB", percent="33.33"), share("LAB", amount=5)]
    order = office.draft(line(1, "10.00", allocations=shares))

    tripled = LineInput(id=order.line_list[0].pk, quantity=Decimal(3))
    (row,) = edit(office, order, lines=[tripled]).line_list
    assert ([each.net for each in row.allocation_list], row.unallocated) == ([10, 5], 15)


def test_an_archived_record_can_be_kept_but_not_chosen(office):
    center = office.cost_center("LAB")
    order = office.draft(cost_center="LAB")
    center.is_active = False
    save_cost_center(center, actor=office.admin)

    assert edit(office, order, cost_center="LAB", title="Edited").cost_center == center
    with refused(problems={"/cost_center": "archived"}):
        office.draft(cost_center="LAB")


def test_a_draft_follows_the_address_book_and_an_issued_order_does_not(office):
    office.configure(addresses=[head_office("1 Old St")])
    draft, issued = office.draft(), office.submitted()
    office.configure(addresses=[head_office("2 New St")], name="Renamed Ltd")

    assert submit_order(draft.pk, actor=office.buyer).ship_to.line1 == "2 New St"
    issued = fresh(issued)
    assert (issued.ship_to.line1, issued.issuer.name) == ("1 Old St", "Example Ltd")


def test_goods_drafted_before_the_company_had_an_address_are_shipped_to_it(office):
    office.configure(addresses=[])
    goods, services = office.draft(), office.draft(kind="services")
    office.configure(addresses=[head_office("2 New St")])
    collected = office.draft(ship_to=None)

    assert submit_order(goods.pk, actor=office.buyer).ship_to.line1 == "2 New St"
    assert submit_order(services.pk, actor=office.buyer).ship_to is None
    assert submit_order(collected.pk, actor=office.buyer).ship_to is None


def test_dates_are_the_companys_and_never_shift(office, monkeypatch):
    office.configure(timezone="America/Mexico_City")
    monkeypatch.setattr(timezone, "now", lambda: datetime(2027, 3, 2, 3, 0, tzinfo=UTC))
    order = office.draft(delivery_date=date(2027, 3, 10))

    with timezone.override("Pacific/Auckland"):
        order = fresh(order)
    assert (order.order_date, order.delivery_date) == (date(2027, 3, 1), date(2027, 3, 10))


def test_submitting_lists_everything_that_is_missing(office):
    office.configure(
        require_cost_center=True,
        require_description=True,
        require_payment_terms=True,
        require_delivery_date=True,
    )
    order = office.draft(line(0), line(1, description=" "), vendor=None)

    missing = ["vendor", "lines", "cost_center", "description", "payment_terms", "delivery_date"]
    with refused("order_not_ready", {f"/{name}": "required" for name in missing}):
        submit_order(order.pk, actor=office.buyer)
    assert events(order) == ["created"]


def test_lines_allocated_in_full_meet_the_need_for_a_cost_center(office):
    office.configure(require_cost_center=True)
    office.cost_center("LAB")

    office.submitted(line(allocations=[share("LAB", percent=100)]), line(0))
    with refused(problems={"/cost_center": "required"}):
        office.submitted(line(allocations=[share("LAB", percent=99)]))
