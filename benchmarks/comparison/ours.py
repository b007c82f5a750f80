"""Counterfoil and the floor, which share their tables and the routes that are measured."""

import os
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

from benchmarks.comparison.client import Client
from benchmarks.comparison.hosting import WORKERS, Server, gunicorn, run, serving
from benchmarks.comparison.work import PAGE, SKUS, TAX_PERCENT, VENDOR, Line, Order, WrongAnswer

ROOT = Path(__file__).resolve().parents[2]
COUNTERFOIL = [sys.executable, str(ROOT / "manage.py")]
SERVE = [*COUNTERFOIL, "serve", "--port={port}", f"--workers={WORKERS}"]
REDIS = ["redis-server", "--bind", "127.0.0.1", "--port", "{port}", "--save", ""]
ROLES = ("buyer", "receiver", "payables")
ORDERS = "/api/v1/purchase-orders/"


@dataclass(frozen=True, slots=True)
class Installation:
    environment: dict[str, str]
    buyer_key: str


class RestApi:
    def __init__(self, server: Server, key: str = "") -> None:
        self.server, self.key = server, key
        self.client = Client(server.port, key and f"Api-Key {key}")

    def create(self, lines: Sequence[Line]) -> Order:
        rows = [
            {
                "sku": f"SKU-{line.sku}",
                "quantity": line.quantity,
                "unit_price": str(line.unit_price),
                "tax_code": "VAT",
            }
            for line in lines
        ]
        return _order(self.client.post(ORDERS, {"vendor": "EXAMPLE", "lines": rows}))

    def read(self, order_id: Any) -> Order:
        return _order(self.client.get(f"{ORDERS}{order_id}/"))

    def newest(self) -> list[Order]:
        return [_order(each) for each in self.client.get(f"{ORDERS}?page_size={PAGE}")["results"]]

    def place(self, order_id: Any) -> Order:
        answer = self.client.post(f"{ORDERS}{order_id}/submit/", {})
        if (answer["status"], answer["mail_state"]) != ("ordered", "queued"):
            raise WrongAnswer(f"The order is {answer['status']}, its mail {answer['mail_state']}.")
        return _order(answer)

    def worker_megabytes(self) -> int:
        return self.server.worker_megabytes()

    def close(self) -> None:
        self.client.connection.close()


@contextmanager
def counterfoil(database_url: str) -> Iterator[RestApi]:
    """An empty `database_url` is SQLite. Follow-up work goes to a Redis that no worker reads."""
    with _installed(database_url) as installation, serving(REDIS, os.environ) as redis:
        environment = {**installation.environment, "REDIS_URL": f"redis://127.0.0.1:{redis.port}"}
        with serving(SERVE, environment) as server:
            yield RestApi(server, installation.buyer_key)


@contextmanager
def floor(database_url: str) -> Iterator[RestApi]:
    command = gunicorn(sys.executable, "django.core.wsgi:get_wsgi_application()")
    settings = {"DJANGO_SETTINGS_MODULE": "benchmarks.comparison.floor.settings"}
    with (
        _installed(database_url) as installation,
        serving(command, installation.environment | settings) as server,
    ):
        yield RestApi(server)


@contextmanager
def _installed(database_url: str) -> Iterator[Installation]:
    """One company with a buyer, a vendor, a tax code and the SKUs."""
    inherited = {name: value for name, value in os.environ.items() if "COUNTERFOIL" not in name}
    with tempfile.TemporaryDirectory() as directory:
        environment = inherited | {
            "PYTHONPATH": str(ROOT),
            "COUNTERFOIL_DATA_DIR": directory,
            "COUNTERFOIL_API_RATE": "1000000/min",
            "DATABASE_URL": database_url,
            "REDIS_URL": "",
            "EMAIL_URL": "",
        }

        def command(*arguments: str) -> str:
            return run([*COUNTERFOIL, *arguments], environment)

        company = ["--company=Example", "--currency=USD", "--country=US"]
        command("setup", *company, "--admin-email=admin@example.com")
        command("add_user", "buyer@example.com", *(f"--role={role}" for role in ROLES))
        admin_key = command("add_api_key", "admin@example.com")
        with serving(SERVE, environment) as server:
            _add_master_data(Client(server.port, f"Api-Key {admin_key}"))

        yield Installation(environment, command("add_api_key", "buyer@example.com"))


def _add_master_data(admin: Client) -> None:
    address = {"code": "MAIN", "line1": "1 Main Street", "city": "Springfield", "country": "US"}
    vendor = {"code": "EXAMPLE", "name": VENDOR, "email": "orders@example.com"}
    admin.post("/api/v1/vendors/", {**vendor, "addresses": [address]})

    components = [{"name": "VAT", "rate": TAX_PERCENT}]
    admin.post("/api/v1/tax-codes/", {"code": "VAT", "name": "VAT", "components": components})
    for number in range(SKUS):
        admin.post("/api/v1/skus/", {"code": f"SKU-{number}", "name": f"Part {number}"})


def _order(answer: dict[str, Any]) -> Order:
    lines = len(answer.get("lines", ()))
    return Order(answer["id"], Decimal(answer["total"]), answer["vendor_name"], lines)
