"""Processor time for each report's page over a year of orders, beside one order's page, on SQLite.

python benchmarks/reporting.py [--orders 10000]

Twenty orders go through the services. Their rows are then copied, with other dates and vendors.
"""

import argparse
import os
import sys
import tempfile
import time
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any
from uuid import uuid4

import django

# In place of this directory, whose imports.py would hide the app of that name.
sys.path[0] = str(Path(__file__).resolve().parents[1])

MODELS, VENDORS, SKUS = 20, 200, 500
TABLES = (
    *("procurement_purchaseorder", "procurement_orderline", "procurement_allocation"),
    *("procurement_receipt", "procurement_receiptline", "budgets_ledgerentry"),
    *("invoices_invoice", "invoices_invoiceorder", "invoices_invoiceline", "invoices_payment"),
)


def tell_the_story() -> Any:
    """Of twenty orders, two each are in euros, have allocations, are open and are unpaid."""
    from tests.support.books import Books
    from tests.support.budgets import add_budget
    from tests.support.office import Office, line
    from tests.support.reports import shared

    office = Office()
    books, day = Books(office), office.company.today() - timedelta(20)
    office.exchange_rate("EUR", "1.0837")
    for code in ("LAB", "OPS"):
        add_budget(office, 10**9, code)
    for number in range(VENDORS):
        office.add_vendor(f"V{number}")
    for number in range(SKUS):
        office.sku(f"S{number}")

    for number in range(MODELS):
        allocations = shared(LAB=30) if number in (2, 3) else []
        lines = [line(7, Decimal("12.34") + number, sku="S0", allocations=allocations)] * 3
        terms = {"cost_center": "OPS", "order_date": day, "delivery_date": day + timedelta(5)}
        order = office.submitted(*lines, currency="EUR" if number < 2 else "USD", **terms)
        if number != 4:
            books.receive(order, received_on=day + timedelta(6 if number % 5 == 0 else 4))
        if number not in (4, 5):
            invoice = books.invoice(order, issue_date=day + timedelta(7))
            if number not in (6, 7):
                books.pay(invoice, invoice.total, paid_on=day + timedelta(10))
    return office


def multiply(cursor: Any, copies: int) -> None:
    def select(sql: str) -> list[dict[str, Any]]:
        rows = cursor.execute(sql).fetchall()
        return [
            dict(zip((each[0] for each in cursor.description), row, strict=True)) for row in rows
        ]

    originals = {table: select(f"SELECT * FROM {table}") for table in TABLES}
    vendors, skus = select("SELECT id FROM vendors_vendor"), select("SELECT id FROM inventory_sku")

    def copied(row: dict[str, Any], copy: int, ids: dict[str, str]) -> list[Any]:
        changes = {"vendor_id": vendors[copy % VENDORS]["id"], "sku_id": skus[copy % SKUS]["id"]}
        changes |= {name: f"{row.get(name)}-{copy}" for name in ("number", "number_key")}
        changes["id"] = ids.get(row["id"])
        for name, value in row.items():
            if type(value) is date:
                changes[name] = str(value - timedelta(copy % 310))
        return [changes.get(name, ids.get(value, value)) for name, value in row.items()]

    own_ids = [r["id"] for rows in originals.values() for r in rows if isinstance(r["id"], str)]
    for copy in range(1, copies):
        ids = {each: uuid4().hex for each in own_ids}
        for table, rows in originals.items():
            statement = f"INSERT INTO {table} VALUES ({', '.join(['%s'] * len(rows[0]))})"
            cursor.executemany(statement, [copied(row, copy, ids) for row in rows])


def measure(orders: int) -> None:
    from django.core.management import call_command
    from django.db import connection, transaction
    from django.test import Client

    from procurement.models import PurchaseOrder
    from reports.catalog import REPORTS

    call_command("migrate", verbosity=0)
    with transaction.atomic(), connection.cursor() as cursor:
        office = tell_the_story()
        multiply(cursor, orders // MODELS)

    client = Client(headers={"Host": "localhost"})
    client.force_login(office.auditor.user)

    def milliseconds(path: str) -> float:
        start = time.process_time()
        assert client.get(path).status_code == 200
        return (time.process_time() - start) * 1000

    paths = [PurchaseOrder.objects.earliest("created_at").get_absolute_url()]
    paths += [f"/reports/{each.slug}/?by={by.name}" for each in REPORTS for by in each.groupings]
    paths += ["/reports/spend/documents/"]
    for path in paths:
        best = min(milliseconds(path) for _each in range(3))
        sys.stdout.write(f"{best:8.0f} ms  {path}\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, default=10_000)
    count = parser.parse_args().orders

    with tempfile.TemporaryDirectory() as directory:
        os.environ.update(
            COUNTERFOIL_DATA_DIR=directory,
            DATABASE_URL="",
            REDIS_URL="",
            DJANGO_SETTINGS_MODULE="counterfoil.settings",
        )
        django.setup()
        measure(count)
