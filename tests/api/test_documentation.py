import json
import re
import subprocess

import pytest
from django.core.management import call_command
from jsonschema import Draft202012Validator

from invoices.services.acceptance import approve_invoice
from procurement.services.submission import approve_order
from tests.support import needs
from tests.support.api import Api, url
from tests.support.budgets import add_budget
from tests.support.office import line, run_jobs
from tests.support.processes import CHECKOUT, plain_environment

MANUAL = (CHECKOUT / "docs" / "api.md").read_text()


def examples(language):
    return re.findall(rf"```{language}\n(.*?)```", MANUAL, re.DOTALL)


def test_the_schema_is_valid_and_has_no_warning(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yml")


def test_answers_are_as_the_schema_says(office, books, admin):
    office.rule(0)
    office.price(office.sku("BOLT", tax_code=office.tax_code("VAT", VAT=19)), "1.50")
    office.exchange_rate("GBP", "1.3")
    budget = add_budget(office, 1, control="warn")
    order = office.submitted(line(sku="BOLT", description="Bolt"), cost_center="LAB")
    admin.create(url(order, "notes/"), {"body": "Urgent"})
    approve_order(order.pk, actor=office.approver)
    books.change_line(order, unit_price="9.00")
    receipt, invoice = books.receive(order), books.invoice(order, 2)
    books.accept(invoice)
    approve_invoice(invoice.pk, actor=office.approver)
    records = {
        "receipts": receipt,
        "budgets": budget,
        "invoices": invoice,
        "payments": books.pay(invoice, 1),
        "bank-accounts": books.bank_account("DE89370400440532013000"),
        "skus": order.line_list[0].sku,
    }
    run_jobs()
    schema = Api(None).read("schema/")

    checked = 0
    for route, operations in schema["paths"].items():
        content = operations.get("get", {}).get("responses", {}).get("200", {}).get("content", {})
        if "application/json" in content:
            record = records.get(route.split("/")[3], order)
            response = admin.get(route.replace("{id}", str(record.pk)))
            answer = operations["get"]["responses"]["200" if response.status_code == 200 else "4XX"]
            shape = answer["content"][response["Content-Type"]]["schema"]
            Draft202012Validator({**shape, "components": schema["components"]}).validate(
                response.json()
            )
            checked += response.status_code == 200
    assert checked == 67


def test_the_reference_page_has_no_inline_script_and_nothing_from_elsewhere(db):
    page = Api(None).get("docs/").text

    assert "//" not in page
    assert all(" src=" in tag for tag in re.findall(r"<script[^>]*>", page))


def test_the_reference_page_shows_the_routes_in_a_browser(live_server, browser):
    page = browser.window(live_server.url)
    page.goto("/api/v1/docs/")

    page.locator('h3[data-tag="purchase-orders"]').click()
    page.locator('[data-path="/api/v1/purchase-orders/{id}/submit/"]').click()
    page.get_by_text("Send a draft to its approvers.").wait_for()


def test_the_manuals_error_is_the_real_one(buyer):
    response = buyer.post("purchase-orders/", {"lines": [{"quantity": -1}]})

    assert [response.json()] == [json.loads(example) for example in examples("json")]


@pytest.mark.slow
def test_the_manuals_commands_take_an_order_to_payment(site):
    needs.program("curl")
    site.set_up()
    key, server = site.api_key(), site.serve()
    variables = {"KEY": key, "API": f"{server.url}/api/v1", "no_proxy": "127.0.0.1"}

    result = subprocess.run(
        ["sh", "-ec", "\n".join(examples("sh"))],
        env={**plain_environment(), **variables},
        cwd=site.working_dir,
        capture_output=True,
        text=True,
    )

    assert result.returncode == 0, result.stdout + result.stderr
    (order,) = server.api(key, "GET", "purchase-orders/")["results"]
    assert (order["status"], order["total"]) == ("closed", "739.50")
    (invoice,) = server.api(key, "GET", "invoices/")["results"]
    assert (invoice["match_status"], invoice["outstanding"]) == ("matched", "0.00")
    assert (site.working_dir / "order.pdf").read_bytes().startswith(b"%PDF")
