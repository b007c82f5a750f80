"""The command and the API."""

from io import StringIO
from pathlib import Path

import pytest
from django.conf import settings
from django.core.management import CommandError, call_command

from foundation.audit.models import AuditEntry
from invoices.models import Invoice
from tests.support.api import Api, ok
from tests.support.books import counters
from tests.support.einvoices import item, pdf, ubl, upload


@pytest.fixture
def clerk(office):
    return Api(office.key(office.clerk))


def without_identity(answer):
    lines = [{**line, "id": None} for line in answer["lines"]]
    return {**answer, "id": None, "created_at": None, "updated_at": None, "lines": lines}


def stored():
    files = sorted(path for path in Path(settings.MEDIA_ROOT).rglob("*") if path.is_file())
    return Invoice.objects.count(), AuditEntry.objects.count(), files


def test_a_dry_run_answers_the_same_and_stores_nothing(acme, books, clerk):
    order = books.delivered()
    content, before = ubl(item(line=1), order=order.number), stored()

    tried = ok(clerk.upload("invoices/import/?dry_run=true", {"file": upload(content)}))
    assert (stored(), counters(order)) == (before, (10, 0))
    real = ok(clerk.upload("invoices/import/", {"file": upload(content)}), 201)

    assert without_identity(tried) == without_identity(real)
    assert (real["match_status"], real["total"]) == ("matched", "100.00")
    assert clerk.read(f"invoices/{real['id']}/") == real


@pytest.mark.parametrize("query", ["", "?dry_run=true"])
def test_a_repeat_is_a_conflict(clerk, query):
    ok(clerk.upload("invoices/import/", {"file": upload(ubl())}), 201)

    again = clerk.upload(f"invoices/import/{query}", {"file": upload(ubl())})

    assert ok(again, 409)["code"] == "duplicate_invoice"


def test_a_retry_with_its_key_gets_the_first_answer(clerk):
    first, second = (
        clerk.upload("invoices/import/", {"file": upload(ubl())}, idempotency_key="k")
        for _attempt in range(2)
    )

    assert ok(first, 201) == ok(second, 201)


@pytest.mark.parametrize(
    ("query", "files"), [("?dryrun=true", 1), ("?dry_run=yes", 1), ("", 0), ("", 2)]
)
def test_a_request_that_could_be_misread_stores_nothing(clerk, query, files):
    fields = {"file": [upload(ubl(number=n + 1)) for n in range(files)]}

    assert clerk.upload(f"invoices/import/{query}", fields).status_code == 400
    assert not Invoice.objects.exists()


def test_the_command_reports_each_file_and_goes_on_after_a_bad_one(acme, books, tmp_path):
    order = books.delivered()
    good = ubl(item(line=1), order=order.number)
    contents = {"bad.xml": b"<a>", "good.xml": good, "again.xml": good, "scan.pdf": pdf()}
    for name, content in contents.items():
        (tmp_path / name).write_bytes(content)
    paths, out, err = [tmp_path / name for name in [*contents, "gone.xml"]], StringIO(), StringIO()

    with pytest.raises(CommandError, match="Not taken in: 2 of 5 files"):
        call_command("import_invoices", *paths, stdout=out, stderr=err)

    assert "good.xml: Matched, Invoice A-1, Acme Supplies" in out.getvalue()
    assert "Matched: 1, In the inbox: 1, Already taken in: 1, Not taken in: 2" in out.getvalue()
    assert "damaged or cut short" in err.getvalue()
    assert "No such file" in err.getvalue()
    assert Invoice.objects.count() == 2


def test_the_command_can_rehearse(office, tmp_path):
    (tmp_path / "a.xml").write_bytes(ubl())
    out, before = StringIO(), stored()

    call_command("import_invoices", tmp_path / "a.xml", "--dry-run", stdout=out)

    assert "In the inbox: 1" in out.getvalue()
    assert stored() == before
