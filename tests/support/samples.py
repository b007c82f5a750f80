"""For each operation of the REST API, a request that succeeds, for tests to spoil."""

import json
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import timedelta
from functools import cache

from django.core.files.base import ContentFile
from django.db import connection, transaction
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from foundation.notes.models import Attachment
from imports.options import Options
from imports.services import upload_file
from organization.roles import Role
from procurement.models import OrderLine
from procurement.services.responses import propose_dates
from procurement.suppliers import Supplier
from tests.support import einvoices, forms
from tests.support.api import Api, invoice_url, ok, url
from tests.support.books import extra
from tests.support.budgets import add_budget
from tests.support.office import line, run_jobs
from tests.support.operations import JSON, MULTIPART, operations_of
from tests.support.specimens import Specimens
from vendors.services.banking import retire_bank_account

_ADDRESS = {"code": "MAIN", "line1": "1 High Street", "city": "Leeds", "country": "GB"}
_NEW = {"code": "NEW", "name": "New"}
_UNCONFIRMED = "NL91ABNA0417164300"
_CHIEF = "chief@example.com"


@dataclass
class Sample:
    ids: dict
    body: dict | None = None
    media_type: str = JSON
    query: str = ""
    headers: dict = field(default_factory=dict)


@contextmanager
def undone():
    """Nothing commits, so no job is ever handed to a worker."""
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def check_as_on_commit():
    """PostgreSQL checks foreign keys only then. SQLite would scan every table for it."""
    if connection.vendor == "postgresql":
        connection.check_constraints()


