from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from foundation.audit.queries import history_of
from inventory.models import Sku
from invoices.models import Invoice
from organization.models import CustomField, CustomForm, TaxCode
from organization.services.forms import save_custom_form
from procurement.models import Delivery, PurchaseOrder
from procurement.services.submission import approve_order
from tests.support.exsited import Exsited, answer, at, errors, item, new_order, priced
from tests.support.office import SYSTEM, run_jobs
from vendors.models import Vendor

LINE = "purchase_order.lines[0]"


def assert_contains(whole, part):
    for name, value in part.items():
        if isinstance(value, dict):
            assert_contains(whole[name], value)
        else:
            assert whole[name] == value, name


def test_a_request_with_every_field_comes_back_with_every_field(api):
    header = {
        "id": "PO/2026/7",
        "name": "Fasteners",
        "display_name": "Fasteners for the mill",
        "description": "Runs out in June",
        "supplier_invoice_id": "Q-881",
        "sale_order_id": "SO-3",
        "origin": "dashboard",
        "price_tax_inclusive": "true",
        "purchase_order_note": "Ring first",
        "account_id": "ACME",
        "account": {"name": "Acme Supplies", "type": "SUPPLIER"},
        "a_field_of_their_own": {"kept": [1, 2]},
    }
    line = {
        "item_id": "BOLT",
        "item_uuid": str(Sku.objects.get().pk),
        "item_name": "Hex bolt",
        "item_description": "M8\nZinc plated",
        "item_invoice_note": "Bill by the box",
        "purchase_order_note": "No substitutes",
        "item_quantity": "1",
        "item_order_quantity": "4",
        "discount_amount": "11.00",
        "rate_option": "FLAT",
        "isTaxExemptWhenSold": "true",
        **priced("27.50", warehouse="North dock", uom="box", pricing_level="Trade"),
        "item_price_tax": {"uuid": str(TaxCode.objects.get().pk), "code": "GST", "rate": "10"},
        "item_accounting_code": {"cost_of_goods_sold": "5200"},
        "item_serial_or_batch_number": "B-17",
        "item_properties": {"billing_mode": "IN_ADVANCE", "charging_start_date": "2026-03-01"},
        "item_dimensions": {"item_width": "8", "item_dimension_unit": "mm"},
    }
    dates = {
        "issue_date": "2026-03-01",
        "due_date": "2026-04-01",
        "expected_completion_date": "2026-03-15",
    }
    body = new_order(
        {**line, "item_custom_attributes": [{"key": "Grade", "value": "8.8"}]},
        **header,
        **dates,
        currency="usd",
        custom_form="PO",
        custom_attributes=[{"key": "Site", "value": "Mill"}],
        invoice={
            "id": "A-100",
            "note": "Thank you",
            "issue_date": "2026-03-02",
            "due_date": "2026-04-02",
            "custom_attributes": [{"key": "Batch", "value": 7}],
        },
    )

    created = answer(api.post("purchase-orders", body), 201)

    order = created["purchase_order"]
    assert order == api.again(order)
    assert_contains(order, {**header, **{n: f"{d}T00:00:00Z" for n, d in dates.items()}})
    assert_contains(order["lines"][0], line)
    assert (order["currency"]["name"], order["custom_form"]["name"]) == ("USD", "PO")
    assert order["custom_attributes"] == [{"name": "Site", "value": "Mill"}]
    assert order["lines"][0]["item_custom_attributes"] == [{"name": "Grade", "value": "8.8"}]
    totals = {"status": "ACTIVE", "subtotal": "90.00", "tax": "9.00", "total": "99.00"}
    assert_contains(order, totals)

    invoice = api.read("purchase-invoices/A-100")["purchase_invoice"]
    assert invoice == created["purchase_invoice"]
    assert_contains(invoice, {**totals, "note": "Thank you", "purchase_order_id": "PO/2026/7"})
    assert (invoice["issue_date"][:10], invoice["due_date"][:10]) == ("2026-03-02", "2026-04-02")
    assert invoice["custom_attributes"] == [{"name": "Batch", "value": "7"}]
    assert_contains(
        invoice["lines"][0],
        {"item_purchase_order_quantity": "4", "item_warehouse": "North dock", "item_uom": "box"},
    )

    stored = PurchaseOrder.objects.get()
    assert (stored.matching, stored.delivery_date) == ("two_way", date(2026, 3, 15))
    assert stored.line_list[0].warehouse.code == "DOCK"
    assert history_of(stored)[0].door == "exsited"
    assert not Delivery.objects.exists()


