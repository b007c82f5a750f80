import json

from budgets.models import Budget
from tests.support.budgets import add_budget
from tests.support.office import line


def test_an_admin_sets_a_budget_and_is_told_of_an_overlap(office, visit):
    values = {"cost_center": office.cost_center("LAB").pk, "amount": "500", "control": "block"}
    admin = visit(office.admin)

    page = admin.get("/budgets/").follow("Add the first budget").form().send(values)
    assert "Available USD 500.00" in " ".join(page.texts(".budget-figures dt, .budget-figures dd"))

    again = admin.get("/budgets/new/").form().send(values)
    assert again.status == 400 and "covers some of these days" in again.text

    page.follow("Edit").form().send(amount="750")
    assert Budget.objects.get().amount == 750
    assert visit(office.buyer).get("/budgets/new/").status == 403


def test_the_list_finds_and_exports_exceeded_budgets(office, visit, lab, order_for):
    add_budget(office, 50, "SHOP", control="warn")
    order_for(10, cost_center="SHOP")
    buyer = visit(office.buyer)

    assert buyer.get("/budgets/", state="current").texts("tbody a") == ["Lab", "Shop"]
    assert buyer.get("/budgets/", state="exceeded").texts("tbody a") == ["Shop"]
    exported = buyer.get("/budgets/", state="exceeded", export="csv").content.decode()
    assert exported.splitlines()[1].endswith("USD,50,0,100,0,100,-50,0")


def test_the_ledger_leads_to_documents_that_one_may_see(office, visit, lab, order_for):
    order = order_for(10)

    assert visit(office.auditor).get(lab).follow(order.number).path == order.get_absolute_url()
    assert order.number not in visit(office.requester).get(lab).text


def test_orders_without_a_rate_are_named(office, visit, order_for):
    office.cost_center("LAB")
    order = order_for(10, currency="EUR")

    page = visit(office.buyer).get(add_budget(office, 10))
    assert page.texts("#without-rate a") == [order.number]


def test_buyer_and_approver_see_what_an_order_would_leave(office, books, visit, lab, order_for):
    office.rule(500)
    small, waiting = order_for(10), order_for(60)
    too_much = office.draft(line(31), cost_center="LAB")

    def told(actor, order):
        return visit(actor).get(order).texts("#budget")[0]

    assert "Takes USD 600.00 Leaves USD 300.00 of 1,000.00" in told(office.approver, waiting)
    assert "USD 10.00 short, so it will be refused" in told(office.buyer, too_much)

    office.rule(0)
    books.change_line(small, quantity=15)
    assert "Takes USD 50.00 Leaves USD 250.00" in told(office.approver, small)


def test_the_forms_show_the_effect_as_one_types(office, visit, lab, order_for):
    order, buyer = order_for(10), visit(office.buyer)
    row = {"description": "Widget", "quantity": "30", "unit_price": "10"}

    def live(path, row, **values):
        values = {
            **buyer.get(path).form("#order-form").values,
            **values,
            "lines": json.dumps([row]),
        }
        return buyer.client.post(f"{path}preview/", values).json().get("budget", "")

    assert "Leaves <strong>USD 600.00" in live("/orders/new/", row, cost_center="LAB")
    assert live("/orders/new/", row) == ""
    assert live("/orders/new/", row, cost_center="LAB", currency="EUR") == ""

    amended = live(f"{order.get_absolute_url()}amend/", {**row, "id": str(order.line_list[0].pk)})
    assert "Takes USD 200.00" in amended and "Leaves <strong>USD 700.00" in amended
