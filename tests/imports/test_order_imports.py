from datetime import date
from decimal import Decimal

import pytest
from django.core.management import call_command

from foundation.audit.authors import Door
from foundation.audit.queries import history_of
from foundation.errors import Forbidden
from foundation.outbox.models import Job
from foundation.tabular.findings import Unsettled
from organization.access import Actor
from organization.queries import usable_key
from procurement.inputs import LineInput, OrderInput
from procurement.models import Delivery, OrderLine, PurchaseOrder
from procurement.services.drafts import update_order
from procurement.services.placing import reactivate_order
from procurement.services.submission import approve_order, submit_order
from tests.support import needs
from tests.support.office import fresh, line
from tests.support.spreadsheets import as_xlsx, bad_cells, run_import
from vendors.models import Vendor

HEADER = "PO No,Date,Supplier,Description,Qty,Price,Amount\n"
TWO_ORDERS = (
    f"{HEADER}P-1,2027-03-10,Acme Supplies,Bolts,200,4.35,870.00\n"
    "P-2,2027-03-11,acme,Paint,1,20.00,20.00\n"
    "P-1,2027-03-10,ACME,Nuts,250000,0.0043,1075.00\n"
)


@pytest.fixture
def buyer(office):
    assert office.vendor
    return office.buyer


def order(number):
    return fresh(PurchaseOrder.objects.get(number=number))


def figures(number):
    return [(each.quantity, each.unit_price) for each in order(number).line_list]


def test_a_universitys_year_of_orders(office):
    file = needs.sample("spreadsheets/university-order-lines-2018.xlsx").read_bytes()
    report = run_import("orders", file, office.buyer, create_vendors=True)

    drafts = PurchaseOrder.objects.filter(status="draft", currency="USD")
    assert (drafts.count(), OrderLine.objects.count(), Vendor.objects.count()) == (382, 1204, 214)
    assert sum(each.total for each in drafts) == report.totals["USD"] == Decimal("79222514.55")


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"currency": "GBP", "columns": {"Transaction number": "number", "AP Amount (£)": "amount"}},
    ],
)
def test_a_health_services_spending_list(office, options):
    file = needs.sample("spreadsheets/nhs-vale-of-york-spend-2015-03.csv").read_bytes()
    run_import("orders", file, office.buyer, create_vendors=True, **options)

    orders = PurchaseOrder.objects.filter(currency="GBP", order_date=date(2015, 3, 31))
    assert (orders.count(), OrderLine.objects.count()) == (70, 70)
    assert sum(each.total for each in orders) == Decimal("25408578.63")


def test_rows_become_drafts_with_a_sound_trail(buyer):
    report = run_import("orders", TWO_ORDERS, buyer)

    assert report.counts == {"rows": 3, "orders": 2, "lines": 3}
    assert (order("P-1").total, order("P-1").created_by) == (Decimal("1945.00"), buyer.user)
    [entry] = history_of(order("P-1"))
    assert (entry.action, entry.door, entry.comment) == (
        "created",
        "import",
        "Imported from list.csv.",
    )
    call_command("verify")


def test_an_imported_order_is_the_order_that_the_form_would_make(office, buyer):
    office.tax_code("VAT", VAT=19)
    office.cost_center("LAB")
    office.price(office.sku("BOLT"), "18.00", unit="box", pack_size=24, part_number="B-24")
    file = (
        "number,vendor,sku,quantity,discount %,tax code,cost center\nP-1,ACME,bolt,3,10%,VAT,lab\n"
    )
    run_import("orders", file, buyer)

    typed = LineInput(sku="BOLT", quantity=Decimal(3), discount_percent=Decimal(10), tax_code="VAT")
    made, imported = (
        each.snapshot() for each in (fresh(office.draft(typed, cost_center="LAB")), order("P-1"))
    )
    assert list(imported.pop("lines").values()) == list(made.pop("lines").values())
    assert imported == {**made, "number": "P-1"}


def test_an_imported_draft_goes_through_approval(office, buyer):
    office.rule(100)
    run_import("orders", TWO_ORDERS, buyer)

    assert submit_order(order("P-1").pk, actor=buyer).status == "pending_approval"
    assert approve_order(order("P-1").pk, actor=office.approver).status == "ordered"


def test_an_item_code_that_is_no_sku_stays_as_text(buyer):
    run_import("orders", "number,vendor,item,qty,price\nP-1,ACME,00123,1,5\n", buyer)
    [imported] = order("P-1").line_list
    assert (imported.sku, imported.item_code) == (None, "00123")


def test_any_two_figures_give_the_third(buyer):
    rows = "P-1,,ACME,A,,,(12.50)\nP-1,,,B,3,,100.00\nP-1,,,C,,2.50,10.00\n"
    run_import("orders", HEADER + rows, buyer)

    assert figures("P-1") == [
        (1, Decimal("-12.5")),
        (3, Decimal("33.3333333333")),
        (4, Decimal("2.5")),
    ]
    assert order("P-1").total == Decimal("97.50")


def test_an_orders_fields_may_be_on_its_first_row_only(buyer):
    run_import("orders", f"{HEADER}P-1,2027-03-10,ACME,A,1,5,5\n,,,B,2,6,12\n", buyer)
    assert figures("P-1") == [(1, 5), (2, 6)]


