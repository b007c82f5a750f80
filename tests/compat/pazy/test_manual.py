import re
import subprocess

import pytest
from jsonschema import Draft202012Validator

from counterfoil.environment import environment_problems
from tests.support import needs
from tests.support.openapi import valid_schema
from tests.support.pazy import GRN, ORDERS, SKUS, body, item
from tests.support.processes import CHECKOUT, plain_environment


def test_answers_are_as_the_schema_says(pazy):
    schema = valid_schema("pazy")
    order = pazy.order(state="ACTIVE")
    incomplete = body(item(rate=0, skuCode="X"), poNumber="2", matchingType="TWO_WAY", submit=True)
    answers = [
        (ORDERS, "post", pazy.post(ORDERS, incomplete)),
        (ORDERS, "post", pazy.post(ORDERS, {})),
        (f"{ORDERS}/{{poId}}", "get", pazy.get(f"{ORDERS}/{order['poId']}")),
        (f"{ORDERS}/search", "get", pazy.get(f"{ORDERS}/search?vendorId=ACME")),
        (GRN, "post", pazy.receive(order, item())),
        (SKUS, "post", pazy.post(SKUS, {"skus": [{"name": "Ink", "itemCode": "INK"}, {}]})),
    ]

    assert [response.status_code for *_, response in answers] == [200, 400, 200, 200, 200, 200]
    for route, method, response in answers:
        described = schema["paths"][route.removeprefix("/compat/pazy")][method]["responses"]
        content = described.get(str(response.status_code), described["default"])["content"]
        shape = {**content["application/json"]["schema"], "components": schema["components"]}
        Draft202012Validator(shape).validate(response.json())


def test_a_misspelled_currency_stops_the_start():
    assert not list(environment_problems({"COUNTERFOIL_PAZY_CURRENCIES": "INR, usd"}))
    assert list(environment_problems({"COUNTERFOIL_PAZY_CURRENCIES": "INR,UDS"}))


@pytest.mark.slow
def test_the_manuals_commands_raise_an_order(site):
    needs.program("curl")
    site.set_up()
    key, server = site.api_key(), site.serve()
    server.api(key, "POST", "vendors/", {"code": "ACME", "name": "Acme"})
    manual = (CHECKOUT / "docs" / "formats" / "pazy.md").read_text()
    variables = {"KEY": key, "PAZY": f"{server.url}/compat/pazy", "no_proxy": "127.0.0.1"}

    result = subprocess.run(
        ["sh", "-ec", "\n".join(re.findall(r"```sh\n(.*?)```", manual, re.DOTALL))],
        env={**plain_environment(), **variables},
        capture_output=True,
        text=True,
    )

    assert result.returncode == 0, result.stdout + result.stderr
    (order,) = server.api(key, "GET", "purchase-orders/")["results"]
    assert (order["status"], order["currency"], order["total"]) == ("ordered", "INR", "2450.00")