def test_an_item_and_its_tax_may_be_named_by_uuid_or_rate(api):
    bolt = str(Sku.objects.get().pk)

    order = api.order(
        item(item_id=None, item_uuid=bolt, item_price_tax={"rate": "10.000"}),
        item(item_uuid="their-own", item_price_tax={"code": "gst"}, item_price_tax_exempt="TRUE"),
        item(item_id="", item_name="Delivery"),
    )

    assert [(each["item_uuid"], each["item_name"], each["tax"]) for each in order["lines"]] == [
        (bolt, "Bolt", "10.00"),
        ("their-own", "Bolt", "0.00"),
        ("", "Delivery", "0.00"),
    ]


def test_every_problem_is_named_at_once_by_the_formats_own_field(api):
    line = item(
        "-1", item_id="NUT", item_price_tax={"code": "GST", "rate": "15"}, discount_amount="x"
    )
    body = new_order(
        {**line, **priced("1", warehouse="Moon")},
        {"item_uuid": "nothing"},
        account_id="NOBODY",
        issue_date="99999-01-01",
        price_tax_inclusive="perhaps",
        custom_attributes=[{"value": "x"}],
    )

    assert set(errors(api.post("purchase-orders", body))) == {
        "purchase_order.account_id",
        "purchase_order.issue_date",
        "purchase_order.price_tax_inclusive",
        "purchase_order.custom_attributes[0].name",
        f"{LINE}.item_id",
        f"{LINE}.item_order_quantity",
        f"{LINE}.discount_amount",
        f"{LINE}.item_price_tax.rate",
        f"{LINE}.item_price_snapshot.pricing_rule.warehouse",
        "purchase_order.lines[1].item_uuid",
        "purchase_order.lines[1].item_order_quantity",
    }
    assert not PurchaseOrder.objects.exists()


def test_an_order_needs_a_supplier_and_an_item_and_an_id_of_its_own(api):
    api.order(id="PO-1")

    assert errors(api.post("purchase-orders", {"purchase_order": {}})) == {
        "purchase_order.account_id": "required",
        "purchase_order.lines": "required",
    }
    assert errors(api.post("purchase-orders", new_order(item("0")))) == {
        "purchase_order.lines": "required"
    }
    assert errors(api.post("purchase-orders", new_order(id="po-1"))) == {
        "purchase_order.id": "duplicate_number"
    }


def test_an_account_is_found_by_name_or_made(api):
    found = api.order(account_id=None, account={"name": "ACME SUPPLIES"})
    made = api.order(account_id=None, account={"name": "Müller GmbH", "type": "supplier"})

    assert (found["account_id"], made["account_id"]) == ("ACME", "MULLER-GMBH")


def test_a_refused_invoice_takes_its_order_and_new_vendor_with_it(api):
    body = new_order(account_id=None, account={"name": "Newcomer"}, invoice={"note": "No id"})

    assert errors(api.post("purchase-orders", body)) == {"purchase-invoice.id": "required"}
    assert not PurchaseOrder.objects.exists() and Vendor.objects.count() == 1