class Samples:
    """All are sent by one user who has every role. Whatever a request changes is undone."""

    def __init__(self, books, smtp):
        self.office = office = books.office
        office.approver = office.user("chief", *Role.values)
        self.key = office.key(office.approver)
        self.api = Api(self.key)
        self.api.client.raise_request_exception = False
        self.description = self.api.read("schema/")
        self.operations = operations_of(self.description)
        self.rows, self._parts = cache(self.api.rows), cache(self._parts)

        self._add_unfinished(books)
        self._add_mailed(smtp)
        # No job may run after this: there is a webhook.
        self.specimens = Specimens(books, smtp)
        self._add_master_data()
        self._add_orders(books)
        self._add_invoices(books)
        office.configure(auto_order=False)
        office.submitted()
        self.real_values = self._real_values()
        self._bodies = self._new_records() | self._actions()

    def send(self, operation, sample, encode=json.dumps):
        content, media_type = "", sample.media_type
        if media_type == MULTIPART:
            media_type = MULTIPART_CONTENT
            content = encode_multipart(BOUNDARY, with_files(sample.body))
        elif sample.body is not None:
            content = encode(sample.body)

        path = f"{operation.path.format(**sample.ids)}?{sample.query}"
        with undone():
            response = self.api.client.generic(
                operation.method, path, content, media_type, headers=sample.headers
            )
            response.getvalue()
        return response

    def working(self, operation):
        """Tries each record in turn, until one is in a state that suits the operation."""
        refusals = {}
        for ids in self.all_ids(operation):
            media_type = min(operation.media_types, default=JSON)
            sample = Sample(ids, self._body(operation, ids), media_type)
            response = self.send(operation, sample)
            if response.status_code < 300:
                return sample
            refusals[response.json()["code"]] = response.json()["detail"]
        raise AssertionError(f"{operation} needs a record or a body in Samples: {refusals}")

    def all_ids(self, operation):
        """The path's parameters, for each record that there is."""
        subject, has_id, rest = operation.route.partition("{id}/")
        if not has_id:
            return [{}]

        ids = [row["id"] for row in self.rows(subject)]
        if "{" not in rest:
            return [{"id": each} for each in ids]
        listing, name = rest.partition("}")[0].split("/{")
        return [
            {"id": each, name: str(part)}
            for each in ids
            for part in self._parts(subject, each, listing)
        ]

    def _parts(self, subject, record_id, listing):
        if listing == "attachments":
            note = next((v for k, v in self.specimens.notes.items() if str(k) == record_id), None)
            return Attachment.objects.filter(note=note).values_list("pk", flat=True)
        if listing == "lines":
            return (
                OrderLine.objects.filter(order=record_id)
                .order_by("position")
                .values_list("pk", flat=True)
            )
        return [row["id"] for row in self.rows(f"{subject}{record_id}/{listing}/")]

    def _body(self, operation, ids):
        if not operation.media_types:
            return None
        if operation.route in self._bodies:
            return self._bodies[operation.route]

        names = {path[0] for path in operation.fields(operation.media_types[0])}
        if operation.method in ("PUT", "PATCH"):
            stored = self.api.read(operation.path.format(**ids))
            return {name: value for name, value in stored.items() if name in names}
        return dict.fromkeys(names & {"reason", "comment", "body"}, "Because")

    def _add_unfinished(self, books):
        """Issued before there was a rate, with a retired account and a correction that waits."""
        office = self.office
        usual, office.vendor = office.vendor, office.add_vendor("SWISS")
        account = books.bank_account("CH9300762011623852957")
        order = office.submitted(line(10), currency="CHF")
        office.vendor = usual
        books.receive(order)

        original = books.invoice(order, 5, bank_accounts=[account.number])
        books.invoice(order, 5, replaces=original.pk)
        retire_bank_account(account.pk, actor=office.clerk, reason="Closed")
        office.exchange_rate("CHF", "1.10")

    def _add_mailed(self, smtp):
        smtp.refusals["gone@acme.example"] = "550 No such user"
        self.office.submitted(supplier_emails=["gone@acme.example"])
        answered = self.office.submitted()
        run_jobs()

        supplier = Supplier(link=answered.supplier_links.get())
        later = self.office.company.today() + timedelta(9)
        propose_dates(actor=supplier, revision=1, delivery_date=later, line_dates={})

    def _add_master_data(self):
        """Those that nothing refers to can be deleted."""
        office = self.office
        office.cost_center("SPARE")
        office.unit("spare")
        office.sku("SPARE")
        office.add_vendor("SPARE")
        add_budget(office, 100_000, "WORKS", control="warn")
        forms.capital_form(is_for_orders=False)

        peppol = {"country": "GB", "peppol_id": "0088:7300010000001", "addresses": [_ADDRESS]}
        ok(self.api.patch(url(office.company, route="companies"), peppol))
        ok(self.api.patch(url(office.vendor, route="vendors"), peppol))
        account = {"vendor": "ACME", "number": "GB29NWBK60161331926819"}
        Api(office.key(office.clerk)).create("bank-accounts/", account)

        options, file = Options(order=str(self.specimens.draft.pk)), ContentFile(b"A\n", "rows.csv")
        for kind in self.specimens.imports:
            upload_file(kind, file, actor=office.approver, options=options)

    def _add_orders(self, books):
        office, act = self.office, self.api.act
        act(books.order(), "cancel", reason="Not needed")
        act(books.order(), "close", reason="Enough")
        act(office.submitted(line(1, 5000)), "reject", reason="Too dear")
        books.change_line(books.order(), unit_price=5000)

        shortened = office.submitted(line(), line())
        act(shortened, f"lines/{shortened.line_list[0].pk}/close", reason="Enough")
        today = office.company.today()
        late = {"order_date": today - timedelta(9), "delivery_date": today - timedelta(2)}
        self.open_order = office.submitted(line(10, sku="BOLT"), cost_center="WORKS", **late)
        books.receive(self.open_order, 6)
        books.send_back(self.open_order, 1)

    def _add_invoices(self, books):
        self.unpaid = books.invoice(self.open_order, 3)
        books.credit(self.open_order, 1)
        books.void(books.invoice(self.open_order, 1))
        books.invoice(books.order(), 5, bank_accounts=[_UNCONFIRMED])
        books.accept(books.invoice(books.delivered(), lines=[extra(5000)]))
        books.pay(books.invoice(books.delivered()), 100)
        ok(self.api.post(invoice_url(self.unpaid, "notes/"), {"body": "Checked"}), 201)

    def _real_values(self):
        """What exists, by the name of the field or parameter that refers to it."""

        def listed(route, name="code"):
            return [row[name] for row in self.rows(f"{route}/")]

        orders, invoices = listed("purchase-orders", "id"), listed("invoices", "id")
        lines = OrderLine.objects.order_by("order__number", "position").values_list("pk", flat=True)
        people = ("user", "approver", "approvers", "delegate", "created_by")
        return {
            **dict.fromkeys(("order", "orders"), orders),
            **dict.fromkeys(("invoice", "credits", "credit_note"), invoices),
            **dict.fromkeys(("order_line", "id"), tuple(map(str, lines))),
            **dict.fromkeys(people, listed("users", "email")),
            **dict.fromkeys(("company", "companies"), listed("companies")),
            **dict.fromkeys(("tax_code", "shipping_tax_code"), listed("tax-codes")),
            **dict.fromkeys(("bank_account", "replaces"), listed("bank-accounts", "id")),
            **dict.fromkeys(("currency", "without_rate"), ("USD", "EUR", "JPY", "KWD")),
            **{
                name: listed(f"{name.replace('_', '-')}s")
                for name in (
                    *("vendor", "sku", "unit", "warehouse", "cost_center"),
                    *("custom_form", "expense_type", "account_code"),
                )
            },
        }

    def _new_records(self):
        order = {
            "vendor": "ACME",
            "cost_center": "WORKS",
            "lines": [{"sku": "BOLT", "quantity": 2, "unit_price": "4.35", "tax_code": "VAT"}],
        }
        rows = [{"order_line": str(self.open_order.line_list[0].pk), "quantity": 1}]
        on_order = {"order": str(self.open_order.pk), "lines": rows}
        invoice = {**on_order, "number": "NEW", "issue_date": "2026-03-02"}
        days = {"starts_on": "2150-01-01", "ends_on": "2150-01-31"}
        rate = {"currency": "GBP", "base_currency": "USD", "rate": 2, "valid_from": "2026-01-01"}
        sheet = {"file": b"code,name\nNEW,New\n"}
        plain = ("account-codes", "cost-centers", "expense-types", "units", "warehouses", "skus")

        return {
            **{f"{route}/": _NEW for route in plain},
            **{f"imports/{kind}/": sheet for kind in self.specimens.imports},
            "imports/lines/": {**sheet, "order": str(self.specimens.draft.pk)},
            "api-keys/": {"user": _CHIEF, "name": "New"},
            "approval-rules/": {"name": "New", "approvers": [_CHIEF]},
            "bank-accounts/": {"vendor": "ACME", "number": "FR1420041010050500013M02606"},
            "budgets/": {"cost_center": "SPARE", "amount": 100, **days},
            "companies/": {**_NEW, "currency": "EUR", "addresses": [_ADDRESS]},
            "custom-forms/": {**_NEW, "fields": [{"name": "project"}]},
            "delegations/": {"delegate": "deputy@example.com", **days},
            "exchange-rates/": rate,
            "invoices/": invoice,
            "invoices/preview/": invoice,
            "invoices/import/": {"file": einvoices.ubl(order=self.open_order.number)},
            "payments/": {"invoice": str(self.unpaid.pk), "amount": 1},
            "purchase-orders/": order,
            "purchase-orders/preview/": order,
            "receipts/": on_order,
            "tax-codes/": {**_NEW, "components": [{"name": "VAT", "rate": 5}]},
            "users/": {"email": "new@example.com"},
            "vendor-prices/": {"sku": "SPARE", "vendor": "ACME", "price": 1, "currency": "USD"},
            "vendors/": {**_NEW, "addresses": [_ADDRESS], "contacts": [{"name": "Sales"}]},
            "webhooks/": {"name": "New", "url": "https://new.example/hook"},
        }

    def _actions(self):
        waiting = self.rows("approvals/")[0]
        return {
            "approvals/approve/": {"documents": [{k: waiting[k] for k in ("id", "version")}]},
            "approvals/{id}/reassign/": self._stuck_step(),
            "invoices/{id}/propose-account/": {"number": _UNCONFIRMED},
            "invoices/{id}/settle-payee/": {"bank_account": None, "reason": "By check"},
            "vendors/{id}/merge/": {"into": "SPARE"},
            "purchase-orders/{id}/amend/": {"reason": "Because", "title": "Amended"},
        }

    def _stuck_step(self):
        leaver = self.office.user("leaver", "approver")
        self.office.rule(9000, leaver, step=2)
        order = self.office.submitted(line(1, 9000))
        ok(self.api.patch(url(leaver.user, route="users"), {"is_active": False}))
        self.rows.cache_clear()

        (step,) = self.api.read(url(order, route="approvals"))["document"]["stuck_steps"]
        return {"step": step, "approvers": ["deputy@example.com"]}


def with_files(body):
    """In a sample's body, bytes stand for a file."""
    return {
        name: ContentFile(value, "sample.csv") if isinstance(value, bytes) else value
        for name, value in body.items()
    }
