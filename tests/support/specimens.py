"""One record of every kind, so that each route can be asked about something real."""

from decimal import Decimal

from django.apps import apps
from django.core.files.base import ContentFile

from foundation.audit.queries import history_of
from imports.options import Options
from imports.services import upload_file
from inventory.models import Warehouse
from inventory.services import save_warehouse
from invoices.services.entry import add_invoice_note
from invoices.services.intake import take_in
from procurement.inputs import LineInput
from procurement.models import Delegation
from procurement.services.delegations import save_delegation
from procurement.services.notes import add_order_note
from procurement.services.receipts import add_receipt_note
from tests.support import einvoices, forms
from tests.support.budgets import ALWAYS, add_budget
from tests.support.office import SYSTEM, line, run_jobs
from tests.support.suppliers import latest_link
from webhooks.models import Endpoint
from webhooks.services import save_endpoint, send_ping

# In the number of every document, so that a page that leaks one gives itself away.
MARK = "HUSH"

# The model behind a word in an address, where any record of it will do.
_MODELS = {
    "account-codes": "organization.AccountCode",
    "api-keys": "organization.ApiKey",
    "approval-rules": "procurement.ApprovalRule",
    "bank-accounts": "vendors.BankAccount",
    "budgets": "budgets.Budget",
    "cost-centers": "organization.CostCenter",
    "custom-forms": "organization.CustomForm",
    "delegations": "procurement.Delegation",
    "exchange-rates": "organization.ExchangeRate",
    "expense-types": "organization.ExpenseType",
    "keys": "organization.ApiKey",
    "payments": "invoices.Payment",
    "skus": "inventory.Sku",
    "tax-codes": "organization.TaxCode",
    "units": "inventory.Unit",
    "vendor-prices": "inventory.VendorPrice",
    "vendors": "vendors.Vendor",
    "warehouses": "inventory.Warehouse",
    "webhooks": "webhooks.Endpoint",
}


def _note():
    return {"body": "A note", "files": [ContentFile(b"Text", "note.txt")]}


class Specimens:
    def __init__(self, books, smtp):
        self.office = books.office
        self.parts = {"slug": "commitments", "kind": "orders", "app_label": "organization"}
        self._add_master_data(books)
        self._add_documents(books, smtp)
        self._add_the_rest()

    def _add_master_data(self, books):
        office = self.office
        self.sku = office.sku("BOLT")
        self.parts["price_id"] = office.price(self.sku, 1).pk
        self.parts["account_id"] = books.bank_account("DE89370400440532013000").pk
        save_warehouse(Warehouse(code="MAIN", name="Main"), actor=SYSTEM)
        office.tax_code("VAT", VAT=20)
        office.exchange_rate("EUR", "1.1")
        add_budget(office, 1000)
        forms.custom_form("FORM")
        forms.expense_type("TRAVEL")
        forms.account_code("4000")

    def _add_documents(self, books, smtp):
        office = self.office
        self.order = office.submitted(line(10, sku=self.sku.code), number=f"{MARK}-1")
        self.parts["token"] = latest_link(smtp).split("/")[2]
        self.receipt = books.receive(self.order, 5)
        self.invoice = books.invoice(self.order, 5, number=f"{MARK}-2")
        self.parts["payment_id"] = books.pay(self.invoice, 1).pk
        books.amend(self.order, LineInput(id=self.order.line_list[0].pk, quantity=Decimal(9)))
        self.upload = take_in(einvoices.upload(einvoices.pdf(), "invoice.pdf"), actor=office.clerk)
        self.notes = {
            self.order.pk: add_order_note(self.order.pk, actor=office.buyer, **_note()),
            self.receipt.pk: add_receipt_note(self.receipt.pk, actor=office.buyer, **_note()),
            self.invoice.pk: add_invoice_note(self.invoice.pk, actor=office.clerk, **_note()),
        }
        self.draft = office.draft(number=f"{MARK}-3")
        office.rule(1000)
        self.pending = office.submitted(line(1, 5000), number=f"{MARK}-4")
        run_jobs()

        self.parts["step_id"] = self._any("procurement.ApprovalStep").pk
        self.parts["line_id"] = self.order.line_list[0].pk
        self.parts["delivery_id"] = self.order.deliveries.first().pk

    def _add_the_rest(self):
        office = self.office
        deputy = office.user("deputy", "approver").user
        people = {"approver": office.approver.user, "delegate": deputy}
        save_delegation(Delegation(company=office.company, **people, **ALWAYS), actor=SYSTEM)

        # No worker runs after this, so nothing is sent.
        hook = Endpoint(company=office.company, name="Books", url="https://books.example/hook")
        send_ping(save_endpoint(hook, actor=office.admin).pk, actor=office.admin)
        self.parts["message_id"] = hook.messages.get().pk

        options, file = Options(order=str(self.draft.pk)), ContentFile(b"code\nA\n", "rows.csv")
        self.imports = {
            kind: upload_file(kind, file, actor=office.buyer, options=options)
            for kind in ("orders", "lines", "vendors", "skus", "prices")
        }

    def value(self, shape, name):
        """What to put for one parameter of a route."""
        record = self.subject(shape)
        note = record and self.notes.get(record.pk)
        if name in ("attachment_id", "file_uuid"):
            return note.attachments.get().pk
        if name == "uuid":
            return note.pk if "/notes/" in shape else self.parts["line_id"]
        if name in ("id", "poId") and "lightyear" not in shape and "pazy" not in shape:
            return record.number
        if name in ("pk", "id", "poId", "object_id", "order_id", "endpoint_id"):
            return record.pk
        return self.parts.get(name, "0")

    def subject(self, shape):
        """The record that a route is about, in a state that suits it."""
        words = shape.partition("*")[0].strip("/").split("/")
        word, action = words[-1], shape.partition("*")[2]
        if words[0] == "admin":
            return (
                self._in_admin(".".join(words[1:3])) if len(words) == 3 and "*" in shape else None
            )
        if "imports" in words:
            return self.imports.get(word, self.imports["orders"])
        if word == "approvals":
            return self.pending

        if word.endswith("orders") or word == "purchase-order":
            if action.startswith(("/approv", "/reject", "/withdraw")):
                return self.pending
            return self.draft if action.startswith(("/edit", "/delete", "/submit")) else self.order
        if word.endswith("invoices"):
            in_inbox = action.startswith(("/original", "/link", "/vendor", "/edit"))
            return self.upload if in_inbox else self.invoice
        if word.endswith("receipts"):
            return self.receipt

        known = {"users": self.office.buyer.user, "companies": self.office.company}
        return self._any(_MODELS[word]) if word in _MODELS else known.get(word)

    def _in_admin(self, label):
        known = {
            "organization.company": self.office.company,
            "procurement.purchaseorder": self.draft,
            "audit.auditentry": history_of(self.order).first(),
        }
        return known.get(label) or self._any(label)

    def _any(self, label):
        return apps.get_model(label).objects.order_by("pk").first()