def test_an_invoice_waits_with_its_order_for_approval(office, api):
    office.rule(50)

    order = api.order(invoice={"id": "A-1"})
    held = api.read("purchase-invoices/A-1")["purchase_invoice"]
    assert (order["status"], held["status"]) == ("PENDING_APPROVAL", "HELD")
    assert Invoice.objects.get().source == "with_order"
    assert errors(api.invoice(order, id="A-2"), 409) == {"": "wrong_status"}

    approve_order(order["uuid"], actor=office.approver)
    run_jobs()
    assert api.read("purchase-invoices/A-1")["purchase_invoice"]["status"] == "ACTIVE"
    assert api.again(order)["status"] == "ACTIVE"


def test_only_a_key_with_the_scope_bypasses_approval(office, integration):
    office.rule(50)

    order = Exsited(office.key(integration, "bypass_approval")).order()

    assert order["status"] == "ACTIVE"
    assert "APPROVAL_BYPASSED" in [entry["activity"] for entry in order["activity_logs"]]


def test_a_custom_form_is_enforced(api):
    field = CustomField(name="Site", type="list", values="Mill\nYard", is_required=True)
    save_custom_form(CustomForm(code="CAPEX", name="Capital"), actor=SYSTEM, fields=[field])

    def attempt(*attributes):
        body = new_order(custom_form="Capital", custom_attributes=attributes)
        return api.post("purchase-orders", body)

    site = "purchase_order.custom_attributes.Site"
    assert errors(attempt()) == {site: "required"}
    assert errors(attempt({"name": "Site", "value": "Moon"})) == {site: "not_in_list"}
    order = answer(attempt({"name": "Site", "value": "Mill"}), 201)["purchase_order"]
    assert order["custom_form"]["name"] == "Capital"


def test_a_change_is_an_amendment_and_repeating_it_changes_nothing(api):
    order = api.order(item(item_price_tax={"code": "GST"}), item("1"))

    changed = answer(api.change(order, item_order_quantity="12", **priced("9.50")))
    repeated = answer(api.change(order, item_order_quantity="12", **priced("9.50")))

    assert changed == repeated
    order = changed["purchase_order"]
    assert [(each["op"], each["item_quantity"]) for each in order["lines"]] == [
        ("CHANGE", "12"),
        ("", "1"),
    ]
    assert (order["total"], PurchaseOrder.objects.get().revision) == ("135.40", 2)
    assert order["kpis"]["last_changed_on"]


@pytest.mark.parametrize("edited", ["item_quantity", "item_order_quantity"])
def test_a_line_may_be_sent_back_whole(api, edited):
    order = api.order()

    changed = api.change(order, **{**order["lines"][0], "op": "change", edited: "7"})

    assert answer(changed)["purchase_order"]["total"] == "70.00"


def test_a_change_that_needs_approval_leaves_the_order_as_it_stands(office, api):
    office.rule(500)
    order = api.order()

    waiting = answer(api.change(order, item_order_quantity="100"), 202)["purchase_order"]
    assert (waiting["total"], waiting["pending_revision"]) == ("100.00", "2")

    approve_order(order["uuid"], actor=office.approver)
    assert api.again(order)["total"] == "1000.00"


def test_a_change_is_refused_for_its_real_cause(api):
    order = api.order()
    api.receive(order, "6")

    assert errors(api.change(order, op="REMOVE")) == {f"{LINE}.op": "invalid_choice"}
    assert errors(api.change(order, uuid=order["uuid"])) == {f"{LINE}.uuid": "unknown"}
    assert errors(api.change(order, item_order_quantity="5"), 409) == {
        f"{LINE}.item_order_quantity": "below_fulfilled"
    }


