"""Tryton, in an environment of its own, over its JSON-RPC."""

import json
import os
import secrets
import socket
import sys
import tempfile
from base64 import b64encode
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from benchmarks.comparison.client import Client
from benchmarks.comparison.hosting import Server, gunicorn, run, serving
from benchmarks.comparison.work import PAGE, SKUS, TAX_PERCENT, VENDOR, Line, Order, WrongAnswer

PACKAGES = [
    *("trytond[postgresql]>=8.2,<8.3", "trytond-purchase>=8.2,<8.3", "proteus>=8.2,<8.3"),
    *("psycopg[binary]", "gunicorn>=27,<28"),
]
HEAD = ["number", "state", "purchase_date", "party.name", "total_amount"]
TOTALS = [*HEAD, "untaxed_amount", "tax_amount"]
LINES = ["lines.product", "lines.quantity", "lines.unit_price", "lines.amount"]


class JsonRpc:
    def __init__(self, server: Server, database: str, password: str, ids: dict[str, Any]) -> None:
        self.server, self.ids = server, ids
        self.client, self.path = Client(server.port), f"/{database}/rpc/"

        user_id, session, *_rest = self._call("common.db.login", "buyer", {"password": password})
        credentials = b64encode(f"buyer:{user_id}:{session}".encode()).decode()
        self.client.authorization = f"Session {credentials}"

    def create(self, lines: Sequence[Line]) -> Order:
        ids = self.ids
        rows = [
            {
                "product": ids["products"][line.sku],
                "quantity": line.quantity,
                "unit": ids["unit"],
                "unit_price": {"__class__": "Decimal", "decimal": str(line.unit_price)},
                "taxes": [["add", [ids["tax"]]]],
            }
            for line in lines
        ]
        head = {name: ids[name] for name in ("company", "currency", "party")}
        values = {**head, "invoice_address": ids["address"], "lines": [["create", rows]]}
        created = self._purchases("create", [values])
        return _order(self._purchases("read", created, [*TOTALS, "lines"])[0])

    def read(self, order_id: Any) -> Order:
        return _order(self._purchases("read", [order_id], [*TOTALS, *LINES])[0])

    def newest(self) -> list[Order]:
        page = self._purchases("search_read", [], 0, PAGE, [["id", "DESC"]], HEAD)
        return [_order(each) for each in page]

    def place(self, order_id: Any) -> Order:
        self._purchases("quote", [order_id])
        self._purchases("confirm", [order_id])
        (answer,) = self._purchases("read", [order_id], [*TOTALS, "lines"])
        if answer["state"] != "confirmed":
            raise WrongAnswer(f"The order is {answer['state']}.")
        return _order(answer)

    def worker_megabytes(self) -> int:
        return self.server.worker_megabytes()

    def _purchases(self, method: str, *arguments: Any) -> Any:
        context = {"company": self.ids["company"]}
        return self._call(f"model.purchase.purchase.{method}", *arguments, context)

    def _call(self, method: str, *arguments: Any) -> Any:
        answer = self.client.post(self.path, {"id": 1, "method": method, "params": arguments})
        if "error" in answer:
            raise WrongAnswer(f"{method} answered {answer['error']}")
        return answer["result"]


def install(directory: Path) -> str:
    """Unless it is there already. Returns the version."""
    python = str(directory / "bin" / "python")
    if not (directory / "bin" / "trytond-admin").exists():
        run([sys.executable, "-m", "venv", str(directory)])
        run([python, "-m", "pip", "install", "--quiet", *PACKAGES])
    return run([python, "-c", "import trytond; print(trytond.__version__)"])


@contextmanager
def tryton(database_url: str, directory: Path) -> Iterator[JsonRpc]:
    """Follow-up work goes to its queue, which no worker reads."""
    python, password = str(directory / "bin" / "python"), secrets.token_urlsafe()
    url = urlsplit(database_url)
    database = url.path.removeprefix("/")

    with tempfile.TemporaryDirectory() as data, socket.socket() as mail:
        # A port of our own that refuses connections. None of the measured work sends mail.
        mail.bind(("127.0.0.1", 0))
        Path(data, "password").write_text(password)
        environment = {
            **{name: value for name, value in os.environ.items() if name != "PYTHONPATH"},
            "PYTHONSAFEPATH": "1",
            "TRYTOND_DATABASE__URI": url._replace(scheme="postgresql", path="/").geturl(),
            "TRYTOND_DATABASE__PATH": data,
            "TRYTOND_EMAIL__URI": f"smtp://127.0.0.1:{mail.getsockname()[1]}",
            "TRYTOND_QUEUE__WORKER": "True",
            "TRYTONPASSFILE": f"{data}/password",
        }

        admin = [str(directory / "bin" / "trytond-admin"), "-d", database]
        modules = ["-u", "purchase", "--activate-dependencies"]
        run([*admin, *modules, "--email=admin@example.com"], environment)

        script = str(Path(__file__).with_name("tryton_company.py"))
        facts = [database, password, VENDOR, str(SKUS), str(TAX_PERCENT)]
        ids = json.loads(run([python, script, *facts], environment))

        with serving(gunicorn(python, "trytond.application:app"), environment) as server:
            yield JsonRpc(server, database, password, ids)


def _order(answer: dict[str, Any]) -> Order:
    lines = answer.get("lines.", answer.get("lines", ()))
    total = Decimal(answer["total_amount"]["decimal"])
    return Order(answer["id"], total, answer["party."]["name"], len(lines))
