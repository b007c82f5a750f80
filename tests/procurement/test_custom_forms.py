"""A custom form and the code lists hold at every door."""

import json
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from foundation.audit.queries import history_of
from organization.services.forms import delete_custom_form, save_account_code, save_custom_form
from procurement.inputs import AllocationInput, LineInput, OrderInput
from procurement.models import PurchaseOrder
from procurement.services.amendments import amend_order
from procurement.services.drafts import copy_order, update_order
from procurement.services.submission import submit_order
from tests.support import admin
from tests.support.api import Api, ok, problems, url
from tests.support.forms import account_code, capital_form, custom_form, expense_type
from tests.support.office import SYSTEM, fresh, line, refused
from tests.support.spreadsheets import as_csv, bad_cells, run_import

PROJECT = {"project": "P-7"}
COLUMNS = ["PO No", "Date", "Supplier", "Description", "Qty", "Price"]
COLUMNS += ["Custom fields", "Line custom fields"]


@pytest.fixture
def capital(office):
    """The company's default form."""
    form = capital_form()
    office.configure(custom_form=form)
    assert office.vendor
    return form


def lathe(life="10", area="4.5", **fields):
    share = AllocationInput(percent=Decimal(50), custom_attributes={"area": area})
    return line(custom_attributes={"life": life}, allocations=[share], **fields)


def sheet(*cells):
    return as_csv([COLUMNS, *(["P-1", "2027-03-10", "ACME", "Lathe", 1, 9, *c] for c in cells)])


@pytest.mark.parametrize(
    ("values", "name", "code"),
    [
        ({"project": "Much too long"}, "project", "max_length"),
        ({"region": "East"}, "region", "not_in_list"),
        ({"region": "South", "site": "York"}, "site", "not_in_dependent_list"),
        ({"site": "York"}, "site", "not_in_dependent_list"),
        ({"live": "2027-02-30"}, "live", "wrong_type"),
        ({"live": "20270210"}, "live", "wrong_type"),
        ({"leased": "perhaps"}, "leased", "wrong_type"),
        ({"life": "10"}, "life", "not_on_form"),
    ],
)
def test_a_wrong_value_is_refused_even_in_a_draft(office, capital, values, name, code):
    with refused(problems={f"/custom_attributes/{name}": code}):
        office.draft(custom_attributes=values)


def test_what_is_required_may_wait_until_the_order_is_submitted(office, capital):
    order = office.draft()
    missing = ["/custom_attributes/project", "/lines/0/custom_attributes/life"]

    with refused("order_not_ready", dict.fromkeys(missing, "required")):
        submit_order(order.pk, actor=office.buyer)

    update_order(order.pk, OrderInput(custom_attributes=PROJECT, lines=[lathe()]), actor=SYSTEM)
    assert submit_order(order.pk, actor=office.buyer).status == "ordered"


@pytest.mark.parametrize("code", [None, "", "PO"])
def test_naming_no_form_is_no_way_round_the_default(office, capital, code):
    assert office.draft(custom_form=code).custom_form == capital


def test_a_form_can_forbid_allocations_or_not_be_for_orders(office):
    custom_form("PLAIN", allows_allocations=False, accepts_other_fields=True)
    custom_form("TRAVEL", is_for_orders=False)

    with refused(problems={"/lines/0/allocations": "no_allocation_form"}):
        office.draft(lathe(), custom_form="plain")
    with refused(problems={"/custom_form": "not_for_orders"}):
        office.draft(custom_form="TRAVEL")


def test_a_bad_definition_has_all_its_problems_named(office):
    fields = [
        {"name": "a", "type": "list"},
        {"name": "a", "values": "x"},
        {"name": "b", "type": "list", "values": "x > y", "depends_on": "later"},
        {"name": "cost: net"},
    ]
    expected = {
        "/fields/0/values": "required",
        "/fields/1/name": "duplicate",
        "/fields/1/type": "invalid",
        "/fields/2/depends_on": "unknown",
        "/fields/3/name": "invalid",
    }
    with refused(problems=expected):
        custom_form("BAD", *fields)


def test_a_companys_default_stays_usable(office, capital):
    capital.is_active = False
    with refused(problems={"/is_active": "in_use"}):
        save_custom_form(capital, actor=office.admin)
    with refused("in_use"):
        delete_custom_form(capital.pk, actor=office.admin)
    with refused(problems={"/custom_form": "not_for_orders"}):
        office.configure(custom_form=custom_form("TRAVEL", is_for_orders=False))


def test_the_api_holds_an_order_to_the_default_that_it_set(office):
    api, _form = Api(office.key(office.admin)), capital_form()
    account_code("6000"), expense_type("Plant")
    ok(api.patch(url(office.company, route="companies"), {"custom_form": "CAPITAL"}))
    share = {"percent": 5, "account_code": "1", "custom_attributes": {"area": "big"}}
    row = {"expense_type": "Fun", "custom_attributes": {"life": "1.5"}, "allocations": [share]}

    assert problems(api.post("purchase-orders/", {"lines": [row]})) == {
        "/lines/0/expense_type": "unknown",
        "/lines/0/custom_attributes/life": "wrong_type",
        "/lines/0/allocations/0/account_code": "unknown",
        "/lines/0/allocations/0/custom_attributes/area": "wrong_type",
    }


def test_the_order_form_names_every_wrong_field(office, visit, capital):
    rows = json.dumps([{"description": "Lathe", "custom_attributes": "life: long"}])
    form = visit(office.buyer).get("/orders/new/").form()

    page = form.send(custom_attributes="region: East\nlive: soon", lines=rows)

    assert len(page.texts("[role=alert] li")) == 3
    assert "“East” is not a value of Region" in page.text
    assert not PurchaseOrder.objects.exists()