@pytest.mark.parametrize(
    ("progress", "stopped_as", "back_as"),
    [
        ("nothing", "cancelled", "ordered"),
        ("partly received", "closed", "ordered"),
        ("fully invoiced", "closed", "closed"),
    ],
)
def test_a_cancelled_order_takes_nothing_until_it_is_reactivated(
    api, progress, stopped_as, back_as
):
    order = api.order(invoice={"id": "A-1"} if progress == "fully invoiced" else None)
    if progress == "partly received":
        api.receive(order, "4")
    assert (order["status"], order["kpis"]["last_calcelled_on"]) == ("ACTIVE", "")
    assert errors(api.post(at(order, "reactivate")), 409) == {"": "wrong_status"}

    cancelled = api.post(at(order, "cancel"))
    assert (cancelled.status_code, cancelled["Content-Type"]) == (204, "application/json")
    assert api.again(order)["status"] == "CANCELLED"
    assert PurchaseOrder.objects.get().status == stopped_as
    for refused in (
        api.receive(order, "1"),
        api.invoice(order, id="A-2"),
        api.change(order, item_quantity="11"),
        api.post(at(order, "cancel")),
    ):
        assert errors(refused, 409) == {"": "wrong_status"}

    assert api.post(at(order, "reactivate")).status_code == 204
    order = api.again(order)
    assert (order["status"], PurchaseOrder.objects.get().status) == ("ACTIVE", back_as)
    assert order["kpis"]["last_calcelled_on"] and order["kpis"]["last_reactivated_on"]
    assert api.receive(order, "1").status_code == 201


def test_an_order_that_closed_itself_can_still_be_changed(api):
    order = api.order(invoice={"id": "A-1"})

    assert api.change(order, item_quantity="10").status_code == 200
    assert api.change(order, item_quantity="9").status_code == 409
    assert PurchaseOrder.objects.get().closed_itself

    assert answer(api.change(order, item_quantity="12"))["purchase_order"]["total"] == "120.00"
    assert answer(api.invoice(order, id="A-2"), 201)["purchase_invoice"]["total"] == "20.00"


def test_lists_are_paged_and_ordered(api):
    for number, quantity in (("B", "9"), ("C", "100"), ("A", "20")):
        api.order(item(quantity), id=number)

    def ids(query):
        return "".join(o["id"] for o in api.read(f"purchase-orders?{query}")["purchase_orders"])

    assert ids("direction=None") == "ACB"
    assert ids("order_by=id") == "ABC"
    assert ids("order_by=total&direction=SortDirection.DESC") == "CAB"
    assert api.read("api/v2/purchase-orders?limit=1&offset=1")["pagination"] == {
        "records": 3,
        "limit": 1,
        "offset": 1,
        "previous_page": "http://testserver/compat/exsited/api/v2/purchase-orders?limit=1&offset=0",
        "next_page": "http://testserver/compat/exsited/api/v2/purchase-orders?limit=1&offset=2",
    }
    refused = api.get("purchase-orders?limit=0&offset=1e99&order_by=x&direction=up&status=A")
    assert set(errors(refused)) == {"limit", "offset", "order_by", "direction", "status"}


@pytest.mark.slow
def test_a_thousand_lines_take_no_more_queries_than_three(api):
    def queries_for(size):
        line = item(
            item_price_tax={"code": "GST", "rate": "10"},
            item_dimensions={"item_width": "8"},
            **priced("1.50", warehouse="North dock"),
        )
        with CaptureQueriesContext(connection) as queries:
            order = api.order(*[line] * size)
            rows = [
                {"op": "CHANGE", "uuid": each["uuid"], "item_order_quantity": "2"}
                for each in order["lines"]
            ]
            answer(api.post(at(order, "change"), {"purchase_order": {"lines": rows}}))
            answer(api.post(at(order, "item-receipts"), {"item_receipt": {}}), 201)
            invoice = answer(api.invoice(order), 201)["purchase_invoice"]
            for listed in ("purchase-orders", "purchase-invoices", "item-receipts"):
                api.read(listed)

        assert Decimal(invoice["total"]) == size * Decimal("3.30")
        # Batched inserts aside, which SQLite needs more of.
        return sum(not query["sql"].startswith("INSERT") for query in queries), len(queries)

    queries_for(1)
    few, (many, with_inserts) = queries_for(3)[0], queries_for(1000)
    assert many == few
    assert with_inserts < 500
