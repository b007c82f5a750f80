import pytest

from tests.support.api import Api, invoice_url, ok, problems, refusal, url
from tests.support.books import extra
from tests.support.budgets import add_budget, year
from tests.support.office import line

NEW = {"cost_center": "LAB", "starts_on": "2026-01-01", "ends_on": "2026-12-31", "amount": 1000}


@pytest.fixture
def admin(office):
    return Api(office.key(office.admin))


def figures_in(answer):
    return [answer[name] for name in ("pending", "committed", "spent", "available")]


def test_a_budget_answers_its_figures_and_its_ledger(office, admin, order_for):
    office.cost_center("LAB")
    order = order_for(10, order_date=year(2026)["ends_on"])

    budget = admin.create("budgets/", {**NEW, "control": "block"})
    address = url(budget, route="budgets")
    assert figures_in(budget) == ["0.00", "100.00", "0.00", "900.00"]
    assert admin.rows("budgets/?on=2026-05-05&cost_center=lab") == [budget]
    assert [
        (row["document_number"], row["pending"], row["committed"])
        for row in admin.rows(f"{address}ledger/")
    ] == [(order.number, "-100.00", "100.00"), (order.number, "100.00", "0.00")]
    assert Api(office.key(office.requester)).rows(f"{address}ledger/") == []

    shorter = ok(admin.patch(address, {"ends_on": "2026-12-30"}))
    assert figures_in(shorter) == ["0.00", "0.00", "0.00", "1000.00"]
    assert admin.delete(address).status_code == 204


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"starts_on": "2025-12-31"}, {"/starts_on": "overlap"}),
        ({"starts_on": "2024-01-01"}, {"/ends_on": "overlap"}),
        ({"ends_on": "2025-12-31"}, {"/ends_on": "ends_before_start"}),
        ({"amount": "0.001"}, {"/amount": "too_many_decimals"}),
        ({"amount": -1, "cost_center": "NO"}, {"/amount": "negative", "/cost_center": "unknown"}),
        ({"company": "NO"}, {"/company": "unknown"}),
    ],
)
def test_a_bad_budget_is_refused(office, admin, fields, expected):
    add_budget(office, 1, **year(2025))
    assert problems(admin.post("budgets/", {**NEW, **fields})) == expected


def test_an_empty_budget_names_all_that_it_lacks(admin):
    assert problems(admin.post("budgets/", {})) == {f"/{name}": "required" for name in NEW}


def test_another_companys_budget_is_out_of_sight(office, lab):
    outsider = office.user("outsider", "admin", companies=[office.add_company("OTHER")])
    api = Api(office.key(outsider))

    assert api.rows("budgets/") == []
    assert refusal(api.get(url(lab, "ledger/", "budgets"))) == (404, "not_found")


def test_a_refusal_gives_the_budget_what_is_available_and_the_shortfall(office, admin, lab):
    response = admin.post(url(office.draft(line(125), cost_center="LAB"), "submit/"))

    assert refusal(response) == (409, "over_budget")
    assert response.json()["budgets"] == [
        {
            "budget": str(lab.pk),
            "cost_center": "LAB",
            "requested": "1250.00",
            "available": "1000.00",
            "shortfall": "250.00",
        }
    ]


def test_an_order_and_an_accepted_invoice_answer_with_their_warnings(office, books, admin):
    add_budget(office, 60, control="warn")
    order = admin.act(office.draft(line(10), cost_center="LAB"), "submit")
    assert [(each["requested"], each["left"]) for each in order["budgets"]] == [
        ("100.00", "-40.00")
    ]
    assert "USD 40.00 short" in order["budget_warnings"][0]

    invoice = books.invoice(None, vendor=office.vendor.code, cost_center="LAB", lines=[extra(5)])
    accepted = ok(admin.post(invoice_url(invoice, "accept/"), {"reason": "Agreed"}))
    assert "USD 45.00 short" in accepted["budget_warnings"][0]
