import hashlib
import json
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

from foundation.audit.models import AuditEntry
from invoices.services.entry import add_invoice_note
from procurement.models import OrderDocument
from procurement.services.submission import approve_order
from tests.support.api import Api
from tests.support.office import line, run_jobs


@pytest.fixture
def paid(office, books, smtp):
    """Approved, sent, amended and sent again, received, invoiced, partly credited, and paid."""
    office.rule(0)
    order = approve_order(office.submitted(line(12)).pk, actor=office.approver, comment="Needed")
    run_jobs()
    books.change_line(order, quantity=10)
    run_jobs()
    books.receive(order, 10)

    invoice = books.invoice(order, 10)
    scan = ContentFile(b"A scan", "<scan> #1.txt")
    add_invoice_note(invoice.pk, actor=office.clerk, body="", files=[scan])
    books.send_back(order, 1)
    books.credit(order, 1, against=invoice)
    books.pay(invoice, 90)
    return invoice


def archive_of(invoice, office):
    response = Api(office.key(office.auditor)).get(f"invoices/{invoice.pk}/evidence/")
    with ZipFile(BytesIO(response.getvalue())) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_the_page_leads_from_the_payment_to_every_pdf_that_was_sent(paid, office, visit, smtp):
    page = visit(office.auditor).get(paid).follow("Evidence")

    kinds = [title.split()[0].strip(",") for title in page.texts("main h2")]
    assert kinds == [
        *("Credit", "Payment", "Invoice", "Credit", "Receipt", "Return"),
        *("Order", "Approval", "Email", "Email"),
    ]
    assert "approver@example.com" in page.text
    first, revised = (mail.attachments for mail in smtp.inbox("orders@acme.example"))
    for name, sent in (*first.items(), *revised.items()):
        assert page.follow(name).content == sent


def test_the_archive_stands_by_itself(paid, office, smtp):
    files = archive_of(paid, office)
    index = files["index.html"].decode()

    sums = dict(row.split("  ")[::-1] for row in files.pop("SHA256SUMS").decode().splitlines())
    assert sums == {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    assert all(f'href="{name}"' in index for name in files.keys() - {"index.html"})
    assert "agrees with its audit trail" in index

    sent = [pdf for mail in smtp.inbox("orders@acme.example") for pdf in mail.attachments.values()]
    assert all(each in files.values() for each in (*sent, b"A scan"))
    order = json.loads(files["07-Order-PO-00001/record.json"])
    assert {"created", "approved", "emailed"} <= {entry["action"] for entry in order["history"]}


def test_the_archive_names_whatever_was_tampered_with(paid, office):
    first, second = OrderDocument.objects.order_by("revision")
    Path(default_storage.path(first.file.name)).write_bytes(b"Another")
    default_storage.delete(second.file.name)
    AuditEntry.objects.filter(action="approved").update(author="Someone else")

    index = archive_of(paid, office)["index.html"].decode()

    assert "agrees with its audit trail" not in index
    assert "PO-00001.pdf was altered" in index
    assert "PO-00001-rev2.pdf is missing" in index
    assert "was altered, or one before it was removed" in index


def test_a_key_needs_every_scope_whose_records_it_would_get(paid, office):
    def status(*scopes):
        key = office.key(office.auditor, *scopes)
        return Api(key).get(f"invoices/{paid.pk}/evidence/").status_code

    assert status("invoices:read") == status("invoices:read", "receipts:read") == 403
    assert status("invoices:read", "receipts:read", "bank_accounts:read") == 200