def test_the_orders_page_shows_labels(office, visit, capital):
    values = {**PROJECT, "live": "2027-03-10", "leased": "N"}
    text = visit(office.buyer).get(office.draft(lathe(), custom_attributes=values)).text

    assert "Custom form Capital Project P-7 In service on 10 Mar 2027 Leased No" in text
    assert "Years: 10" in text
    assert "Floor area: 4.5" in text


def test_an_admin_defines_a_form_and_is_held_to_it(office, visit):
    visitor = visit(office.admin)
    field = {"name": "site", "level": "order", "type": "list", "values": "Leeds\r\nYork"}
    page = visitor.get("/admin/organization/customform/add/")
    page.form().send(admin.rows("fields", field), code="WORKS", name="Works")
    order = office.draft(custom_form="WORKS")

    page = visitor.get(admin.url(order)).form().send(custom_attributes="site: Hull")
    assert admin.errors(page) == {"custom_attributes": "“Hull” is not a value of site."}

    page.form().send(custom_attributes="site: York")
    assert fresh(order).custom_attributes == {"site": "York"}


def test_an_import_brings_custom_fields_and_is_held_to_the_form(office, capital):
    wrong = sheet(["region: East", "life: 5"], ["", "life: long"], ["", "no colon"])
    expected = {"G2": "not_in_list", "H3": "wrong_type", "H4": "invalid"}
    assert bad_cells("orders", wrong, office.buyer) == expected

    run_import("orders", sheet(["project: P-7\nregion: North", "life: 5"]), office.buyer)
    order = fresh(PurchaseOrder.objects.get())
    assert order.custom_attributes == {**PROJECT, "region": "North"}
    assert (order.custom_form, order.line_list[0].custom_attributes) == (capital, {"life": "5"})


def test_past_orders_need_what_is_required_unless_they_name_another_form(office, capital):
    found = bad_cells("orders", sheet(["", ""]), office.admin, status="ordered")
    assert found == {"G2": "required", "H2": "required"}

    custom_form("OLD")
    content = "PO No,Date,Supplier,Description,Amount,Custom form\nP-1,2027-03-10,ACME,Saw,9,OLD\n"
    run_import("orders", content, office.admin, status="ordered")
    assert PurchaseOrder.objects.get().custom_form.code == "OLD"


def test_lines_imported_into_a_draft_are_held_to_the_form_and_the_lists(office, capital):
    account_code("6000")
    content = "Description,Amount,Account code,Line attributes\nSaw,9,7000,life: long\n"

    found = bad_cells("lines", content, office.buyer, order=str(office.draft().pk))

    assert found == {"C2": "unknown", "D2": "wrong_type"}


def test_a_copy_of_an_older_order_takes_the_default_and_loses_retired_codes(office):
    old = office.submitted(line(account_code="OLD"), custom_attributes={"mood": "good"})
    account_code("6000")
    office.configure(custom_form=custom_form("STRICT"))

    copy = fresh(copy_order(old.pk, actor=office.buyer))

    assert (copy.custom_form.code, copy.line_list[0].account_code) == ("STRICT", "")
    assert history_of(copy).get().comment.endswith("no longer valid: OLD.")
    with refused("order_not_ready", {"/custom_attributes/mood": "not_on_form"}):
        submit_order(copy.pk, actor=office.buyer)


def test_an_amendment_is_held_to_the_form_and_cannot_change_it(office, capital):
    order = office.submitted(lathe(), custom_attributes=PROJECT)
    custom_form("LOOSE", accepts_other_fields=True)

    def amend(**changes):
        return amend_order(order.pk, OrderInput(**changes), actor=office.buyer, reason="Changed")

    with refused(problems={"/lines/0/custom_attributes/life": "wrong_type"}):
        amend(lines=[lathe("long")])
    with refused(problems={"/custom_attributes/project": "required"}):
        amend(custom_attributes={})
    with refused(problems={"/lines/0/custom_attributes/life": "required"}):
        amend(lines=[line()])
    with refused(problems={"/custom_form": "fixed"}):
        amend(custom_form="LOOSE")
    assert amend(lines=[lathe()]).revision == 2


def test_a_retired_code_may_stay_on_an_order_that_has_it(office):
    retired, _other = account_code("6000"), account_code("7000")
    order = office.submitted(line(5, account_code="6000"))
    retired.is_active = False
    save_account_code(retired, actor=SYSTEM)

    fewer = OrderInput(lines=[LineInput(id=order.line_list[0].pk, quantity=Decimal(4))])
    assert amend_order(order.pk, fewer, actor=office.buyer, reason="Fewer").revision == 2
    with refused(problems={"/lines/0/account_code": "unknown"}):
        office.draft(line(account_code="6000"))


def test_no_door_takes_a_query_per_line(office, visit, capital):
    account_code("6000"), expense_type("Plant")
    buyer, api = visit(office.buyer), Api(office.key(office.buyer))

    def reads(count):
        lines = [lathe(account_code="6000", expense_type="Plant")] * count
        rows = [
            [f"I{count}-{n}", "2027-03-10", "ACME", "Saw", 1, 9, "", "life: 5"]
            for n in range(count)
        ]
        with CaptureQueriesContext(connection) as queries:
            order = office.draft(*lines, custom_attributes=PROJECT)
            assert buyer.get(f"/orders/{order.pk}/edit/").status == 200
            api.act(order, "submit")
            copy_order(order.pk, actor=office.buyer)
            amend_order(order.pk, OrderInput(lines=lines), actor=office.buyer, reason="More")
            assert buyer.get(order).status == 200
            run_import("orders", as_csv([COLUMNS, *rows]), office.buyer)
        return sum(query["sql"].startswith("SELECT") for query in queries)

    reads(1)
    assert reads(40) == reads(2)