def test_lines_with_different_cost_centers_are_allocated(office, buyer):
    office.cost_center("LAB"), office.cost_center("SHOP")
    run_import(
        "orders", "number,vendor,amount,cost centre\nP-1,ACME,5,LAB\nP-1,ACME,7,SHOP\n", buyer
    )

    allocations = [each for row in order("P-1").line_list for each in row.allocation_list]
    assert [(each.cost_center.code, each.net) for each in allocations] == [("LAB", 5), ("SHOP", 7)]


def test_every_bad_row_is_listed_and_nothing_is_stored(office, buyer):
    office.add_vendor("OTHER")
    file = (
        f"{HEADER}P-1,2027-03-10,ACME,Fine,1,5,5\n"
        "P-1,2027-03-10,OTHER,Second vendor,1,5,5\n"
        "P-2,2027-03-10,New Ltd,Wrong amount,2,5,11\n"
        "P-3,soon,ACME,Two bad cells,some,5,5\n"
        ",2027-03-10,ACME,No number,1,5,5\n"
        "P-4,2027-03-10,ACME,Negative,-1,5,-5\n"
        "P-4,2027-03-11,ACME,No price,1,,\n"
    )
    assert bad_cells("orders", file, buyer, create_vendors=True) == {
        "C3": "conflicting_rows",
        "G4": "amount_mismatch",
        "B5": "not_a_date",
        "E5": "not_a_number",
        "A6": "required",
        "E7": "negative",
        "B8": "conflicting_rows",
        "F8": "required",
    }
    assert (PurchaseOrder.objects.count(), Vendor.objects.count()) == (0, 2)


def test_vendors_are_created_only_when_asked_and_by_those_who_may(office):
    file = f"{HEADER}P-1,,Müller GmbH,A,1,5,5\nP-2,,MÜLLER  GMBH.,B,1,5,5\n"
    assert bad_cells("orders", file, office.buyer) == {"C2": "unknown", "C3": "unknown"}
    with pytest.raises(Forbidden):
        run_import("orders", file, office.requester, create_vendors=True)

    run_import("orders", file, office.buyer, create_vendors=True)
    assert list(Vendor.objects.values_list("code", "name")) == [("MULLER-GMBH", "Müller GmbH")]


def test_a_name_that_two_vendors_have_is_not_guessed(office, buyer):
    office.add_vendor("ACME-EU", name="Acme Supplies")
    assert bad_cells("orders", TWO_ORDERS, buyer) == {"C2": "ambiguous"}


def test_a_currency_sign_has_to_fit(office, buyer):
    file = "number,vendor,amount\nP-1,ACME,€5.00\n"
    assert bad_cells("orders", file, buyer, currency="USD") == {"C2": "other_currency"}
    assert bad_cells("orders", file.replace("€", "¥"), buyer) == {"C2": "ambiguous"}

    assert run_import("orders", file, buyer).totals == {"EUR": 5}


def test_the_same_rows_again_double_nothing_even_after_an_edit(buyer):
    run_import("orders", TWO_ORDERS, buyer)
    update_order(order("P-2").pk, OrderInput(lines=[line(7)]), actor=buyer)

    longer = TWO_ORDERS + "P-3,2027-03-12,ACME,Glue,1,3,3"
    report = run_import("orders", as_xlsx([row.split(",") for row in longer.splitlines()]), buyer)
    assert (report.counts["orders"], report.counts["unchanged"]) == (1, 2)
    assert (PurchaseOrder.objects.count(), figures("P-2")) == (3, [(7, 10)])


def test_a_number_that_another_order_has_is_refused(office, buyer):
    office.draft(number="p-2")
    assert bad_cells("orders", TWO_ORDERS, buyer) == {"A3": "duplicate_number"}


def test_a_dry_run_gives_the_same_report_and_stores_nothing(office):
    file = f"{HEADER}P-1,2027-03-10,New Ltd,Bolts,2,5,10"
    trial = run_import("orders", file, office.buyer, create_vendors=True, dry_run=True)
    assert not PurchaseOrder.objects.exists() and not Vendor.objects.exists()
    assert trial == run_import("orders", file, office.buyer, create_vendors=True)


@pytest.mark.parametrize("status", ["ordered", "closed"])
def test_an_admin_imports_past_orders_and_nobody_is_emailed(office, buyer, status):
    office.rule(0)
    Job.objects.all().delete()
    run_import("orders", TWO_ORDERS, office.admin, status=status)

    past = order("P-1")
    assert (past.status, past.supplier_copy.name) == (status, "Acme Supplies")
    assert "Approval was skipped" in history_of(past).get(action="approval_bypassed").comment
    call_command("verify")

    if status == "closed":
        assert reactivate_order(past.pk, actor=buyer).status == "ordered"
    assert not Delivery.objects.exists() and not Job.objects.exists()


def test_past_orders_take_an_admin_and_their_dates(office, buyer):
    plain_key = Actor(office.admin.user, Door.API, usable_key(office.key(office.admin)))
    for actor in (buyer, plain_key):
        with pytest.raises(Forbidden):
            run_import("orders", TWO_ORDERS, actor, status="ordered")
    with pytest.raises(Unsettled):
        run_import("orders", "number,vendor,amount\nP-1,ACME,5\n", office.admin, status="closed")


def test_an_order_of_too_many_lines(buyer):
    file = "number,vendor,amount\n" + "P-1,ACME,5\n" * 10_001
    assert bad_cells("orders", file, buyer) == {"A2": "too_many"}
